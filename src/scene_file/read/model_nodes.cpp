// The keys that use what a model holds besides its meshes: its animations, cameras and lights.

#include <algorithm>
#include <cmath>
#include <set>

#include "math/elementary.h"
#include "platform/number_text.h"
#include "platform/strings.h"
#include "scene/census.h"
#include "scene/choice.h"
#include "scene/node_tree.h"
#include "scene/walk.h"
#include "scene_file/read/sections.h"

namespace rastr::scene_format {
namespace {

constexpr Key model_lights_keys[] = {
    {"intensity", not_negative, "1",
     "Multiplies each light. At 1, an illuminance of pi lux makes a white surface fully white."},
    {"shadow", a_flag, "false", "Whether they cast shadows."},
};

constexpr size_t max_model_lights = 100'000;

// A number is always an index, even where something has those digits as its name.
size_t choose_item(const Node& choice, const std::vector<std::string>& names, std::string_view noun) {
  return choice.locate([&] {
    if (choice.is(Json::Kind::string)) return choose_by_name(names, choice.text(), noun);
    return choose_by_index(names, choice.as<size_t>(), noun);
  });
}

// A model with nodes, as one object shows it.
struct PlacedTree {
  const NodeTree& tree;
  const ModelPose& pose;
  DMat4 world_from_model;

