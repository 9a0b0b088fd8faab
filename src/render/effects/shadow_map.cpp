#include "render/effects/shadow_map.h"

#include <algorithm>

#include "math/elementary.h"

namespace rastr {
namespace {

bool is_floor_or_wall(const Item& item, const Bounds& others, const Light& light) {
  const DVec3 size = item.mesh->bounds.size();
  // A box that is left out of the framing is a floor or a wall too.
  const bool is_slab = !item.object->framed && item.mesh->primitive_count() <= 12;
  for (int axis = 0; axis < 3; ++axis) {
    if ((size[axis] != 0 && !is_slab) || others.empty()) continue;
    const DVec3 normal = glm::normalize(normal_matrix(DMat3(item.world_from_mesh))[axis]);
    const DVec3 on_plane = transform_point(item.world_from_mesh, item.mesh->bounds.min);
    const DVec3 to_light =
        light.type != LightType::directional ? light.position - on_plane : -light.direction;
    const DVec3 lit_side = glm::dot(normal, to_light) > 0 ? normal : -normal;
    const double lowest =
        glm::dot(others.center() - on_plane, lit_side) - glm::dot(others.size(), glm::abs(lit_side)) / 2;
    const double thickness =
        std::max(0.0, glm::dot(DVec3(item.world_from_mesh[axis]) * size[axis], lit_side));
    const bool behind = lowest - thickness > -0.02 * glm::length(others.size());
    if (behind || !is_slab) return behind;
  }
  return false;
}

Camera camera_at(const Light& light, const Subject& subject) {
  const DVec3 direction = glm::normalize(light.direction) * subject.size();
  Camera camera;
  if (light.type == LightType::spot) {
    camera.eye = light.position;
    camera.target = light.position + direction;
    camera.projection.fov_degrees = std::min(2 * light.angle_degrees + 2, 160.0);
  } else {
    camera.target = subject.bounds().center();
    camera.eye = *camera.target - direction;
    camera.projection.type = ProjectionType::orthographic;
    // Positions beyond the map read its rim, which has to be empty.
    camera.margin = 2.0 / light.shadow->size;
  }
  return camera;
}

ShadowMap draw_shadow_map(const Light& light, const Items& casters, Sides sides, DepthMaps& depth_maps) {
  const Subject subject(casters);
  const Camera camera = camera_at(light, subject);
  const int size = light.shadow->size;
  const View view = make_view(camera, pose_camera(camera, 1, subject), {0, 0, size, size}, subject);
  return {depth_maps.draw(casters, view, sides).depth, view.window_from_world(),
          view.unit / view.pixels_per_unit(), *light.shadow, light.direction};
}

}  // namespace

Items without_floors_and_walls(Items casters, const Light& light) {
  const auto size_of = [](const Item& item) { return glm::length(item.world_bounds().size()); };
  // A room has up to six sides.
  for (int side = 0; side < 6 && !casters.empty(); ++side) {
    const auto largest = std::ranges::max_element(casters, {}, size_of);
    Bounds others;
    for (const Item& item : casters) {
      if (&item != &*largest) others.add(item.world_bounds());
    }
    if (!is_floor_or_wall(*largest, others, light)) break;
    casters.erase(largest);
  }
  return casters;
}

std::vector<ShadowMap> make_shadow_maps(const Light& light, Items casters, Sides sides,
                                        DepthMaps& depth_maps) {
  casters = without_floors_and_walls(std::move(casters), light);
  // What a camera leaves out of its framing still casts its shadow.
  for (Item& item : casters) item.framed = item.framed || !item.object->framed;
  std::vector<ShadowMap> maps;
  if (light.type != LightType::point) {
    maps.push_back(draw_shadow_map(light, casters, sides, depth_maps));
    return maps;
  }
  // The faces overlap by the reach of the filter and its bias.
  Light face = light;
  face.type = LightType::spot;
  face.angle_degrees = atan2_degrees(1 + (6 * light.shadow->softness + 8) / light.shadow->size, 1);
  for (int side = 0; side < 6; ++side) {
    face.direction = DMat3(1)[side / 2] * (side % 2 == 0 ? 1.0 : -1.0);
    maps.push_back(draw_shadow_map(face, casters, sides, depth_maps));
  }
  return maps;
}

}  // namespace rastr
