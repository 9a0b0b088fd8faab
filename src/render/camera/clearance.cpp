#include "render/camera/clearance.h"

#include <algorithm>
#include <array>
#include <limits>
#include <vector>

#include "platform/parallel.h"

namespace rastr {
namespace {

// A primitive in the eye's space. Each side of the view can add one corner.
struct ViewPolygon {
  std::array<DVec3, 7> corners;
  size_t count = 0;
};

ViewPolygon cut_at(const ViewPolygon& polygon, DVec3 inward) {
  ViewPolygon kept{};
  for (size_t i = 0; i < polygon.count; ++i) {
    const DVec3 here = polygon.corners[i];
    const DVec3 next = polygon.corners[(i + 1) % polygon.count];
    const double from = glm::dot(here, inward);
    const double to = glm::dot(next, inward);
    const auto keep = [&](DVec3 corner) {
      if (kept.count < kept.corners.size()) kept.corners[kept.count++] = corner;
    };
    if (from >= 0) keep(here);
    if ((from >= 0) != (to >= 0)) keep(here + (next - here) * (from / (from - to)));
  }
  return kept;
}

double nearest_corner(const ViewPolygon& polygon) {
  double nearest = std::numeric_limits<double>::infinity();
  for (size_t i = 0; i < polygon.count; ++i) nearest = std::min(nearest, -polygon.corners[i].z);
  return nearest;
}

}  // namespace

double clearance(const Item& item, const Pose& pose, double min_distance, double max_distance) {
  constexpr size_t grain = 16384;
  const Mesh& mesh = *item.mesh;
  const DMat4 eye_from_mesh = pose.basis.local_from_world(pose.eye) * item.world_from_mesh;
  const ViewWindow& window = pose.window;
  const double x = window.left < window.right ? 1 : -1;  // a frustum may mirror the picture
  const double y = window.bottom < window.top ? 1 : -1;
  const DVec3 sides[4] = {DVec3(1, 0, window.left) * x, DVec3(1, 0, window.right) * -x,
                          DVec3(0, 1, window.bottom) * y, DVec3(0, 1, window.top) * -y};

  std::vector<double> pieces(mesh.primitive_count() / grain + 1, max_distance);
  parallel_ranges(mesh.primitive_count(), grain, [&](size_t begin, size_t end) {
    ViewPolygon polygon{};
    for (size_t primitive = begin; primitive < end; ++primitive) {
      polygon.count = mesh.corners();
      bool in_front = false;
      for (size_t i = 0; i < polygon.count; ++i) {
        const DVec4 at =
            eye_from_mesh * DVec4(mesh.positions[mesh.indices[primitive * polygon.count + i]], 1);
        polygon.corners[i] = DVec3(at) * (1 / at.w);
        in_front = in_front || polygon.corners[i].z < 0;
      }
      if (!in_front || nearest_corner(polygon) >= max_distance) continue;
      for (const DVec3& side : sides) polygon = cut_at(polygon, side);
      const double nearest = nearest_corner(polygon);
      if (nearest >= min_distance) pieces[begin / grain] = std::min(pieces[begin / grain], nearest);
    }
  });
  return *std::min_element(pieces.begin(), pieces.end());
}

}  // namespace rastr
