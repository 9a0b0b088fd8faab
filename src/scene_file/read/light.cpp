#include <utility>

#include "formats/files/skies.h"
#include "scene_file/read/sections.h"

namespace rastr::scene_format {
namespace {

constexpr Key shadow_keys[] = {
    {"size", whole(16, 8192), "1024", "The side of the shadow map in texels."},
    {"softness", between(0, 16), "1", "The radius of the blur in texels."},
    {"bias", a_number, "1", "The depth bias that keeps a surface from shadowing itself, in texels."},
    {"directions", whole(8, 256), "64", "For a sky: the number of shadow maps that sample it."},
};
constexpr Record shadow_record{"shadow", shadow_keys};

constexpr std::string_view light_types[] = {"ambient", "directional", "point", "spot", "environment"};
constexpr std::string_view light_spaces[] = {"world", "camera"};

constexpr std::string_view built_in_skies[] = {"studio"};
constexpr Key light_keys[] = {
    {"type", one_of(light_types), "",
     "Required. An environment light shines from all directions: from its file or sky, or else from a simple "
     "studio that follows the camera."},
    {"color", a_color, R"("#ffffff")", "The light's colour."},
    {"intensity", not_negative, "1", "Multiplies the colour."},
    {"space", one_of(light_spaces), R"("world")",
     "Whether the light is fixed in the world or moves with the camera. A sky in camera space turns with the "
     "camera but stays level."},
    {"direction", three_numbers, "[0, 0, -1]", "Directional and spot: the way that the light travels."},
    {"position", three_numbers, "[0, 0, 0]", "Point and spot: where the light is."},
    {"attenuation", list_of(not_negative, 3, 3), "[1, 0, 0]",
     "Point and spot: [a, b, c] divides the light by a + b d + c d^2 at distance d."},
    {"range", above_zero, "", "Point and spot: multiplies the light by 1 - (d / range)^4, down to 0."},
    {"angle", between(0, 180), "30", "Spot: it is dark beyond this many degrees from its axis."},
    {"inner_angle", between(0, 180), "",
     "Spot: it starts to fade at this many degrees. Left out, the edge is hard."},
    {"exponent", not_negative, "0", "Spot: multiplies the light by this power of the cosine from its axis."},
    {"shadow", a_flag | record_of(shadow_record), "false",
     "Cast shadows. Not for an ambient light, or for an environment light without a file or sky."},
    {"file", a_path, "", "Environment: a sky, as an equirectangular HDR or EXR image."},
    {"sky", one_of(built_in_skies), "", "Environment: a built-in sky, in place of a file."},
    {"rotation", a_number, "0", "A sky's rotation about its up axis, in degrees."},
    {"up", three_numbers, "[0, 1, 0]", "A sky's up axis."},
    {"background", a_flag, "false", "Show the sky behind the scene."},
    {"blur", a_share, "0", "How blurred that background is."},
};
constexpr Record light_record{"light", light_keys};

Shadow read_shadow(const Node& node, bool of_sky = false) {
  Shadow shadow;
  node.read("size", shadow.size);
  node.read("softness", shadow.softness);
  node.read("bias", shadow.bias);
  if (of_sky) node.read("directions", shadow.directions);
  node.refuse_unread("without a sky");
  return shadow;
}

void read_cone(const Node& node, Light& light) {
  node.read("angle", light.angle_degrees);
  node.read("inner_angle", light.inner_angle_degrees);
  node.read("exponent", light.exponent);
  if (light.inner_angle_degrees > light.angle_degrees)
    node["inner_angle"].fail("inner_angle can't be greater than angle");
}

void read_sky(const Node& node, Light& light, Reading& reading) {
  if (const Node name = node["file"]) {
    if (node.has("sky") && !name.is_edited()) name.fail(R"(a light has a "file" or a "sky", not both)");
    const std::string path = reading.find_file(name);
    std::shared_ptr<const Sky>& sky = reading.assets.skies[path];
    if (!sky) {
      sky = name.locate([&] { return load_sky(path, reading.context); });
      name.locate([&] { reading.textures_used.add(sky->image().pixels.size()); });
    }
    light.sky = sky;
  }
  if (node["sky"] && !light.sky) light.sky = studio_sky();
  node.read("space", light.space);
  node.read("rotation", light.rotation_degrees);
  if (const Node up = node["up"]) light.up = up.direction();
  node.read("shadow", light.shadow, [](const Node& shadow) { return read_shadow(shadow, true); });
  bool background = false;
  node.read("background", background);
  if (!background && node.has("blur")) node["blur"].fail(R"(this has no effect without "background": true)");
  if (background) light.background_blur = node["blur"] ? node["blur"].as<float>() : 0;
}

Light read_light(const Node& node, Reading& reading) {
  Light light;
  const Node type = node.need("type");
  light.type = type.as<LightType>();
  node.read("color", light.color);
  node.read("intensity", light.intensity);

  const bool spot = light.type == LightType::spot;
  if (spot || light.type == LightType::directional) {
    node.read("space", light.space);
    if (const Node direction = node["direction"]) light.direction = direction.direction();
  }
  if (spot || light.type == LightType::point) {
    node.read("space", light.space);
    node.read("position", light.position);
    node.read("attenuation", light.attenuation);
    node.read("range", light.range);
    if (light.attenuation == Vec3(0)) node["attenuation"].fail("the three numbers can't all be zero");
  }
  if (spot) read_cone(node, light);
  if (light.type == LightType::environment) {
    if (node.has("file") || node.has("sky")) read_sky(node, light, reading);
    if (!light.sky) node.refuse_unread("on an environment light without a file or a sky", type);
  } else if (light.type != LightType::ambient) {
    node.read("shadow", light.shadow, [](const Node& shadow) { return read_shadow(shadow); });
  }
  node.refuse_unread("on a light of type " + type.text(), type);
  return light;
}

}  // namespace

constinit const Type a_light = record_of(light_record);

std::vector<Light> read_lights(const Node& list, Reading& reading) {
  std::vector<Light> lights;
  bool has_sky = false;
  for (const Node& node : list.items()) {
    lights.push_back(read_light(node, reading));
    if (lights.back().sky && std::exchange(has_sky, true))
      node.fail("only one light of a pass can have a sky");
  }
  return lights;
}

}  // namespace rastr::scene_format
