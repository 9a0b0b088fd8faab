#include <array>

#include "scene/views.h"
#include "scene_file/read/sections.h"

namespace rastr::scene_format {
namespace {

// The first five are ProjectionType's.
constexpr std::string_view projection_types[] = {"perspective", "frustum", "orthographic", "oblique",
                                                 "matrix",      "cabinet", "cavalier"};

constexpr Key projection_keys[] = {
    {"type", one_of(projection_types), R"("perspective")",
     "cabinet and cavalier are oblique with a depth_scale of 0.5 and 1."},
    {"near", a_number, "", "The distance to the near plane. Left out, it fits the scene."},
    {"far", a_number, "", "The distance to the far plane. Left out, it fits the scene."},
    {"fov", within({0, 180, 0, true}), "45", "Perspective: the vertical field of view in degrees."},
    {"vanishing_points", whole(1, 3), "3",
     "Perspective: 2 keeps vertical lines parallel, and 1 also turns the camera to face along the nearest "
     "axis."},
    {"left", a_number, "", "A side of a frustum on its near plane, or of an off-centre orthographic box."},
    {"right", a_number, "", "A side of a frustum on its near plane, or of an off-centre orthographic box."},
    {"bottom", a_number, "", "A side of a frustum on its near plane, or of an off-centre orthographic box."},
    {"top", a_number, "", "A side of a frustum on its near plane, or of an off-centre orthographic box."},
    {"height", above_zero, "",
     "Orthographic and oblique: the view's height in world units. Left out, it fits the scene."},
    {"angle", a_number, "45", "Oblique: the direction in which depth recedes, in degrees from the right."},
    {"depth_scale", a_number, "0.5", "Oblique: the length at which a unit of depth is drawn."},
    {"matrix", a_matrix, "", "For the type matrix: four rows that take view space to OpenGL's clip space."},
};
constexpr Record projection_record{"projection", projection_keys};

constexpr auto view_names = [] {
  std::array<std::string_view, named_views.size()> names;
  for (size_t i = 0; i < names.size(); ++i) names[i] = named_views[i].name;
  return names;
}();

constexpr Key camera_keys[] = {
    {"eye", three_numbers, "", "Where the camera is. Left out, it is placed to fit the scene."},
    {"target", three_numbers, "",
     "The point that the camera looks at. Left out: the origin if eye is given, and otherwise the scene's "
     "centre."},
    {"up", three_numbers, "[0, 1, 0]", "The direction that is up in the picture."},
    {"projection", record_of(projection_record), "",
     "The projection: perspective, orthographic or another type."},
    {"view", one_of(view_names), "", "Without an eye: a named direction and type of projection."},
    {"azimuth", a_number, "", "Without an eye: degrees around the up axis. 0 is the front and 90 the right."},
    {"elevation", between(-90, 90), "", "Without an eye: degrees above the horizon."},
    {"model", a_name_or_index, "",
     "Use a model's own camera, given by name or by index from 0. No other key may be given."},
    {"margin", between(0, 0.49), "0.04",
     "The fraction of the viewport left free on each side when the scene is fitted."},
    {"steady", a_flag, "false",
     "Without an eye: leave room for the scene as seen from every azimuth, so that a turntable does not "
     "zoom."},
};

ViewWindow read_window(const Node& node) {
  const ViewWindow window{node.need("left").number(), node.need("right").number(),
                          node.need("bottom").number(), node.need("top").number()};
  if (window.left == window.right) node["right"].fail("left and right must differ");
  if (window.bottom == window.top) node["top"].fail("bottom and top must differ");
  return window;
}

void read_depth_planes(const Node& node, Projection& projection) {
  node.read("near", projection.near);
  node.read("far", projection.far);
  const bool converges =
      projection.type == ProjectionType::perspective || projection.type == ProjectionType::frustum;
  for (const std::string_view key : {"near", "far"}) {
    if (const Node plane = node[key]; plane && converges && plane.as<float>() <= 0) {
      plane.fail(std::string(key) + " must be above 0 in perspective; leave it out to have it fit the scene");
    }
  }
  if (projection.near && projection.far && *projection.far <= *projection.near)
    node["far"].fail("far must be greater than near");
}

void read_projection_type(const Node& type, Projection& projection) {
  const bool preset = type.text() == "cabinet" || type.text() == "cavalier";
  projection.type = preset ? ProjectionType::oblique : type.as<ProjectionType>();
  if (preset) projection.depth_scale = type.text() == "cabinet" ? 0.5 : 1;
}

void read_projection(const Node& node, const Node& view, Projection& projection) {
  const Node type = node["type"];
  if (type) read_projection_type(type, projection);
  if (projection.type != ProjectionType::matrix) read_depth_planes(node, projection);
  std::string where = "on a projection of type " +
                      (type ? type.text() : std::string(projection_types[static_cast<int>(projection.type)]));
  switch (projection.type) {
    case ProjectionType::perspective:
      node.read("fov", projection.fov_degrees);
      node.read("vanishing_points", projection.vanishing_points);
      break;
    case ProjectionType::frustum:
      projection.window = read_window(node);
      break;
    case ProjectionType::orthographic:
      if (node.has("left") || node.has("right") || node.has("bottom") || node.has("top")) {
        projection.window = read_window(node);
        where += " with left, right, bottom and top";
      } else {
        node.read("height", projection.height);
      }
      break;
    case ProjectionType::oblique:
      node.read("height", projection.height);
      node.read("angle", projection.angle_degrees);
      node.read("depth_scale", projection.depth_scale);
      break;
    case ProjectionType::matrix:
      projection.clip_from_view = node.need("matrix").matrix();
      break;
  }
  node.refuse_unread(where, type ? type : view);
}

// An edit that asks for a direction wins over the file's eye.
Node eye_of(const Node& camera) {
  const Node eye = camera["eye"];
  for (const std::string_view key : {"view", "azimuth", "elevation"}) {
    if (eye && !eye.is_edited() && camera.has_edited(key)) return {};
  }
  return eye;
}

void read_orbit(const Node& node, Camera& camera) {
  if (!node.has("azimuth") && !node.has("elevation")) return;
  Orbit orbit = orbit_of(camera);
  node.read("azimuth", orbit.azimuth_degrees);
  node.read("elevation", orbit.elevation_degrees);
  camera.orbit = orbit;
}

}  // namespace

constinit const Record camera_record{"camera", camera_keys};

Camera read_camera(const Node& node) {
  Camera camera;
  if (const Node own = node["model"]) {
    node.refuse_unread("on a model's own camera", own);
    return camera;
  }
  const Node eye = eye_of(node);
  const Node view = eye ? Node() : node["view"];
  if (view) {
    const NamedView& named = named_views[view.word_index()];
    camera.orbit = named.orbit;
    camera.projection.type = named.projection;
    camera.projection.depth_scale = named.depth_scale;
    camera.monge_sheet = named.monge_sheet;
  }
  node.read("target", camera.target);
  node.read("margin", camera.margin);
  if (const Node up = node["up"]) camera.up = up.direction();
  read_projection(node["projection"], view, camera.projection);
  if (eye) {
    camera.eye = eye.as<DVec3>();
    if (Vec3(*camera.eye - camera.target.value_or(DVec3(0))) == Vec3(0)) {
      eye.fail("the eye is at the target, so the camera looks nowhere");
    }
    node.refuse_unread("on a camera with an eye", eye);
  } else {
    read_orbit(node, camera);
    node.read("steady", camera.steady);
  }
  return camera;
}

}  // namespace rastr::scene_format