  DMat4 world_from(size_t node) const { return world_from_model * model_from_node(tree, pose, node); }
  // How long the file's unit is in the world. Its own nodes' scales change no camera and no light.
  double unit() const {
    const DMat3 axes(world_from_model);
    return std::max({glm::length(axes[0]), glm::length(axes[1]), glm::length(axes[2])});
  }
};

std::vector<PlacedTree> placed_trees(std::span<const Pass> passes, const Reading& reading) {
  std::vector<PlacedTree> trees;
  walk_passes(passes, [&](const Object& object, const DMat4& world_from_object) {
    if (!object.model->nodes) return;
    const NodeTree& tree = *object.model->nodes;
    const NodePlacement& placement = reading.node_placements.at(object.model.get());
    trees.push_back({tree, placement.pose ? *placement.pose : tree.rest,
                     world_from_object * placement.object_from_model});
  });
  return trees;
}

// Zero when the node is scaled to nothing.
DVec3 unit_axis(DVec3 axis) {
  const double length = glm::length(axis);
  return length > 0 && std::isfinite(length) ? axis / length : DVec3(0);
}

Camera camera_in_world(const ModelCamera& source, const PlacedTree& owner, std::span<const Pass> passes,
                       double aspect) {
  if (source.error) throw Error(*source.error);
  const DMat4 world_from_node = owner.world_from(source.node.value_or(0));
  const DVec3 eye(world_from_node[3]);
  const DVec3 back = unit_axis(DVec3(world_from_node[2]));
  const DVec3 right = unit_axis(glm::cross(DVec3(world_from_node[1]), back));
  if (right == DVec3(0) || !(glm::length(eye) < largest_number))
    throw Error("the camera's node is scaled to nothing, or lies too far away");

  Camera camera;
  camera.eye = eye;
  camera.up = glm::cross(back, right);
  const Bounds seen =
      exact_bounds(passes, DMat4(glm::transpose(DMat3(right, camera.up, back))) * translation(-eye));
  // Turntables, stereo and depth of field use the target, so it is put at the middle depth of what the camera
  // sees.
  const double depth = -(seen.min.z + std::min(seen.max.z, 0.0)) / 2;
  camera.target = eye - back * (seen.min.z < 0 ? depth : owner.unit());

  // glTF asks that a picture of another shape does not crop the view.
  const double widening = std::clamp(source.aspect / aspect, 1.0, 1e6);
  Projection& projection = camera.projection;
  if (source.orthographic) {
    projection.type = ProjectionType::orthographic;
    projection.height = source.height * owner.unit() * widening;
  } else {
    projection.fov_degrees = widening > 1
                                 ? 2 * atan2_degrees(tan_degrees(source.fov_degrees / 2) * widening, 1)
                                 : source.fov_degrees;
  }
  // A plane that cuts nothing is left to fit the scene, which gives the depths more precision.
  if (source.near * owner.unit() > -seen.max.z) projection.near = source.near * owner.unit();
  if (source.far && *source.far * owner.unit() < -seen.min.z) projection.far = *source.far * owner.unit();
  return camera;
}

Light light_in_world(const ModelLight& source, const PlacedTree& owner, double factor) {
  if (source.error) throw Error(*source.error);
  const DMat4 world_from_node = owner.world_from(source.node);
  const DVec3 direction = unit_axis(-DVec3(world_from_node[2]));
  Light light;
  light.type = source.type;
  light.color = srgb_from_linear(Vec4(source.linear_color, 1));
  // A white matt surface under E lux has a radiance of E / pi, and under our intensity 1 it has 1.
  light.intensity = static_cast<float>(std::min(source.intensity * factor / pi, 1e30));
  light.position = DVec3(world_from_node[3]);
  if (!(glm::length(light.position) < largest_number)) throw Error("a light lies too far away");
  if (direction != DVec3(0)) light.direction = direction;
  // Distances are in the file's unit, so that scaling a model does not change its look.
  light.attenuation = Vec3(0, 0, std::clamp(1 / (owner.unit() * owner.unit()), 1e-30, 1e30));
  if (source.range > 0) light.range = *source.range * owner.unit();
  light.angle_degrees = source.outer_angle_degrees;
  light.inner_angle_degrees = source.inner_angle_degrees;
  return light;
}

// Some exporters write true photometric values, which are meant for a camera that sets its own exposure.
void warn_if_burnt_out(std::span<const Light> lights, const Pass& pass, double factor, Reading& reading) {
  constexpr double burnt_out = 20;
  const Bounds bounds = exact_bounds({&pass, 1});
  double brightness = 0;
  for (const Light& light : lights) {
    const double distance =
        std::max(glm::distance(light.position, bounds.center()), glm::length(bounds.size()) / 2);
    brightness += light.intensity /
                  (light.type == LightType::directional ? 1 : light.attenuation.z * distance * distance);
  }
  if (!(brightness > burnt_out)) return;
  warn(reading.context, reading.file.path,
       "the model's lights are about " + significant_text(brightness, 2) +
           " times as bright as white; try --set /model_lights/intensity=" +
           significant_text(factor / brightness, 2));
}

}  // namespace

constinit const Record model_lights_record{"model_lights", model_lights_keys};

PosedModel pose_by_animation(const ModelPtr& model, const Node& animation, const std::string& file,
                             Reading& reading) {
  const std::vector<std::string> names =
      model->nodes ? names_in<std::string>(model->nodes->animations) : std::vector<std::string>();
  const size_t index = choose_item(animation, names, "animation");
  PosedModel& posed = reading.posed_models[{model.get(), index}];
  if (posed.model) return posed;
  const AnimationClip& clip = model->nodes->animations[index];
  animation.locate([&] {
    posed.pose =
        std::make_shared<const ModelPose>(animated_pose(model->nodes->rest, clip, reading.scene.time));
    posed.model = std::make_shared<const Model>(pose_model(*model, *posed.pose));
  });
  if (!clip.ignored_target.empty()) {
    warn(reading.context, file,
         "the animation also moves " + clip.ignored_target + ", which is not supported and stays as it is");
  }
  return posed;
}

Camera read_model_camera(const Node& choice, std::span<const Pass> passes,
                         const std::optional<Rect>& viewport, const Reading& reading) {
  const std::vector<PlacedTree> trees = placed_trees(passes, reading);
  std::vector<std::pair<const ModelCamera*, const PlacedTree*>> cameras;
  std::vector<std::string> names;
  std::set<const NodeTree*> seen;
  for (const PlacedTree& owner : trees) {
    if (!seen.insert(&owner.tree).second) continue;
    for (const ModelCamera& camera : owner.tree.cameras) {
      cameras.emplace_back(&camera, &owner);
      names.push_back(camera.name);
    }
  }
  // Editors show the node's name, which may differ from the camera's.
  if (choice.is(Json::Kind::string) && std::ranges::find(names, choice.text()) == names.end()) {
    for (size_t i = 0; i < names.size(); ++i) {
      const std::optional<size_t> node = cameras[i].first->node;
      if (node && cameras[i].second->tree.nodes[*node].name == choice.text()) names[i] = choice.text();
    }
  }
  const auto chosen = cameras[choose_item(choice, names, "camera")];
  const ImageSettings& image = reading.scene.image;
  const Rect shape = viewport.value_or(Rect{0, 0, image.width, image.height});
  const double aspect = static_cast<double>(std::max(shape.width, 1)) / std::max(shape.height, 1);
  return choice.locate([&] { return camera_in_world(*chosen.first, *chosen.second, passes, aspect); });
}

void add_model_lights(const Node& node, bool keeps_lights, Pass& pass, Reading& reading) {
  double factor = 1;
  bool shadow = false;
  node.read("intensity", factor);
  node.read("shadow", shadow);
  std::vector<Light> lights;
  bool any = false;
  for (const PlacedTree& owner : placed_trees({&pass, 1}, reading)) {
    any = any || !owner.tree.lights.empty();
    for (const ModelLight& source : owner.tree.lights) {
      if (++reading.model_lights > max_model_lights) node.fail("the models have over 100,000 lights");
      if (!is_node_visible(owner.tree, owner.pose, source.node)) continue;
      lights.push_back(node.locate([&] { return light_in_world(source, owner, factor); }));
      if (shadow) lights.back().shadow = Shadow();
    }
  }
  if (!any) {
    warn(reading.context, reading.file.path,
         "no model has lights of its own; drawn with the scene's lights or the default ones");
    return;
  }
  warn_if_burnt_out(lights, pass, factor, reading);
  if (!keeps_lights) pass.lights.clear();
  pass.lights.insert(pass.lights.end(), lights.begin(), lights.end());
}

}  // namespace rastr::scene_format
