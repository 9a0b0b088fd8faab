#include "render/visibility/portals.h"

namespace rastr {
namespace {

// The box on the screen of the portal's part in front of the eye.
Rect opening_of(const Portal& portal, const View& view) {
  constexpr double min_w = 1e-9;
  const DMat4 window_from_world = view.window_from_world();
  Bounds box;
  Bounds world;
  for (size_t i = 0; i < portal.points.size(); ++i) {
    world.add(portal.points[i]);
    const DVec4 here = window_from_world * DVec4(portal.points[i], 1);
    const DVec4 next = window_from_world * DVec4(portal.points[(i + 1) % portal.points.size()], 1);
    if (here.w > min_w) box.add(DVec3(here) / here.w);
    if ((here.w > min_w) != (next.w > min_w))
      box.add(DVec3(glm::mix(here, next, (min_w - here.w) / (next.w - here.w))) / min_w);
  }
  // An eye in the doorway sees both sides whole.
  if (glm::distance(view.eye, glm::clamp(view.eye, world.min, world.max)) <= 2 * view.near)
    return view.viewport;
  return box.empty() ? Rect{} : pixels_between(DVec2(box.min), DVec2(box.max), view.viewport);
}

}  // namespace

PortalView::PortalView(const Scene& scene, const View& view) : view_(view) {
  std::vector<size_t> grown;
  for (size_t cell = 0; cell < scene.cells.size() && !view.parallel; ++cell) {
    if (scene.cells[cell].bounds.contains(view.eye)) grown.push_back(cell);
  }
  if (grown.empty()) return;
  windows_.resize(scene.cells.size());
  for (const size_t cell : grown) windows_[cell] = view.viewport;

  std::vector<std::vector<std::pair<size_t, Rect>>> exits(scene.cells.size());
  for (const Portal& portal : scene.portals) {
    const Rect opening = opening_of(portal, view);
    exits[portal.cells[0]].emplace_back(portal.cells[1], opening);
    exits[portal.cells[1]].emplace_back(portal.cells[0], opening);
  }
  // Windows only grow, so this ends even when rooms form a loop.
  while (!grown.empty()) {
    const size_t cell = grown.back();
    grown.pop_back();
    for (const auto& [beyond, opening] : exits[cell]) {
      const Rect seen = intersection(windows_[cell], opening);
      if (seen.empty() || joined(windows_[beyond], seen) == windows_[beyond]) continue;
      windows_[beyond] = joined(windows_[beyond], seen);
      grown.push_back(beyond);
    }
  }
}

bool PortalView::hides(const Item& item) const {
  if (windows_.empty() || item.object == nullptr || !item.object->cell) return false;
  const Rect& window = windows_[*item.object->cell];
  if (window.empty()) return true;
  const bool filled =
      item.mesh->primitive == Primitive::triangles && item.state->polygon_mode == PolygonMode::fill;
  return filled && item.mesh->w.empty() &&
         footprint_of(item.mesh->bounds, view_.window_from_world() * item.world_from_mesh, window).outside;
}

}  // namespace rastr
