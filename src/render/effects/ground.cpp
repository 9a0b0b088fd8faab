#include "render/effects/ground.h"

#include "mesh/build.h"

namespace rastr {
namespace {

// The points as an item that can be measured, but not drawn.
Items items_at(const std::vector<DVec3>& points, double growth, Arena& arena) {
  Bounds bounds;
  for (const DVec3 point : points) bounds.add(point);
  Mesh mesh;
  for (const DVec3 point : points)
    mesh.bounds.add(DVec3(mesh.positions.emplace_back(point - bounds.center())));
  return {{.mesh = arena.add(std::move(mesh)),
           .world_from_mesh = translation(bounds.center()) * scaling(DVec3(growth))}};
}

Floor floor_under(const Items& items, DVec3 up) {
  const SubjectBox tight(Subject(items), up);
  const Bounds& box = tight.box;
  return {tight.axes, tight.to_world({box.center().x, box.min.y, box.center().z}), box.size()};
}

}  // namespace

Item scenery_item(Mesh mesh, Material material, State state, const DMat4& world_from_mesh, Arena& arena) {
  finish_mesh(mesh, {});
  material.shading = Shading::unlit;
  Item item{arena.add(std::move(mesh)), arena.add(std::move(material)), arena.add(std::move(state)),
            world_from_mesh};
  item.solid = false;
  return item;
}

Items make_ground(const Pass& pass, const Items& items, const SkyShadows* sky, DepthMaps& depth_maps,
                  Arena& arena) {
  Items scenery;
  const std::vector<DVec3>& extent = pass.sequence_extent.points;
  if (!pass.ground || (items.empty() && extent.empty())) return scenery;
  const Floor floor = floor_under(extent.empty() ? items : items_at(extent, 1, arena), pass.camera.up);
  if (!(floor.span() > 0) || std::isinf(floor.span())) return scenery;

  if (pass.ground->shadow > 0 && sky != nullptr)
    add_sky_ground_shadow(*pass.ground, floor, *sky, arena, scenery);
  if (pass.ground->shadow > 0 && sky == nullptr)
    add_ground_shadow(*pass.ground, floor, items, depth_maps, arena, scenery);
  // The shadow's outline changes from frame to frame, so sequence_subject leaves room for it instead.
  for (Item& shadow : scenery) shadow.framed = extent.empty();
  if (pass.ground->grid) add_ground_grid(*pass.ground, floor, camera_basis(pass.camera), arena, scenery);
  return scenery;
}

Items sequence_subject(const Pass& pass, Arena& arena) {
  const PassExtent& extent = pass.sequence_extent;
  if (extent.points.empty()) return {};
  Items items = items_at(extent.points, extent.growth, arena);
  if (!pass.ground || pass.ground->shadow == 0) return items;
  const Floor floor = floor_under(items, pass.camera.up);
  const double spread = floor.span() * (0.01 + 0.08 * pass.ground->softness);
  std::vector<DVec3> footprint;
  for (const DVec3 point : extent.points) {
    const DVec3 below = point - floor.axes.up * glm::dot(point - floor.origin, floor.axes.up);
    for (const DVec3 side : {floor.axes.right, floor.axes.back})
      footprint.insert(footprint.end(), {below + side * spread, below - side * spread});
  }
  items.push_back(items_at(footprint, 1, arena)[0]);
  return items;
}

}  // namespace rastr
