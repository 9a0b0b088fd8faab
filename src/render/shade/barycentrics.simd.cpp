#include "render/shade/interpolate.h"

HWY_BEFORE_NAMESPACE();
namespace rastr::RASTR_SIMD {
namespace {

// A corner in homogeneous window space: x and y, with w in z's place.
using WindowCorner = Float3;

// Three barycentrics that do not yet sum to 1, and their change for each pixel.
struct RawBarycentrics {
  Float3 at, per_x, per_y;
};

// Lists the primitive of each run of fragments with one id, in `entries`. Returns how many there are.
int list_primitives(const Fragments& fragments, IntLaneArray& entries, Interpolants& out) {
  const Int lane_before = max(lane_numbers() - 1, splat_int(0));
  const Mask first_lane = first_lanes(1);
  int listed = 0;
  int32_t last = -1;
  for (int i = 0, count = fragments.count; i < count; i += lanes) {
    const Int id = fragments.ids.at(i);
    const Mask starts = !equal(id, spread(id, lane_before));
    listed -= fragments.ids.values[i] == last ? 1 : 0;
    out.first_entries[static_cast<unsigned>(i) / lanes] = listed;
    out.entry_offsets.set(i, prefix_sums(where(starts, splat_int(1))));
    listed += pack(id, starts | first_lane, entries.values + listed);
    last = fragments.ids.values[i + lanes - 1];
  }
  entries.set(listed, splat_int(last));
  return listed;
}

// `ids` has one for each entry of the list.
void find_vertices(const Draw& draw, const IntLaneArray& ids, Interpolants& out) {
  const Mesh& mesh = *draw.mesh;
  const uint32_t* indices = mesh.indices.data();
  const auto corners = static_cast<int32_t>(mesh.corners());
  const bool outlines = draw.outlines_triangles();
  const int count = out.primitive_count;
  IntLaneArray firsts;  // each primitive's first index; as an unsigned number it always fits
  for (int i = 0; i < count; i += lanes)
    firsts.set(i, (outlines ? shift_right<3>(ids.at(i)) : shift_right<1>(ids.at(i))) * corners);
  for (int i = 0; i < count; i += lanes) {
    const Int id = ids.at(i);
    Quads index = count == 1 ? splat_quad(indices + static_cast<uint32_t>(firsts.values[0]))
                             : load_quads(indices, firsts.values + i);
    if (outlines) {  // the primitive's own corner comes first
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
  const Vec3* positions = mesh.positions.data();
  for (int i = 0; i < count; i += lanes) {
#pragma GCC unroll 3
    for (int k = 0; k < 3; ++k) out.positions[k].set(i, xyz_of(out.fetch(positions, k, i)));
  }
}

void find_primitives(const Draw& draw, const Fragments& fragments, Interpolants& out) {
  const int count = fragments.count;
  const Int first = splat_int(fragments.ids.values[0]);
  Int differences = splat_int(0);
  for (int i = 0; i < count; i += lanes) differences = differences | (fragments.ids.at(i) ^ first);
  out.has_back_faces = !all(is_zero((differences | first) & 1));
  if (all(is_zero(differences))) {
    out.sharing = Interpolants::Sharing::all;
    out.primitive_count = 1;
    find_vertices(draw, fragments.ids, out);
    return;
  }
  IntLaneArray entries;
  const int listed = list_primitives(fragments, entries, out);
  // Handing a primitive's values to its fragments costs about a quarter of working them out.
  const bool shares = 4 * listed < 3 * count;
  out.sharing = shares ? Interpolants::Sharing::neighbours : Interpolants::Sharing::none;
  out.primitive_count = shares ? listed : count;
  find_vertices(draw, shares ? entries : fragments.ids, out);
}

HWY_INLINE WindowCorner window_corner(const Interpolants& in, const Mat4& m, int corner, int entry) {
  const Float3 p = in.positions[corner].at(entry);
  const Buffer<float>& homogeneous = in.draw->mesh->w;
  if (homogeneous.empty())
    return {row_times_point(m, 0, p), row_times_point(m, 1, p), row_times_point(m, 3, p)};
  const Float w = as_float(in.fetch(homogeneous.data(), corner, entry).a);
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

struct WindowCorners {
  WindowCorner first, second, third;
};

// The first two extras are the changes of a triangle's barycentrics along x and y. The third is a point's
// size.
template <size_t Extras>
using WindowPrimitive = PrimitiveValues<Extras, WindowCorners>;

template <size_t Extras>
HWY_INLINE WindowPrimitive<Extras> window_primitive(const Interpolants& in, int entry) {
  const Draw& draw = *in.draw;
  const WindowCorner p = window_corner(in, draw.window_from_mesh, 0, entry);
  const WindowCorner q = window_corner(in, draw.window_from_mesh, 1, entry);
  const WindowCorner r = window_corner(in, draw.window_from_mesh, 2, entry);
  WindowPrimitive<Extras> values{{p, q, r}};
  if constexpr (Extras >= 2) {
    const Float3 w{p.z, q.z, r.z};
    values.extras[0] = cross({p.y, q.y, r.y}, w);
    values.extras[1] = cross(w, {p.x, q.x, r.x});
  }
  if constexpr (Extras == 3) {
    const Buffer<float>& sizes = draw.mesh->sizes;
    values.extras[2] = all_three(draw.drawn_as != Primitive::points || sizes.empty()
                                     ? splat(draw.state->point_size)
                                     : as_float(in.fetch(sizes.data(), 0, entry).a));
  }
  return values;
}

struct CornersAround {
  WindowCorner q[3];
};

HWY_INLINE CornersAround corners_around(const WindowCorners& window, const Fragments& fragments, int i) {
  const Float x = fragments.x.at(i);
  const Float y = fragments.y.at(i);
  return {{from_fragment(window.first, x, y), from_fragment(window.second, x, y),
           from_fragment(window.third, x, y)}};
}

// The usual case: filled triangles in perspective.
template <bool WithChanges>
void find_triangle_barycentrics(const Fragments& fragments, float spacing, Interpolants& out) {
  constexpr size_t extras = WithChanges ? 2 : 0;
  out.for_each_vector(
      [&](int entry) RASTR_INLINE { return window_primitive<extras>(out, entry); },
      [&](int i, const WindowPrimitive<extras>& triangle) RASTR_INLINE {
        const Float3 at = triangle_barycentrics(corners_around(triangle.corners, fragments, i).q);
        if constexpr (WithChanges) {
          store_barycentrics({at, triangle.extras[0], triangle.extras[1]}, spacing, true, i, out);
        } else {
          store_barycentrics({at, at, at}, spacing, false, i, out);
        }
      });
}

void find_any_barycentrics(const Fragments& fragments, bool affine, float spacing, Interpolants& out) {
  const Draw& draw = *out.draw;
  const auto locate = [&](int i, const WindowPrimitive<3>& primitive) HWY_ATTR {
    const CornersAround around = corners_around(primitive.corners, fragments, i);
    const WindowCorner(&q)[3] = around.q;
    RawBarycentrics raw{triangle_barycentrics(q), primitive.extras[0], primitive.extras[1]};
    if (draw.drawn_as == Primitive::lines) {
      // An edge that clipping made runs across its triangle.
      const Mask cut = splat_mask(draw.outlines_triangles()) & equal(fragments.ids.at(i) & 6, splat_int(6));
      const RawBarycentrics line = line_barycentrics(q);
      raw = {select(cut, raw.at, line.at), select(cut, raw.per_x, line.per_x),
             select(cut, raw.per_y, line.per_y)};
      if (draw.smooth) out.coverage.set(i, select(cut, splat(1), line_coverage(q, draw.state->line_width)));
    } else if (draw.drawn_as == Primitive::points) {
      raw = {splat(Vec3(1, 0, 0)), splat(Vec3(0)), splat(Vec3(0))};
      if (draw.smooth) out.coverage.set(i, point_coverage(draw, q[0], primitive.extras[2].x));
    }
    if (affine) {
      const Float3 w{q[0].z, q[1].z, q[2].z};
      raw = {raw.at * w, raw.per_x * w, raw.per_y * w};
    }
    store_barycentrics(raw, spacing, draw.surface->has_maps, i, out);
  };
  out.for_each_vector([&](int entry) RASTR_INLINE { return window_primitive<3>(out, entry); }, locate);
}

}  // namespace

void locate_fragments(const Draw& draw, const Fragments& fragments, Interpolation interpolation,
                      float spacing, Interpolants& out) {
  out.draw = &draw;
  out.count = fragments.count;
  find_primitives(draw, fragments, out);
  if (draw.drawn_as != Primitive::triangles || interpolation != Interpolation::perspective) {
    find_any_barycentrics(fragments, interpolation == Interpolation::affine, spacing, out);
  } else if (draw.surface->has_maps) {
    find_triangle_barycentrics<true>(fragments, spacing, out);
  } else {
    find_triangle_barycentrics<false>(fragments, spacing, out);
  }
}

}  // namespace rastr::RASTR_SIMD
HWY_AFTER_NAMESPACE();
