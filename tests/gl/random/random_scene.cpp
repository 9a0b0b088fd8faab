#include "gl/random/random_scene.h"

#include <array>
#include <cstdio>

#include "support/paths.h"

namespace rastr::mesa {
namespace {

// Writes one scene. Objects lie within about 2 of the origin, and cameras look on from 3 to 5 away.
class SceneDice {
 public:
  SceneDice(Dice& dice, const Mix& mix)
      : dice_(dice), mix_(mix), setting_{dice.chance(0.35), dice.chance(0.4), dice.chance(0.25)} {}

  Json scene() {
    Json scene{{"image", image()}, {"camera", camera()}, {"lights", lights()}};
    scene["passes"] = dice_.list(dice_.one_of({1, 1, 2, 3}), [&] { return pass(); });
    return scene;
  }

 private:
  bool plain_colors() const { return mix_.logic > 0; }

  Json color(bool opaque) {
    if (!plain_colors()) return opaque ? dice_.color() : dice_.color_with_alpha();
    std::array<char, 16> hex{};
    const int rgb = dice_.whole(0, 0xFFFFFF);
    std::snprintf(hex.data(), hex.size(), "#%06x", rgb);
    return hex.data();
  }

  Json image() {
    Json image{{"width", random_width},
               {"height", random_height},
               {"background", color(dice_.chance(0.6))},
               {"color_space", dice_.one_of({"srgb", "raw"})},
               {"antialias", setting_.multisampled ? 4 : 1}};
    if (setting_.multisampled && dice_.chance(0.3))
      image["antialias"] = {{"samples", 4}, {"shading", "sample"}};
    if (setting_.fixed_point_depth) image["depth_bits"] = 24;
    return image;
  }

  Json projection() {
    const Json type = dice_.one_of({"perspective", "perspective", "perspective", "frustum", "orthographic",
                                    "oblique", "cabinet", "cavalier"});
    // The planes often cut through the objects.
    const double near = dice_.real(0.5, 3);
    Json keys{{"type", type}, {"near", near}, {"far", dice_.one_of({5.5, 20, 100})}};
    if (type == "perspective") {
      keys["fov"] = dice_.whole(25, 80);
    } else if (type == "frustum") {
      for (const char* side : {"left", "bottom"}) keys[side] = -near * dice_.real(0.1, 0.7);
      for (const char* side : {"right", "top"}) keys[side] = near * dice_.real(0.1, 0.7);
    } else {
      keys["height"] = dice_.real(2, 5);
    }
    if (type == "oblique") keys.update({{"angle", dice_.whole(0, 359)}, {"depth_scale", dice_.real(0.2, 1)}});
    return keys;
  }

  Json camera() {
    if (setting_.unclipped) {
      return {{"eye", {dice_.real(-2, 2), dice_.real(-2, 2), 5}},
              {"projection", {{"fov", 70}, {"near", 0.5}, {"far", 20}}}};
    }
    Json camera{{"eye", {dice_.real(-2.5, 2.5), dice_.real(-2, 2), dice_.real(3, 4)}},
                {"target", dice_.point(0.4)},
                {"projection", projection()}};
    if (dice_.chance(0.3)) camera["up"] = {dice_.real(-1, 1), 1, 0};
    return camera;
  }

  Json light() {
    const Json type = dice_.one_of({"directional", "point", "spot"});
    Json light{{"type", type}, {"color", dice_.color()}, {"intensity", dice_.real(0.3, 1.2)}};
    if (dice_.chance(0.15)) light["space"] = "camera";
    if (type == "directional") {
      light["direction"] = dice_.direction();
      return light;
    }
    const std::array position{dice_.real(-3, 3), dice_.real(-3, 3), dice_.real(2, 4)};
    light["position"] = position;
    if (dice_.chance(0.5))
      light["attenuation"] = {dice_.real(0.3, 1), dice_.real(0, 0.2), dice_.real(0, 0.05)};
    if (type == "spot") {
      light["direction"] = {-position[0], -position[1], -position[2]};
      light["angle"] = dice_.whole(12, 40);
      if (dice_.chance(0.5)) light["inner_angle"] = dice_.whole(0, 10);
      if (dice_.chance(0.5)) light["exponent"] = dice_.whole(1, 20);
    }
    return light;
  }

