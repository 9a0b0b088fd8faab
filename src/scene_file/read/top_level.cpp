#include "scene_file/read/top_level.h"

#include "scene_file/keyframes.h"
#include "scene_file/read/sections.h"
#include "scene_file/type_check.h"

namespace rastr::scene_format {
namespace {

constexpr Key cell_keys[] = {
    {"min", three_numbers, "", "Required: the lowest corner of the cell's box in world space."},
    {"max", three_numbers, "", "Required: its highest corner."},
};
constexpr Record cell_record{"cell", cell_keys};

constexpr Key portal_keys[] = {
    {"cells", list_of(a_string, 2, 2), "", "Required: the two cells that it joins."},
    {"points", list_of(three_numbers, 3), "", "Required: the opening's outline in world space."},
};
constexpr Record portal_record{"portal", portal_keys};

Bounds read_box(const Node& node) {
  const Bounds box{node.need("min").as<DVec3>(), node.need("max").as<DVec3>()};
  if (glm::max(box.min, box.max) != box.max) node["max"].fail("max can't be below min on any axis");
  return box;
}

Portal read_portal(const Node& node, const Reading& reading) {
  Portal portal;
  const Node cells = node.need("cells");
  portal.cells = {reading.cell_number(cells.at(0)), reading.cell_number(cells.at(1))};
  if (portal.cells[0] == portal.cells[1]) cells.fail("a portal joins two different cells");
  for (const Node& point : node.need("points").items()) portal.points.push_back(point.as<DVec3>());
  return portal;
}

constexpr Type a_cell = record_of(cell_record);
constexpr Type a_portal = record_of(portal_record);

void read_cells(const Node& top_level, Reading& reading) {
  Scene& scene = reading.scene;
  for (const auto& [name, node] : top_level["cells"].entries()) {
    reading.cell_numbers.emplace(name, scene.cells.size());
    scene.cells.push_back({std::string(name), read_box(node)});
  }
  for (const Node& node : top_level["portals"].items()) scene.portals.push_back(read_portal(node, reading));
}

constexpr int newest_version = 1;
constexpr Type a_version = whole(1, newest_version);
constexpr Type a_mesh = a_string | record_of(mesh_record);
constexpr Type a_material = record_of(material_record);
constexpr Type a_texture = record_of(texture_record);

constexpr Key top_level_keys[] = {
    {"$schema", a_string, "", "Where an editor finds this schema. rastr ignores it."},
    {"version", a_version, "1", "The version of the scene format."},
    {"image", record_of(image_record), "", "The picture's size, background, colour space and anti-aliasing."},
    {"meshes", table_of(a_mesh), "{}", "Meshes by name: each a definition, a shape or a file's name."},
    {"materials", table_of(a_material), "{}", "Materials by name."},
    {"textures", table_of(a_texture), "{}", "Textures by name."},
    {"passes", list_of(a_pass), "", "Drawn in order into the same buffers. Not together with objects."},
    {"time", a_number, "0", "In seconds: for keyframes, models' animations and the frames of textures."},
    {"keyframes", table_of(a_track), "{}",
     "By JSON pointer: how that value changes with time, as [[time, value], ...]."},
    {"outputs", list_of(an_output), "[]", "Buffers to write beside the picture."},
    {"targets", table_of(a_target), "{}", "Up to 8 further colour buffers by name, each written to a file."},
    {"exposure", a_flag | record_of(exposure_record), "false",
     "Averages several frames, for motion blur and depth of field."},
    {"stereo", off | one_of(stereo_modes) | record_of(stereo_record), "false",
     "Draws the scene for two eyes: a mode, or the settings in full."},
    {"cells", table_of(a_cell), "{}", "Rooms by name, for portal culling."},
    {"portals", list_of(a_portal), "[]", "The openings between cells."},
    {"check", record_of(check_record), "", "The differences that rastr check allows in this scene."},
};
constexpr Record top_level_record{"scene", top_level_keys, pass_default_keys};

void check_picture_size(const Scene& scene, const Node& where, const Limits& limits) {
  const bool doubled = scene.stereo && scene.stereo->mode == StereoMode::side_by_side;
  const uint64_t pixels = static_cast<uint64_t>(scene.image.width) * scene.image.height;
  const uint64_t frames = (scene.exposure ? scene.exposure->frames : 1) * (scene.stereo ? 2 : 1);
  where.locate([&] {
    limits.image_pixels.check(doubled ? 2 * pixels : pixels);
    limits.samples.check(pixels * scene.image.antialias.samples * frames);
  });
}

// A few bytes of a scene can ask for a map of 256 MB.
void check_shadow_maps(const Scene& scene, const Node& where, uint64_t pixels, Limit limit) {
  for (const Pass& pass : scene.passes) {
    for (const Light& light : pass.lights) {
      const uint64_t maps = light.type == LightType::point ? 6
                            : light.sky                    ? 3
                                                           : 1;  // a sky has up to three suns
      if (light.shadow) pixels += maps * light.shadow->size * light.shadow->size;
    }
  }
  limit.what = "pixels of textures and shadow maps";
  where.locate([&] { limit.check(pixels); });
}

void check_unused_definitions(Reading& reading) {
  reading.load_files = false;
  reading.meshes.read_unused(reading);
  reading.materials.read_unused(reading);
  reading.textures.read_unused(reading);
}

}  // namespace

constinit const Type scene_type = record_of(top_level_record);

void refuse_newer_version(const Document& document) {
  const Member* member = document.root().find("version");
  if (member == nullptr) return;
  const Json& version = member->value;
  if (unquoted(version.text(), a_version).value_or(version.number()) > newest_version) {
    document.fail(version, version.origin(),
                  "this scene needs a newer rastr: it is of version " + print_json(version) +
                      ", and this one reads version 1");
  }
}

Scene read_top_level(const Document& document, const SceneFile& file, LoadContext context,
                     LoadedAssets& assets) {
  const Node root(document, document.root(), scene_type);
  for (const std::string_view key : {"$schema", "version", "keyframes"})
    root[key];  // taking a key checks its value

  Scene scene;
  const Node image = root["image"];
  read_image(image, scene);
  root.read("time", scene.time);
  read_outputs(root, scene);
  check_picture_size(scene, image ? image : root, context.limits);

  Reading reading{file,
                  context,
                  assets,
                  scene,
                  {image["layout"], scene.image},
                  {"mesh", root["meshes"], read_mesh},
                  {"material", root["materials"], read_material},
                  {"texture", root["textures"], read_texture}};
  for (const auto& [name, model] : file.models) reading.textures_used.add(*model);
  read_cells(root, reading);
  read_passes(root, reading);
  warn_of_unused_edits(document, reading);
  assets.poses_models = !reading.posed_models.empty();
  check_unused_definitions(reading);
  check_shadow_maps(scene, root, reading.textures_used.pixels(), context.limits.texture_pixels);
  assets.is_first_reading = false;
  return scene;
}

}  // namespace rastr::scene_format
