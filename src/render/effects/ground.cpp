#include "render/effects/ground.h"

#include "mesh/build.h"

namespace rastr {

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
  if (!pass.ground || items.empty()) return scenery;
  Subject subject;
  subject.add(items);
  const Basis axes = front_basis(pass.camera.up);
  const Bounds box = subject.box_along(axes);
  const Floor floor{axes,
                    subject.bounds().center() + axes.to_world({box.center().x, box.min.y, box.center().z}),
                    box.size()};
  if (!(floor.span() > 0) || std::isinf(floor.span())) return scenery;

  if (pass.ground->shadow > 0 && sky != nullptr)
    add_sky_ground_shadow(*pass.ground, floor, *sky, arena, scenery);
  if (pass.ground->shadow > 0 && sky == nullptr)
    add_ground_shadow(*pass.ground, floor, items, depth_maps, arena, scenery);
  if (pass.ground->grid) add_ground_grid(*pass.ground, floor, camera_basis(pass.camera), arena, scenery);
  return scenery;
}

}  // namespace rastr
