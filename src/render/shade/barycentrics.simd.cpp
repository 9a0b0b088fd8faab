#include "render/shade/interpolate.h"

HWY_BEFORE_NAMESPACE();
namespace rastr::RASTR_SIMD {
namespace {

// A corner in homogeneous window space: x and y, with w in z's place.
using WindowCorner = Float3;

struct WindowPrimitive {
  WindowCorner corners[3];
  Float3 per_x, per_y;  // of a triangle's three barycentrics
};

// Three barycentrics that do not yet sum to 1, and their change for each pixel.
struct RawBarycentrics {
  Float3 at, per_x, per_y;
};

void find_vertices(const Draw& draw, const Fragments& fragments, Interpolants& out) {
  const Mesh& mesh = *draw.mesh;
  const auto corners = static_cast<int32_t>(mesh.corners());
  const int id_shift = draw.outlines_triangles() ? 3 : 1;
  int groups = 0;
  for (int i = 0; i < fragments.count; i += lanes) {
    const Int id = fragments.ids.at(i);
    if (i > 0 && all(equal(id, fragments.ids.at(i - lanes)))) {
      out.groups[groups - 1].end = i + lanes;
      continue;
    }
    const bool one_primitive = all(equal(id, splat_int(fragments.ids.values[i])));
    out.groups[groups++] = {i, i + lanes, one_primitive};

    const auto indices_of = [&](int lane) RASTR_INLINE {
      return mesh.indices.data() + static_cast<size_t>(fragments.ids.values[i + lane] >> id_shift) * corners;
    };
    Quads index = one_primitive ? splat_quad(indices_of(0)) : load_quads(indices_of);
    if (draw.outlines_triangles()) {  // the primitive's own corner comes first
      const Mask one = equal(id & 6, splat_int(2));
      const Mask two = equal(id & 6, splat_int(4));
      const auto turned = [&](Int a, Int b, Int c) RASTR_INLINE { return select(one, b, select(two, c, a)); };
      index = {turned(index.a, index.b, index.c), turned(index.b, index.c, index.a),
               turned(index.c, index.a, index.b), index.d};
    }
    out.vertices[0].set(i, index.a);
    out.vertices[1].set(i, corners > 1 ? index.b : index.a);
    out.vertices[2].set(i, corners > 2 ? index.c : corners > 1 ? index.b : index.a);
  }
  out.group_count = groups;
}

HWY_INLINE WindowCorner window_corner(const Draw& draw, const Quads& quads, const int32_t* vertices) {
  const Mat4& m = draw.window_from_mesh;
  const Float3 p = xyz_of(quads);
  if (draw.mesh->w.empty())
    return {row_times_point(m, 0, p), row_times_point(m, 1, p), row_times_point(m, 3, p)};
  const Float w = as_float(load_quads(draw.mesh->w.data(), vertices).a);
  return {row_times_point(m, 0, p, w), row_times_point(m, 1, p, w), row_times_point(m, 3, p, w)};
}

// The corner with the fragment as the origin, which keeps a tiny triangle's precision.
HWY_INLINE WindowCorner from_fragment(const WindowCorner& corner, Float x, Float y) {
  return {corner.x - x * corner.z, corner.y - y * corner.z, corner.z};
}

HWY_INLINE Float cross_xy(const WindowCorner& a, const WindowCorner& b) {
  return a.x * b.y - a.y * b.x;
}

// 2D homogeneous rasterisation (Olano and Greer, 1997).
// The mix of the corners that lands on the fragment has x = y = 0 seen from it, so the barycentrics are the
// cross product of the corners' x and y. They are perspective-correct, and hold for corners behind the eye.
HWY_INLINE Float3 triangle_barycentrics(const WindowCorner (&q)[3]) {
  return {cross_xy(q[1], q[2]), cross_xy(q[2], q[0]), cross_xy(q[0], q[1])};
}

// The line's direction on the screen, times both w.
HWY_INLINE Float3 line_direction(const WindowCorner (&q)[3]) {
  return {q[1].x * q[0].z - q[0].x * q[1].z, q[1].y * q[0].z - q[0].y * q[1].z, splat(0)};
}

// The point of the line that is nearest the fragment on the screen.
HWY_INLINE RawBarycentrics line_barycentrics(const WindowCorner (&q)[3]) {
  const Float3 along = line_direction(q);
  const Float zero = splat(0);
  return {{max(dot(q[1], along), zero), max(-dot(q[0], along), zero), zero},
          {-q[1].z * along.x, q[0].z * along.x, zero},
          {-q[1].z * along.y, q[0].z * along.y, zero}};
}

HWY_INLINE Float line_coverage(const WindowCorner (&q)[3], float width) {
  const Float3 along = line_direction(q);
  const Float scale = inverse_length(dot(along, along));
  const Float across = min(saturate((width + 1) / 2 - abs(cross_xy(q[0], q[1])) * scale), splat(width));
  const auto inside_end = [&](const WindowCorner& end, float sign) RASTR_INLINE {
    return select(is_positive(end.z), saturate(dot(end, along) * scale / end.z * sign + 0.5F), splat(1));
  };
  return across * saturate(inside_end(q[0], -1) + inside_end(q[1], 1) - 1);
}

HWY_INLINE Float point_coverage(const Draw& draw, const WindowCorner& center, Float size) {
  size = size * draw.pixels_per_size;
  if (draw.state->point_units == PointUnits::world) size = size / center.z;
  size = min(size, splat(max_point_or_line_size));
  const Float distance = sqrt(center.x * center.x + center.y * center.y) / center.z;
  return min(saturate((size + 1) * 0.5F - distance), size * size);
}

HWY_INLINE void store_barycentrics(const RawBarycentrics& raw, float spacing, bool with_changes, int i,
                                   Interpolants& out) {
  const Float sum = raw.at.x + raw.at.y + raw.at.z;
  const Mask defined = less(splat(1e-30F), abs(sum)) & less(abs(sum), splat(1e30F));
  const Float inverse = where(defined, 1.0F / sum);
  const Float second = where(defined, raw.at.y * inverse);
  const Float third = where(defined, raw.at.z * inverse);
  out.barycentrics.second.set(i, second);
  out.barycentrics.third.set(i, third);
  if (!with_changes) return;
  const auto store_change = [&](const Float3& change, Barycentrics& to) RASTR_INLINE {
    const Float total = change.x + change.y + change.z;
    to.second.set(i, (change.y - second * total) * (inverse * spacing));
    to.third.set(i, (change.z - third * total) * (inverse * spacing));
  };
  store_change(raw.per_x, out.per_x);
  store_change(raw.per_y, out.per_y);
}

// With Filled, the usual case has a loop of its own.
template <bool Filled>
void find_barycentrics(const Draw& draw, const Fragments& fragments, bool affine, float spacing,
                       Interpolants& out) {
  const bool with_changes = draw.surface->has_maps;
  int fetched = 0;
  const auto prepare = [&](const Quads& a, const Quads& b, const Quads& c, int i) RASTR_INLINE {
    fetched = i;
    const WindowCorner p = window_corner(draw, a, out.vertices[0].values + i);
    const WindowCorner q = window_corner(draw, b, out.vertices[1].values + i);
    const WindowCorner r = window_corner(draw, c, out.vertices[2].values + i);
    const Float3 w{p.z, q.z, r.z};
    return WindowPrimitive{{p, q, r}, cross({p.y, q.y, r.y}, w), cross(w, {p.x, q.x, r.x})};
  };
  out.for_each_vector(
      draw.mesh->positions.data(), prepare, [&](int i, const WindowPrimitive& primitive) RASTR_INLINE {
        const Float x = fragments.x.at(i);
        const Float y = fragments.y.at(i);
        const WindowCorner q[3] = {from_fragment(primitive.corners[0], x, y),
                                   from_fragment(primitive.corners[1], x, y),
                                   from_fragment(primitive.corners[2], x, y)};
        RawBarycentrics raw{triangle_barycentrics(q), primitive.per_x, primitive.per_y};
        if (!Filled && draw.drawn_as == Primitive::lines) {
          // An edge that clipping made runs across its triangle.
          const Mask cut =
              splat_mask(draw.outlines_triangles()) & equal(fragments.ids.at(i) & 6, splat_int(6));
          const RawBarycentrics line = line_barycentrics(q);
          raw = {select(cut, raw.at, line.at), select(cut, raw.per_x, line.per_x),
                 select(cut, raw.per_y, line.per_y)};
          if (draw.smooth)
            out.coverage.set(i, select(cut, splat(1), line_coverage(q, draw.state->line_width)));
        } else if (!Filled && draw.drawn_as == Primitive::points) {
          raw = {splat(Vec3(1, 0, 0)), splat(Vec3(0)), splat(Vec3(0))};
          if (draw.smooth) {
            const Buffer<float>& sizes = draw.mesh->sizes;
            const Float size = sizes.empty()
                                   ? splat(draw.state->point_size)
                                   : as_float(load_quads(sizes.data(), out.vertices[0].values + fetched).a);
            out.coverage.set(i, point_coverage(draw, q[0], size));
          }
        }
        if (!Filled && affine) {
          const Float3 w{q[0].z, q[1].z, q[2].z};
          raw = {raw.at * w, raw.per_x * w, raw.per_y * w};
        }
        store_barycentrics(raw, spacing, with_changes, i, out);
      });
}

}  // namespace

void locate_fragments(const Draw& draw, const Fragments& fragments, Interpolation interpolation,
                      float spacing, Interpolants& out) {
  out.draw = &draw;
  out.count = fragments.count;
  find_vertices(draw, fragments, out);
  if (draw.drawn_as == Primitive::triangles && interpolation == Interpolation::perspective) {
    find_barycentrics<true>(draw, fragments, false, spacing, out);
  } else {
    find_barycentrics<false>(draw, fragments, interpolation == Interpolation::affine, spacing, out);
  }
}

}  // namespace rastr::RASTR_SIMD
HWY_AFTER_NAMESPACE();
