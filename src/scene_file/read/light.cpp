#include "scene_file/read/sections.h"

namespace rastr::scene_format {
namespace {

constexpr Key shadow_keys[] = {
    {"size", whole(16, 8192), "1024", "The side of the shadow map in texels."},
    {"softness", between(0, 16), "1", "The radius of the blur in texels."},
    {"bias", a_number, "1", "How far a surface is lifted off its own shadow, in texels."},
};
constexpr Record shadow_record{"shadow", shadow_keys};

constexpr std::string_view light_types[] = {"ambient", "directional", "point", "spot", "environment"};
constexpr std::string_view light_spaces[] = {"world", "camera"};

constexpr Key light_keys[] = {
    {"type", one_of(light_types), "",
     "Required. environment is a photo studio that follows the camera and shows in gloss."},
    {"color", a_color, R"("#ffffff")", "The light's colour."},
    {"intensity", not_negative, "1", "Multiplies the colour."},
    {"space", one_of(light_spaces), R"("world")",
     "Whether position and direction are in the world or move with the camera."},
    {"direction", three_numbers, "[0, 0, -1]", "Directional and spot: the way that the light travels."},
    {"position", three_numbers, "[0, 0, 0]", "Point and spot: where the light is."},
    {"attenuation", list_of(not_negative, 3, 3), "[1, 0, 0]",
     "Point and spot: [a, b, c] divides the light by a + b d + c d^2 at distance d."},
    {"angle", between(0, 180), "30", "Spot: it is dark beyond this many degrees from its axis."},
    {"inner_angle", between(0, 180), "",
     "Spot: it starts to fade at this many degrees. Left out, the edge is hard."},
    {"exponent", not_negative, "0", "Spot: multiplies the light by this power of the cosine from its axis."},
    {"shadow", a_flag | record_of(shadow_record), "false", "Directional and spot: cast shadows."},
};
constexpr Record light_record{"light", light_keys};

Shadow read_shadow(const Node& node) {
  Shadow shadow;
  node.read("size", shadow.size);
  node.read("softness", shadow.softness);
  node.read("bias", shadow.bias);
  return shadow;
}

void read_cone(const Node& node, Light& light) {
  node.read("angle", light.angle_degrees);
  node.read("inner_angle", light.inner_angle_degrees);
  node.read("exponent", light.exponent);
  if (light.inner_angle_degrees > light.angle_degrees)
    node["inner_angle"].fail("inner_angle can't be greater than angle");
}

Light read_light(const Node& node) {
  Light light;
  const Node type = node.need("type");
  light.type = type.as<LightType>();
  node.read("color", light.color);
  node.read("intensity", light.intensity);

  const bool spot = light.type == LightType::spot;
  if (spot || light.type == LightType::directional) {
    node.read("space", light.space);
    if (const Node direction = node["direction"]) light.direction = direction.direction();
    node.read("shadow", light.shadow, read_shadow);
  }
  if (spot || light.type == LightType::point) {
    node.read("space", light.space);
    node.read("position", light.position);
    node.read("attenuation", light.attenuation);
    if (light.attenuation == Vec3(0)) node["attenuation"].fail("the three numbers can't all be zero");
  }
  if (spot) read_cone(node, light);
  node.refuse_unread("on a light of type " + type.text(), type);
  return light;
}

}  // namespace

constinit const Type a_light = record_of(light_record);

std::vector<Light> read_lights(const Node& list) {
  std::vector<Light> lights;
  for (const Node& node : list.items()) lights.push_back(read_light(node));
  return lights;
}

}  // namespace rastr::scene_format
