#include "scene_file/read/sections.h"

namespace rastr::scene_format {
namespace {

constexpr Key ambient_occlusion_keys[] = {
    {"strength", between(0, 16), "1", "How dark corners get."},
    {"radius", above_zero, "0.12", "How far it reaches, as a fraction of the size of the pass's objects."},
};
constexpr Record ambient_occlusion_record{"ambient_occlusion", ambient_occlusion_keys};

constexpr float usual_ground_shadow = 0.5F;
constexpr Key ground_keys[] = {
    {"shadow", a_flag | a_share, "false",
     "A soft shadow's opacity where things touch the ground. true is 0.5."},
    {"softness", a_share, "0.5", "How far the shadow spreads."},
    {"grid", a_flag, "false", "Draw a grid, with the size of a cell beside it."},
    {"grid_color", a_color, "[0.5, 0.5, 0.5]", "The grid's colour."},
    {"grid_spacing", above_zero, "", "The size of a cell. Left out: 1, 2 or 5 times a power of ten."},
    {"unit", a_string, R"("")", "Written after the size of a cell, such as mm."},
};
constexpr Record ground_record{.name = "ground", .keys = ground_keys, .true_key = "shadow"};

constexpr std::string_view visibility_methods[] = {"z_buffer", "painter", "reverse_painter", "warnock"};

constexpr Key clear_keys[] = {
    {"color", a_color, "", "The colour to clear to. Further targets go back to their backgrounds."},
    {"depth", a_share, "", "The depth to clear to. 1 is the far plane."},
    {"stencil", a_byte, "", "The stencil value to clear to."},
};
constexpr Record clear_record{"clear", clear_keys};

constexpr std::string_view accum_ops[] = {"load", "accum", "add", "mult", "return"};
constexpr Key accum_keys[] = {
    {"op", one_of(accum_ops), "", "Required: the operation of glAccum."},
    {"value", a_number, "1", "The factor, or for add the amount."},
};
constexpr Record accum_record{"accum", accum_keys};
constexpr Type an_accum_step = record_of(accum_record);

constexpr Key pass_keys[] = {
    {"viewport", a_rect, "",
     "[x, y, width, height] in pixels from the bottom left. Left out: the whole picture."},
    {"clear", record_of(clear_record), "", "The buffers to clear inside the viewport before drawing."},
    {"accum", list_of(an_accum_step), "[]",
     "Accumulation buffer operations, run inside the viewport after drawing."},
};
constexpr Record pass_record{"pass", pass_keys, pass_default_keys};

// Each pass holds its own copy of the lights that it inherits.
constexpr uint64_t max_lights = 1'000'000;
constexpr size_t longest_unit = 32;

AmbientOcclusion read_ambient_occlusion(const Node& node) {
  AmbientOcclusion occlusion;
  node.read("strength", occlusion.strength);
  node.read("radius", occlusion.radius);
  return occlusion;
}

Ground read_ground(const Node& node) {
  Ground ground;
  if (const Node shadow = node["shadow"])
    ground.shadow = shadow.as<float>() * (shadow.is(Json::Kind::boolean) ? usual_ground_shadow : 1);
  node.read("softness", ground.softness);
  node.read("grid", ground.grid);
  node.read("grid_color", ground.grid_color);
  node.read("grid_spacing", ground.grid_spacing);
  node.read("unit", ground.unit);
  if (ground.unit.size() > longest_unit) node["unit"].fail("a unit is at most 32 bytes long");
  return ground;
}

void read_pass_defaults(const Node& node, Pass& pass, Reading& reading) {
  if (const Node camera = node["camera"]) pass.camera = read_camera(camera);
  if (const Node lights = node["lights"]) pass.lights = read_lights(lights, reading);
  node.read("visibility", pass.visibility);
  node.read("occlusion_culling", pass.occlusion_culling);
  node.read("portal_culling", pass.portal_culling);
  node.read("ambient_occlusion", pass.ambient_occlusion, read_ambient_occlusion);
  node.read("ground", pass.ground, read_ground);
  if (pass.ground && !pass.ground->grid)
    reading.warn_of_idle_keys(node["ground"], {"grid_color", "grid_spacing"}, "grid",
                              R"(without "grid": true)");
}

// The first of `lights` are those of `list`, and the rest the default ones or the models'.
void add_shadows(const Node& list, const Node& model_lights, std::vector<Light>& lights) {
  for (size_t i = 0; i < lights.size(); ++i) {
    Light& light = lights[i];
    const bool can_cast =
        light.type != LightType::ambient && (light.type != LightType::environment || light.sky);
    if (can_cast && !(i < list.size() ? list.at(i) : model_lights).has("shadow")) light.shadow = Shadow();
  }
}

// These keys are about the objects, so they are read after those. `nodes` has one for each pass.
void read_model_keys(const Node& top_level, const std::vector<Node>& nodes, Reading& reading) {
  std::vector<Pass>& passes = reading.scene.passes;
  std::optional<Camera> inherited;
  if (const Node choice = top_level["camera"]["model"])
    inherited = read_model_camera(choice, passes, reading.layout.whole(), reading);
  for (const std::string_view key : {"model_lights", "shadows"})
    top_level[key];  // checked even if overridden
  for (size_t i = 0; i < passes.size(); ++i) {
    Pass& pass = passes[i];
    if (const Node choice = nodes[i]["camera"]["model"]) {
      pass.camera = read_model_camera(choice, {&pass, 1}, pass.viewport, reading);
    } else if (inherited && !nodes[i].has("camera")) {
      pass.camera = *inherited;
    }
    const auto inheritable = [&](std::string_view key) {
      return (nodes[i].has(key) ? nodes[i] : top_level)[key];
    };
    const Node lights = inheritable("model_lights");
    if (lights && !lights.is_off())
      add_model_lights(lights, nodes[i].has("lights") || top_level.has("lights"), pass, reading);
    if (const Node shadows = inheritable("shadows"); shadows && shadows.as<bool>())
      add_shadows(inheritable("lights"), lights, pass.lights);
  }
}

void read_pass_buffers(const Node& node, const Layout& layout, Pass& pass) {
  node.read("viewport", pass.viewport, [&](const Node& rect) { return layout.place(rect); });
  const Node clear = node["clear"];
  clear.read("color", pass.clear.color);
  clear.read("depth", pass.clear.depth);
  clear.read("stencil", pass.clear.stencil);
  for (const Node& step : node["accum"].items()) {
    pass.accum.push_back({step.need("op").as<AccumOp>()});
    step.read("value", pass.accum.back().value);
  }
}

}  // namespace

constinit const Type a_pass = record_of(pass_record);

constinit const std::array<Key, 13> pass_default_keys{{
    {"objects", list_of(an_object), "[]",
     "The objects to draw, in order. At the top level, they form a single pass."},
    {"camera", record_of(camera_record), "", "Left out: the top level's, or else one that frames the scene."},
    {"lights", list_of(a_light), "",
     "Left out: the top level's, or else default lights that follow the camera. [] means no lights."},
    {"model_lights", a_flag | record_of(model_lights_record), "false",
     "Use the models' own lights. They add to the lights key, or replace the default lights if that is left "
     "out."},
    {"shadows", a_flag, "false",
     "Makes every light cast shadows, including the default lights, unless it has its own shadow key."},
    {"state", record_of(state_record), "", "The state that objects inherit."},
    {"visibility", one_of(visibility_methods), R"("z_buffer")", "How the nearest opaque surface is found."},
    {"occlusion_culling", a_flag, "false", "Skip objects that nearer ones hide. It changes no pixel."},
    {"portal_culling", a_flag, "true", "Skip cells that can't be seen through portals."},
    {"ambient_occlusion", a_flag | record_of(ambient_occlusion_record), "false",
     "Dims ambient and environment light in corners."},
    {"ground", a_flag | record_of(ground_record), "false",
     "A shadow or a grid on an invisible floor under the objects. true gives a shadow."},
    {"labels", list_of(a_label), "[]",
     "Text and dimension lines over the picture. A pass's labels are added to those of the top level."},
    {"dimensions", a_flag | record_of(dimensions_record), "false",
     "Marks the overall size of the framed objects."},
}};

void read_passes(const Node& top_level, Reading& reading) {
  Pass defaults;
  defaults.viewport = reading.layout.whole();
  read_pass_defaults(top_level, defaults, reading);
  const StatePtr state = read_state(top_level["state"], std::make_shared<const State>(), reading);
  std::vector<Pass>& passes = reading.scene.passes;
  const Node list = top_level["passes"];
  if (list && top_level.has("objects"))
    list.fail(R"("passes" can't go together with "objects"; move the objects into a pass)");

  uint64_t lights = 0;
  for (const Node& node : list.items()) {
    const std::string pointer = "/passes/" + std::to_string(passes.size()) + "/objects";
    Pass& pass = passes.emplace_back(defaults);
    lights += defaults.lights.size();
    if (lights > max_lights) node.fail("the passes have over a million lights between them");
    read_pass_defaults(node, pass, reading);
    read_pass_buffers(node, reading.layout, pass);
    pass.objects = read_objects(node["objects"], pointer, read_state(node["state"], state, reading), reading);
  }
  if (passes.empty()) {
    defaults.objects = read_objects(top_level["objects"], "/objects", state, reading);
    passes.push_back(std::move(defaults));
  }
  const std::vector<Node> nodes = list.size() > 0 ? list.items() : std::vector<Node>(1);
  read_model_keys(top_level, nodes, reading);
  read_labels(top_level, nodes, reading);
}

}  // namespace rastr::scene_format
