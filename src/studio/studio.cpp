#include "studio/studio.h"

#include <algorithm>
#include <cmath>

#include "platform/escape.h"
#include "platform/number_text.h"
#include "scene/census.h"
#include "scene/light.h"
#include "studio/point_size.h"
#include "studio/viewpoint.h"

namespace rastr {
namespace {

using scene_format::Json;

// Four digits are enough for a look, and keep a printed scene readable.
Json short_number(double value) {
  return number_from_text(significant_text(value, 4)).value_or(value);
}

Json short_vector(DVec3 v) {
  return Json::array({short_number(v.x), short_number(v.y), short_number(v.z)});
}

DVec3 up_of(const Model& model, const StudioOptions& options) {
  return options.up.value_or(DMat3(1)[static_cast<int>(model.up)]);
}

// The width of a line or point, which grows with the square root of the picture's size.
double pixels(double at_256, const StudioOptions& options) {
  return at_256 * std::max(1.0, std::sqrt(std::min(options.width, options.height) / 256.0));
}

// The colours are mid-tones, so that a model shows on a white page and on a black one.
Json surface_material(const StudioOptions& options) {
  switch (options.look) {
    case Look::clay:
      return Json::object({{"color", options.color.value_or("#d2a888")}, {"vertex_colors", false}});
    case Look::technical:
    case Look::drawing:
      return Json::object({{"color", options.color.value_or("#d3d9e0")}, {"vertex_colors", false}});
    case Look::photo:
      return Json::object({{"shading", "pbr"},
                           {"color", options.color.value_or("#86a9d6")},
                           {"roughness", 0.38},
                           {"vertex_colors", !options.color}});
    case Look::studio:
      break;
  }
  Json material = Json::object(
      {{"color", options.color.value_or("#94bae8")}, {"specular", "#505050"}, {"shininess", 40}});
  if (options.color) material.add("vertex_colors", false);
  return material;
}

bool is_technical(const StudioOptions& options) {
  return options.look == Look::technical || options.look == Look::drawing;
}

bool keeps_materials(const StudioOptions& options) {
  return (options.look == Look::studio || options.look == Look::photo) && !options.color;
}

bool draws_edges(const StudioOptions& options) {
  return options.edges || is_technical(options);
}

Json camera(const Viewpoint& viewpoint, DVec3 up, const StudioOptions& options) {
  if (is_technical(options) && viewpoint.kind == Viewpoint::Kind::three_quarter)
    return Json::object({{"up", short_vector(up)}, {"view", "isometric"}});
  return Json::object({{"up", short_vector(up)},
                       {"azimuth", short_number(viewpoint.orbit.azimuth_degrees)},
                       {"elevation", short_number(viewpoint.orbit.elevation_degrees)},
                       {"projection", is_technical(options) ? Json::object({{"type", "orthographic"}})
                                                            : Json::object({{"fov", 26}})}});
}

Json state_for_lines_and_points(const Model& model, const StudioOptions& options) {
  const Census census = take_census(model);
  Json state = Json::object();
  if (census.lines > 0) state.add("line_width", short_number(pixels(1.5, options)));
  if (census.points == 0) return state;
  state.add("point_smooth", true);
  const std::optional<double> size = surface_point_size(model);
  state.add("point_size", short_number(size.value_or(pixels(8, options))));
  if (size) state.add("point_units", "world");
  return state;
}

Json model_object(const Model& model, const StudioOptions& options) {
  Json object = Json::object({{"name", "model"},
                              {"mesh", "model"},
                              {keeps_materials(options) ? "fallback_material" : "material", "model"}});
  if (Json state = state_for_lines_and_points(model, options); !state.members().empty())
    object.add("state", std::move(state));
  if (draws_edges(options)) {
    Json edges = Json::object({{"width", short_number(pixels(1.1, options))}});
    if (options.look == Look::drawing) {
      edges.add("silhouette", true);
      edges.add("clean", true);
    }
    object.add("edges", std::move(edges));
  }
  if (options.wireframe)
    object.add("wireframe", Json::object({{"width", short_number(pixels(0.6, options))}}));
  return object;
}

// The scene format's default lights, written out so that edits can reach them.
Json lights() {
  const Light environment = studio_lights()[0];
  const Light key = studio_lights()[1];
  return Json::array(
      {Json::object({{"type", "environment"}, {"intensity", short_number(environment.intensity)}}),
       Json::object({{"type", "directional"},
                     {"space", "camera"},
                     {"direction", short_vector(key.direction)},
                     {"intensity", short_number(key.intensity)}})});
}

bool has_sky(const StudioOptions& options) {
  return options.look == Look::photo || !options.environment.empty();
}

// The built-in studio turns with the camera, so that every view is lit as well as the first.
Json sky_light(DVec3 up, const StudioOptions& options) {
  Json light = Json::object({{"type", "environment"}});
  if (options.environment.empty()) {
    light.add("sky", "studio");
    light.add("space", "camera");
  } else {
    light.add("file", options.environment);
  }
  light.add("up", short_vector(up));
  light.add("shadow",
            Json::object({{"directions", std::max(options.width, options.height) <= 320 ? 24 : 96}}));
  return light;
}

Json ambient_occlusion(const Viewpoint& viewpoint, const StudioOptions& options) {
  if (is_technical(options)) return Json::object({{"strength", 0.5}});
  // Low relief needs a small radius and more strength, or its outlines are not darkened.
  if (viewpoint.kind == Viewpoint::Kind::relief) return Json::object({{"strength", 3}, {"radius", 0.02}});
  return true;
}

Json ground(const Model& model, const StudioOptions& options) {
  Json ground = Json::object();
  if (options.look == Look::photo) {
    ground.add("shadow", 0.8);
    ground.add("softness", 0.25);
  }
  if (options.look != Look::photo && options.ground_shadow) ground.add("shadow", true);
  if (options.grid) ground.add("grid", true);
  if (options.grid && !model.unit.empty()) ground.add("unit", model.unit);
  return ground;
}

Json dimension_lines(const Model& model, const StudioOptions& options) {
  const double small = std::min(1.0, std::min(options.width, options.height) / 160.0);
  Json dimensions = Json::object({{"size", short_number(pixels(11, options) * small)}});
  if (!model.unit.empty()) dimensions.add("unit", model.unit);
  return dimensions;
}

// The axis nearest to `up`, as a mesh's "up" key names it.
std::string axis_name(DVec3 up) {
  const DVec3 size = glm::abs(up);
  const int axis = size.y >= std::max(size.x, size.z) ? 1 : size.z >= size.x ? 2 : 0;
  return std::string(up[axis] < 0 ? "-" : "") + "xyz"[axis];
}

}  // namespace

Json studio_scene(const Model& model, const std::string& file, const StudioOptions& options) {
  const std::optional<SurfaceSample> surface =
      options.look == Look::photo ? std::optional(SurfaceSample(model)) : std::nullopt;
  DVec3 up = up_of(model, options);
  if (surface && !options.up && lacks_fixed_axes(model)) up = standing_axis(*surface, up);
  const bool tilts_relief = !options.has_view && !draws_edges(options) && !options.wireframe;
  const Viewpoint viewpoint = choose_viewpoint(model, {up, keeps_materials(options), tilts_relief,
                                                       surface && !options.has_view ? &*surface : nullptr});
  Json image = Json::object({{"width", options.width},
                             {"height", options.height},
                             {"antialias", Json::object({{"samples", 8}, {"shading", "sample"}})}});
  if (has_sky(options)) image.add("tone_map", "neutral");
  Json scene =
      Json::object({{"version", 1},
                    {"image", std::move(image)},
                    {"camera", camera(viewpoint, up, options)},
                    {"lights", has_sky(options) ? Json::array({sky_light(up, options)}) : lights()}});
  // A sky casts its own shadows, but they are too coarse for low relief.
  if (!has_sky(options) || viewpoint.kind == Viewpoint::Kind::relief)
    scene.add("ambient_occlusion", ambient_occlusion(viewpoint, options));
  if (options.ground_shadow || options.grid || options.look == Look::photo)
    scene.add("ground", ground(model, options));
  if (options.dimensions) scene.add("dimensions", dimension_lines(model, options));
  scene.add("meshes", Json::object({{"model", Json::object({{"file", file}})}}));
  scene.add("materials", Json::object({{"model", surface_material(options)}}));
  scene.add("objects", Json::array({model_object(model, options)}));
  return scene;
}

std::vector<SceneEdit> template_edits(const Model& model, const std::string& file,
                                      const StudioOptions& options) {
  return {{"/meshes/model", "{}"},
          {"/meshes/model/file", quote_json(file)},
          {"/meshes/model/up", quote_json(axis_name(up_of(model, options)))},
          {"/meshes/model/fit", "true"}};
}

}  // namespace rastr
