#include "render/geometry/assembler.h"

#include <cmath>

namespace rastr {
namespace {

int64_t doubled_area(const ScreenVertex& a, const ScreenVertex& b, const ScreenVertex& c) {
  return rastr::doubled_area({a.x, b.x, c.x}, {a.y, b.y, c.y});
}

// OpenGL's: factor times the steepest slope of depth, plus units times the least step that the buffer
// resolves.
float polygon_offset(const Draw& draw, const ScreenVertex& a, const ScreenVertex& b, const ScreenVertex& c) {
  const auto depth = [&](float z) { return (draw.depth.from_inverse_w ? 1 / z : z) * draw.depth.scale; };
  const DepthPlane plane =
      triangle_depth_plane({{a.x, b.x, c.x}, 0, {a.y, b.y, c.y}, 0, {depth(a.z), depth(b.z), depth(c.z)}, 0});
  const float slope =
      doubled_area(a, b, c) == 0 ? 0 : std::max(std::abs(plane.per_x), std::abs(plane.per_y)) * subpixels;
  // Two of its steps, as in Mesa, so that rounding never makes one unit vanish.
  const float step = draw.depth.steps > 0 ? 2 / draw.depth.steps : 0x1p-23F;
  return slope * draw.state->depth.offset[0] + step * draw.state->depth.offset[1];
}

int32_t to_subpixels(double pixels) {
  return static_cast<int32_t>(std::rint(pixels * subpixels));
}

}  // namespace

bool Assembler::is_culled(size_t primitive, bool back) {
  const uint8_t* has_twin = draw_.item->has_twin;
  const bool culled = draw_.cull == (back ? Cull::back : Cull::front) ||
                      (back && draw_.cull == Cull::none && has_twin != nullptr && has_twin[primitive] != 0);
  if (culled) ++stats_.back_face_culled;
  return culled;
}

void Assembler::emit(const ScreenVertex& a, const ScreenVertex& b, const ScreenVertex& c, int32_t id) {
  writer_.add({{a.x, b.x, c.x}, id, {a.y, b.y, c.y}, draw_index_, {a.z, b.z, c.z}, depth_offset_}, draw_);
}

void Assembler::add_triangle(size_t primitive) {
  const uint32_t* indices = &draw_.mesh->indices[3 * primitive];
  const ScreenVertex& a = job_.vertices[indices[0]];
  const ScreenVertex& b = job_.vertices[indices[1]];
  const ScreenVertex& c = job_.vertices[indices[2]];
  if (((a.outside | b.outside | c.outside) & ~outside::viewport) != 0) {
    add_polygon(primitive, clip_triangle(job_, indices));
  } else if (draw_.outlines_triangles() || !draw_.depth.identity) {
    add_polygon(primitive, {3, {a, b, c}, {0, 1, 2}});
  } else {
    const int64_t area = doubled_area(a, b, c);
    const bool back = (area < 0) != draw_.clockwise;
    if (area != 0 && !is_culled(primitive, back))
      emit(a, area > 0 ? b : c, area > 0 ? c : b, id_of(primitive, back));
  }
}

void Assembler::add_polygon(size_t primitive, const Clipped& polygon) {
  if (polygon.count < 3) {
    ++stats_.frustum_culled;
    return;
  }
  // Snapping can turn a sliver of the fan over, so the largest triangle decides which way the polygon faces.
  const auto& v = polygon.vertices;
  int largest = 1;
  int64_t area = 0;
  for (int i = 1; i + 1 < polygon.count; ++i) {
    const int64_t piece = doubled_area(v[0], v[i], v[i + 1]);
    if (std::abs(piece) <= std::abs(area)) continue;
    area = piece;
    largest = i;
  }
  const bool back = (area < 0) != draw_.clockwise;
  if ((area == 0 && !draw_.outlines_triangles()) || is_culled(primitive, back)) return;
  if (draw_.state->depth.offset != Vec2(0))
    depth_offset_ = polygon_offset(draw_, v[0], v[largest], v[largest + 1]);

  if (draw_.outlines_triangles()) {
    outline_polygon(primitive, polygon, back);
    return;
  }
  for (int i = 1; i + 1 < polygon.count; ++i) {
    const ScreenVertex& second = v[area > 0 ? i : i + 1];
    const ScreenVertex& third = v[area > 0 ? i + 1 : i];
    if (doubled_area(v[0], second, third) > 0) emit(v[0], second, third, id_of(primitive, back));
  }
}

void Assembler::outline_polygon(size_t primitive, const Clipped& polygon, bool back) {
  const Mesh& mesh = *draw_.mesh;
  const unsigned drawn =
      (mesh.edge_flags.empty() ? 7 : mesh.edge_flags[primitive]) | 1U << Clipped::user_edge;
  if (draw_.drawn_as == Primitive::points) {
    for (int corner = 0; corner < 3; ++corner) {
      if ((drawn >> corner & 1) != 0)
        emit_point(mesh.indices[3 * primitive + corner], id_of(4 * primitive + corner, back));
    }
    return;
  }
  for (int i = 0; i < polygon.count; ++i) {
    const int edge = polygon.edges[i];
    if ((drawn >> edge & 1) == 0) continue;
    emit_line(polygon.vertices[i], polygon.vertices[(i + 1) % polygon.count],
              id_of(4 * primitive + edge, back));
  }
}

void Assembler::add_line(size_t primitive) {
  const uint32_t* indices = &draw_.mesh->indices[2 * primitive];
  const ScreenVertex& from = job_.vertices[indices[0]];
  const ScreenVertex& to = job_.vertices[indices[1]];
  if (((from.outside | to.outside) & ~outside::viewport) == 0) {
    emit_line(from, to, id_of(primitive, false));
    return;
  }
  const Clipped line = clip_line(job_, indices[0], indices[1]);
  if (line.count == 2) {
    emit_line(line.vertices[0], line.vertices[1], id_of(primitive, false));
  } else {
    ++stats_.frustum_culled;
  }
}

void Assembler::emit_line(const ScreenVertex& from, const ScreenVertex& to, int32_t id) {
  if (from.x == to.x && from.y == to.y) return;
  if (draw_.outline == Outline::stepped_line) {
    emit(from, to, to, id);
    return;
  }
  // A rectangle. A smooth line's coverage fades over half a pixel more on every side.
  const DVec2 along = glm::normalize(DVec2(to.x - from.x, to.y - from.y));
  const double fade = draw_.smooth ? 0.5 : 0;
  const DVec2 across = DVec2(-along.y, along.x) * (draw_.state->line_width / 2 + fade);
  const auto moved = [](ScreenVertex vertex, DVec2 pixels) {
    vertex.x += to_subpixels(pixels.x);
    vertex.y += to_subpixels(pixels.y);
    return vertex;
  };
  const ScreenVertex corners[4] = {moved(from, -across - along * fade), moved(to, -across + along * fade),
                                   moved(to, across + along * fade), moved(from, across - along * fade)};
  for (int i = 1; i <= 2; ++i) {
    if (doubled_area(corners[0], corners[i], corners[i + 1]) > 0)
      emit(corners[0], corners[i], corners[i + 1], id);
  }
}

void Assembler::add_point(size_t primitive) {
  const uint32_t vertex = draw_.mesh->indices[primitive];
  if (job_.vertices[vertex].outside != 0) ++stats_.frustum_culled;
  emit_point(vertex, id_of(primitive, false));
}

void Assembler::emit_point(uint32_t vertex, int32_t id) {
  ScreenVertex center = job_.vertices[vertex];
  if (center.outside != 0) return;
  float size = (draw_.mesh->sizes.empty() ? draw_.state->point_size : draw_.mesh->sizes[vertex]) *
               draw_.pixels_per_size;
  if (draw_.state->point_units == PointUnits::world) size /= window_position(draw_, vertex).w;
  size = size > 0 ? std::min(size, max_point_or_line_size) : 0;

  if (draw_.smooth) {
    size += 1;
  } else if (!multisampled_) {
    // An odd size centres on the pixel that holds the point, and an even one on the nearest pixel corner.
    size = std::max(1.0F, std::floor(size + 0.5F));
    const int half_if_even = static_cast<int>(size) % 2 == 0 ? subpixels / 2 : 0;
    for (int32_t* at : {&center.x, &center.y})
      *at = ((*at + half_if_even) & -subpixels) + subpixels / 2 - half_if_even;
  }
  const int32_t radius = to_subpixels(size / 2);
  const ScreenVertex high{center.x + radius, center.y + radius, center.z, 0};
  emit({center.x - radius, center.y - radius, center.z, 0}, high, high, id);
}

}  // namespace rastr