  Json lights() {
    if (mix_.lighting == 0) return Json::array();
    Json lights = dice_.list(dice_.whole(1, 3), [&] { return light(); });
    lights.push_back({{"type", "ambient"}, {"color", dice_.color()}, {"intensity", dice_.real(0, 0.4)}});
    return lights;
  }

  Json texture() {
    Json texture{
        {"file", testing::crate_path},
        {"filter", dice_.one_of({"nearest", "bilinear", "nearest_mipmap", "bilinear_mipmap", "trilinear"})},
        {"wrap", dice_.one_of({"repeat", "mirror", "clamp", "border"})}};
    if (texture["wrap"] == "border") texture["border_color"] = dice_.color();
    if (dice_.chance(0.2)) texture["lod_bias"] = dice_.real(-1.5, 1.5);
    return texture;
  }

  Json material(bool has_normals) {
    Json material{{"shading", "unlit"}, {"color", color(true)}};
    if (has_normals && dice_.chance(mix_.lighting)) {
      material["shading"] = dice_.one_of({"flat", "gouraud", "phong"});
      if (dice_.chance(0.6))
        material.update({{"specular", dice_.color()}, {"shininess", dice_.whole(2, 80)}});
      if (dice_.chance(0.2)) material["emissive"] = dice_.reals(3, 0, 0.4);
    }
    if (dice_.chance(mix_.textures)) {
      // From magnified several times to minified.
      const double most = dice_.one_of({0.05, 0.3, 2});
      material.update({{"texture", texture()}, {"uv_scale", dice_.reals(2, most / 3, most)}});
    }
    if (mix_.blending > 0) material["second_color"] = dice_.color_with_alpha();
    if (dice_.chance(mix_.blending / 2)) material.update({{"color", color(false)}, {"alpha_mode", "opaque"}});
    if (dice_.chance(mix_.tests / 4))
      material.update({{"alpha_mode", "mask"}, {"alpha_cutoff", dice_.real(0.2, 0.6) + 5e-4}});
    return material;
  }

  Json vertices(const Json& primitive, int count, bool thin) {
    Json mesh{{"primitive", primitive}, {"positions", dice_.list(count, [&] { return dice_.point(1.5); })}};
    if (mix_.textures > 0) mesh["uvs"] = dice_.list(count, [&] { return dice_.reals(2, -1, 2); });
    if (!plain_colors() && !(thin && setting_.multisampled) && dice_.chance(0.6))
      mesh["colors"] = dice_.list(count, [&] { return color(false); });
    return mesh;
  }

  Json thin_mesh() {
    const Json primitive = dice_.one_of({"points", "lines", "line_strip", "line_loop"});
    const int count = 2 * dice_.whole(2, 5);
    Json mesh = vertices(primitive, count, true);
    if (primitive == "points" && dice_.chance(0.4))
      mesh["sizes"] = dice_.list(count, [&] { return dice_.whole(1, 9); });
    return mesh;
  }

  Json surface_mesh() {
    const Json primitive =
        dice_.one_of({"triangles", "triangles", "triangle_strip", "triangle_fan", "polygon"});
    const int count = 3 * dice_.whole(1, 3);
    Json mesh = vertices(primitive, count, false);
    if (primitive == "polygon") {
      for (Json& position : mesh["positions"]) position[2] = 0;
    } else if (!setting_.unclipped && dice_.chance(mix_.clipping / 2)) {
      for (Json& position : mesh["positions"]) position.push_back(dice_.one_of({0, 0.5, 1, 1, 2}));
    }
    if (dice_.chance(mix_.lighting / 2))
      mesh["normals"] = dice_.list(count, [&] { return dice_.direction(); });
    return mesh;
  }

