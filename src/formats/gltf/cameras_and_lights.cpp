#include "formats/gltf/nodes.h"

#include <algorithm>
#include <cmath>

#include "formats/text/text.h"
#include "math/elementary.h"

namespace rastr::gltf {
namespace {

double degrees_of(double radians) {
  return radians * (180 / pi);
}

double positive_number(Value value) {
  if (value.number(0) <= 0) value.refuse("must be above 0");
  return value.number(0);
}

void read_projection(Value source, ModelCamera& camera) {
  const std::string_view type = source.required("type").text();
  if (type != "perspective" && type != "orthographic")
    source["type"].refuse("unknown type " + quoted_word(type));
  const Value projection = source.required(type);
  camera.orthographic = type == "orthographic";
  if (camera.orthographic) {
    camera.height = 2 * std::abs(projection.required("ymag").number(0));
    if (camera.height == 0 || std::isinf(camera.height)) projection["ymag"].refuse("is out of range");
    camera.aspect = 2 * std::abs(projection["xmag"].number(0)) / camera.height;
    camera.near = projection.required("znear").number(0);
  } else {
    camera.fov_degrees = degrees_of(positive_number(projection.required("yfov")));
    if (camera.fov_degrees >= 180) projection["yfov"].refuse("must be less than pi");
    camera.aspect = projection["aspectRatio"].number(0);
    camera.near = positive_number(projection.required("znear"));
  }
  if (const Value far = projection["zfar"]) {
    if (far.number(0) <= camera.near) far.refuse("must be above znear");
    camera.far = far.number(0);
  }
}

ModelCamera read_camera(Value source) {
  ModelCamera camera{source.name()};
  try {
    read_projection(source, camera);
  } catch (const Error& error) {
    camera.error = error;
  }
  return camera;
}

ModelLight read_light(Value root, Value node) {
  ModelLight light{static_cast<size_t>(node.position())};
  try {
    const Value index = node.extension("KHR_lights_punctual").required("light");
    const Value source = root.extension("KHR_lights_punctual")["lights"].item(index.index());
    if (!source) index.refuse("names a light that does not exist");
    const std::string_view type = source.required("type").text();
    if (type == "directional") {
      light.type = LightType::directional;
    } else if (type == "spot") {
      light.type = LightType::spot;
    } else if (type != "point") {
      source["type"].refuse("unknown type " + quoted_word(type));
    }
    light.linear_color = Vec3(glm::clamp(source["color"].vector(DVec3(1)), 0.0, 1.0));
    light.intensity = std::max(source["intensity"].number(1), 0.0);
    if (source["range"].number(0) > 0) light.range = source["range"].number(0);
    const Value spot = source["spot"];
    light.outer_angle_degrees = std::clamp(degrees_of(spot["outerConeAngle"].number(pi / 4)), 0.0, 90.0);
    light.inner_angle_degrees =
        std::clamp(degrees_of(spot["innerConeAngle"].number(0)), 0.0, light.outer_angle_degrees);
  } catch (const Error& error) {
    light.error = error;
  }
  return light;
}

enum class Attachment { drawn_scene, elsewhere, cycle };

Attachment attachment_of(size_t node, const NodeTree& tree, const std::vector<bool>& is_root,
                         const Limit& nesting) {
  bool drawn = false;
  uint64_t depth = 0;
  for (std::optional<size_t> step = node; step; step = tree.nodes[*step].parent) {
    if (++depth > std::min<uint64_t>(nesting.max, deepest_nesting)) return Attachment::cycle;
    drawn = drawn || is_root[*step];
  }
  return drawn ? Attachment::drawn_scene : Attachment::elsewhere;
}

// Absent when the index is broken.
Value camera_of_node(Value node) {
  try {
    return node["camera"].referent("cameras");
  } catch (const Error&) {
    return {};
  }
}

}  // namespace

void read_cameras_and_lights(Value root, NodeTree& tree, const Limit& nesting) {
  const std::vector<Value> cameras =
      root["cameras"].is_array() ? root["cameras"].items() : std::vector<Value>();
  for (const Value camera : cameras) tree.cameras.push_back(read_camera(camera));
  std::vector<bool> is_root(tree.nodes.size());
  for (const size_t node : tree.roots) is_root[node] = true;

  // A camera of another scene is still of use, if the drawn scene does not place it.
  for (const Attachment wanted : {Attachment::drawn_scene, Attachment::elsewhere}) {
    for (const Value node : root["nodes"].items()) {
      const Value camera = camera_of_node(node);
      const bool lit = wanted == Attachment::drawn_scene && node.extension("KHR_lights_punctual");
      if ((!camera && !lit) || attachment_of(node.position(), tree, is_root, nesting) != wanted) continue;
      if (lit) tree.lights.push_back(read_light(root, node));
      if (!camera) continue;
      size_t index = camera.position();
      if (tree.cameras[index].node) {
        if (wanted == Attachment::elsewhere) continue;
        index = tree.cameras.size();
        tree.cameras.push_back(tree.cameras[camera.position()]);
        tree.cameras[index].name.clear();
      }
      tree.cameras[index].node = node.position();
      if (tree.cameras[index].name.empty()) tree.cameras[index].name = node.name();
    }
  }
  for (const Value source : cameras) {
    ModelCamera& camera = tree.cameras[source.position()];
    if (!camera.node && !camera.error)
      camera.error = Error(source.place(), "this camera is not attached to any node");
  }
}

}  // namespace rastr::gltf
