#include "studio/studio.h"

#include <algorithm>
#include <cmath>

#include "platform/json_text.h"
#include "platform/number_text.h"
#include "scene/census.h"
#include "scene/light.h"
#include "studio/point_size.h"
#include "studio/viewpoint.h"

namespace rastr {
namespace {

using Members = std::vector<std::pair<std::string, std::string>>;

std::string json_object(const Members& members) {
  JsonObject object;
  for (const auto& [key, value] : members) object.add(key, value);
  return object.json();
}

// Four digits are enough for a look, and keep a printed scene readable.
std::string short_number(double value) {
  return significant_text(value, 4);
}

std::string json_vector(DVec3 v) {
  return "[" + short_number(v.x) + ", " + short_number(v.y) + ", " + short_number(v.z) + "]";
}

DVec3 up_of(const Model& model, const StudioOptions& options) {
  return options.up.value_or(DMat3(1)[static_cast<int>(model.up)]);
}

// Lines and points grow more slowly than the picture.
double pixels(double at_256, const StudioOptions& options) {
  return at_256 * std::max(1.0, std::sqrt(std::min(options.width, options.height) / 256.0));
}

// The colours are mid-tones, so that a model shows on a white page and on a black one.
std::string surface_material(const StudioOptions& options) {
  const auto color = [&](const char* usual) { return quote_json(options.color.value_or(usual)); };
  switch (options.look) {
    case Look::clay:
      return json_object({{"color", color("#d2a888")}, {"vertex_colors", "false"}});
    case Look::technical:
      return json_object({{"color", color("#d3d9e0")}, {"vertex_colors", "false"}});
    case Look::studio:
      break;
  }
  Members members{{"color", color("#94bae8")}, {"specular", R"("#505050")"}, {"shininess", "40"}};
  if (options.color) members.emplace_back("vertex_colors", "false");
  return json_object(members);
}

std::string camera(const Model& model, const StudioOptions& options) {
  const DVec3 up = up_of(model, options);
  const Viewpoint viewpoint = choose_viewpoint(model, up);
  if (options.look == Look::technical && !viewpoint.face_on)
    return json_object({{"up", json_vector(up)}, {"view", R"("isometric")"}});
  return json_object(
      {{"up", json_vector(up)},
       {"azimuth", short_number(viewpoint.orbit.azimuth_degrees)},
       {"elevation", short_number(viewpoint.orbit.elevation_degrees)},
       {"projection", options.look == Look::technical ? R"({"type": "orthographic"})" : R"({"fov": 26})"}});
}

Members state_for_lines_and_points(const Model& model, const StudioOptions& options) {
  const Census census = take_census(model);
  Members state;
  if (census.lines > 0) state.emplace_back("line_width", short_number(pixels(1.5, options)));
  if (census.points == 0) return state;
  state.emplace_back("point_smooth", "true");
  if (const std::optional<double> size = surface_point_size(model)) {
    state.insert(state.end(), {{"point_size", short_number(*size)}, {"point_units", R"("world")"}});
  } else {
    state.emplace_back("point_size", short_number(pixels(8, options)));
  }
  return state;
}

std::string object(const Model& model, const StudioOptions& options) {
  const bool keeps_materials = options.look == Look::studio && !options.color;
  Members members{{"name", R"("model")"},
                  {"mesh", R"("model")"},
                  {keeps_materials ? "fallback_material" : "material", R"("model")"}};
  const Members state = state_for_lines_and_points(model, options);
  if (!state.empty()) members.emplace_back("state", json_object(state));
  if (options.edges || options.look == Look::technical)
    members.emplace_back("edges", json_object({{"width", short_number(pixels(1.1, options))}}));
  if (options.wireframe)
    members.emplace_back("wireframe", json_object({{"width", short_number(pixels(0.6, options))}}));
  return json_object(members);
}

// The format's default ones, written out so that edits can reach them.
std::string lights() {
  const Light environment = studio_lights()[0];
  const Light key = studio_lights()[1];
  return "[" +
         json_object({{"type", R"("environment")"}, {"intensity", short_number(environment.intensity)}}) +
         ", " +
         json_object({{"type", R"("directional")"},
                      {"space", R"("camera")"},
                      {"direction", json_vector(key.direction)},
                      {"intensity", short_number(key.intensity)}}) +
         "]";
}

std::string ground(const Model& model, const StudioOptions& options) {
  Members members;
  if (options.ground_shadow) members.emplace_back("shadow", "true");
  if (options.grid) members.emplace_back("grid", "true");
  if (options.grid && !model.unit.empty()) members.emplace_back("unit", quote_json(model.unit));
  return json_object(members);
}

// The mesh key's word for the axis nearest `up`.
std::string axis_name(DVec3 up) {
  const DVec3 size = glm::abs(up);
  const int axis = size.y >= std::max(size.x, size.z) ? 1 : size.z >= size.x ? 2 : 0;
  return std::string(up[axis] < 0 ? "-" : "") + "xyz"[axis];
}

}  // namespace

std::string studio_scene(const Model& model, const std::string& file, const StudioOptions& options) {
  Members scene{{"version", "1"},
                {"image", json_object({{"width", std::to_string(options.width)},
                                       {"height", std::to_string(options.height)},
                                       {"antialias", R"({"samples": 8, "shading": "sample"})"}})},
                {"camera", camera(model, options)},
                {"lights", lights()},
                {"ambient_occlusion", options.look == Look::technical ? R"({"strength": 0.5})" : "true"}};
  if (options.ground_shadow || options.grid) scene.emplace_back("ground", ground(model, options));
  scene.insert(scene.end(), {{"meshes", json_object({{"model", json_object({{"file", quote_json(file)}})}})},
                             {"materials", json_object({{"model", surface_material(options)}})},
                             {"objects", "[" + object(model, options) + "]"}});
  return json_object(scene);
}

std::vector<SceneEdit> template_edits(const Model& model, const std::string& file,
                                      const StudioOptions& options) {
  return {{"/meshes/model", json_object({{"file", quote_json(file)},
                                         {"up", quote_json(axis_name(up_of(model, options)))},
                                         {"fit", "true"}})}};
}

}  // namespace rastr