  Json shape() {
    Json mesh{{"shape", dice_.one_of({"plane", "box", "sphere", "cylinder", "cone", "torus"})}};
    if (mesh["shape"] != "plane" && mesh["shape"] != "box") mesh["segments"] = dice_.whole(5, 16);
    return mesh;
  }

  Json transform(double size) {
    Json factors = dice_.reals(3, 0.6 * size, 1.2 * size);
    if (dice_.chance(0.2)) factors[0] = -factors[0].get<double>();
    return {{{"scale", factors}},
            {{"rotate",
              {{"axis", dice_.direction()}, {"angle", dice_.real(1, 359)}, {"pivot", dice_.point(0.2)}}}},
            {{"translate", dice_.point(0.7)}}};
  }

  Json state() { return random_state(dice_, mix_, setting_); }

  Json object_of(const Json& mesh, bool has_normals, double size) {
    return {{"mesh", mesh},
            {"material", material(has_normals)},
            {"transform", transform(size)},
            {"state", state()}};
  }

  Json object() {
    if (dice_.chance(mix_.thin_primitives * 0.6)) return object_of(thin_mesh(), false, 1);
    if (dice_.chance(mix_.thin_primitives * 0.7)) {
      const Json primitive = dice_.one_of({"triangles", "triangle_strip", "triangle_fan"});
      Json object = object_of(vertices(primitive, 6, true), false, 1);
      object["state"]["polygon_mode"] = setting_.unclipped && dice_.chance(0.7) ? "point" : "line";
      return object;
    }
    // Now and then a shape is so large that it runs behind the camera.
    const double shape_size = !setting_.unclipped && dice_.chance(0.2) ? 12 : 2;
    Json object =
        dice_.chance(0.4) ? object_of(shape(), true, shape_size) : object_of(surface_mesh(), true, 1);
    // A vertex at infinity has no place to be lit at.
    if (object["mesh"].contains("/positions/0/3"_json_pointer) &&
        object["material"]["shading"] == "gouraud") {
      object["material"]["shading"] = "phong";
    }
    if (dice_.chance(0.15)) object["children"] = {{{"mesh", shape()}, {"transform", transform(0.7)}}};
    return object;
  }

  // OpenGL does not sort, so transparency keeps to where there is one right order: a shape alone, or parallel
  // panes.
  void add_transparency(Json& objects) {
    if (dice_.chance(0.5)) {
      objects[0]["material"].update({{"color", color(false)}, {"alpha_mode", "blend"}});
      objects[0]["mesh"] = shape();
      objects[0].erase("children");
      return;
    }
    for (int i = 0; i < 3; ++i) {
      Json pane = object_of({{"shape", "plane"}}, true, 1);
      pane["material"].update({{"color", color(false)}, {"alpha_mode", "blend"}});
      pane["transform"] = {{{"scale", 2}},
                           {{"rotate", {{"axis", {1, 0, 0}}, {"angle", 90}}}},
                           {{"translate", {0, 0, dice_.real(-1, 1)}}}};
      objects.insert(objects.begin() + i, pane);
    }
  }

  Json pass() {
    Json pass{{"objects", dice_.list(dice_.whole(1, 3), [&] { return object(); })}};
    if (dice_.chance(mix_.blending / 2)) add_transparency(pass["objects"]);
    if (!setting_.unclipped && dice_.chance(0.3)) pass["viewport"] = random_rect(dice_);
    if (dice_.chance(0.2)) pass["camera"] = camera();
    if (dice_.chance(0.2)) pass["state"] = state();
    if (dice_.chance(0.1)) pass["clear"]["color"] = color(dice_.chance(0.5));
    if (dice_.chance(0.3)) pass["clear"]["depth"] = dice_.real(0.6, 1);
    if (dice_.chance(mix_.tests / 2)) pass["clear"]["stencil"] = dice_.one_of({1, 2, 254, 255});
    return pass;
  }

  Dice& dice_;
  const Mix& mix_;
  Setting setting_;
};

}  // namespace

Json random_scene(Dice& dice, const Mix& mix) {
  return SceneDice(dice, mix).scene();
}

}  // namespace rastr::mesa
