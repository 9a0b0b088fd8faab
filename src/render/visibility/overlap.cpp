#include "render/visibility/overlap.h"

#include <cmath>

namespace rastr {
namespace {

struct ScreenPolygon {
  int count = 0;
  std::array<DVec2, 12> points;
};

double cross_of(DVec2 a, DVec2 b) {
  return a.x * b.y - a.y * b.x;
}

ScreenPolygon left_of(const ScreenPolygon& polygon, DVec2 from, DVec2 to) {
  ScreenPolygon kept;
  for (int i = 0; i < polygon.count && kept.count + 2 <= static_cast<int>(kept.points.size()); ++i) {
    const DVec2 here = polygon.points[i];
    const DVec2 next = polygon.points[(i + 1) % polygon.count];
    const double here_side = cross_of(to - from, here - from);
    const double next_side = cross_of(to - from, next - from);
    if (here_side > 0) kept.points[kept.count++] = here;
    if ((here_side > 0) != (next_side > 0))
      kept.points[kept.count++] = glm::mix(here, next, here_side / (here_side - next_side));
  }
  return kept;
}

}  // namespace

Face face_of(const ScreenPrimitive& primitive, const Draw& draw) {
  const auto corner = [&](int i) { return DVec2(primitive.x[i], primitive.y[i]) / double{subpixels}; };
  const DVec2 a = corner(0);
  const DVec2 b = corner(1);
  Face face{4, {a, DVec2(b.x, a.y), b, DVec2(a.x, b.y)}, a, a, primitive.z[0], DVec2(0)};
  if (draw.outline == Outline::triangle) {
    const DepthPlane plane = triangle_depth_plane(primitive);
    face.count = 3;
    face.corners = {a, b, corner(2), a};
    face.slope = DVec2(plane.per_x, plane.per_y) * double{subpixels};
  } else if (draw.outline == Outline::stepped_line) {
    const DVec2 across = glm::normalize(DVec2(a.y - b.y, b.x - a.x)) * (draw.state->line_width / 2.0);
    face.corners = {a - across, b - across, b + across, a + across};
    face.slope = (b - a) * ((primitive.z[1] - primitive.z[0]) / glm::dot(b - a, b - a));
  }
  for (const DVec2 point : face.corners) {
    face.low = glm::min(face.low, point);
    face.high = glm::max(face.high, point);
  }
  if (draw.depth.from_inverse_w) {
    face.depth = -face.depth;
    face.slope = -face.slope;
  } else {
    face.depth += primitive.depth_offset;
  }
  return face;
}

bool hides(const Face& front, const Face& back) {
  if (glm::any(glm::lessThanEqual(glm::min(front.high, back.high), glm::max(front.low, back.low))))
    return false;
  ScreenPolygon overlap{back.count, {back.corners[0], back.corners[1], back.corners[2], back.corners[3]}};
  for (int i = 0; i < front.count; ++i)
    overlap = left_of(overlap, front.corners[i], front.corners[(i + 1) % front.count]);

  double area = 0;
  double max_ahead = 0;
  double max_behind = 0;
  for (int i = 0; i < overlap.count; ++i) {
    const DVec2 point = overlap.points[i];
    area += cross_of(point - overlap.points[0], overlap.points[(i + 1) % overlap.count] - overlap.points[0]);
    const double ahead = back.depth_at(point) - front.depth_at(point);
    max_ahead = std::max(max_ahead, ahead);
    max_behind = std::max(max_behind, -ahead);
  }
  // Snapping lets a face that stands on another dip a little into it.
  return area > 1e-6 && max_ahead > 1e-7 * std::abs(front.depth) && max_behind < 0.05 * max_ahead;
}

}  // namespace rastr
