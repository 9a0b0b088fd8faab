#include "render/geometry/sieve.h"

#include "render/simd/entry_points.h"
#include "render/simd/quads.h"

HWY_BEFORE_NAMESPACE();
namespace rastr::RASTR_SIMD {
namespace {

// A triangle in each lane. A corner's words are a ScreenVertex's: x, y, z, outside.
struct Triangles {
  Quads p, q, r;

  HWY_INLINE Int min_x() const { return min(min(p.a, q.a), r.a); }
  HWY_INLINE Int max_x() const { return max(max(p.a, q.a), r.a); }
  HWY_INLINE Int min_y() const { return min(min(p.b, q.b), r.b); }
  HWY_INLINE Int max_y() const { return max(max(p.b, q.b), r.b); }
  // It wraps round unless the triangle is small.
  HWY_INLINE Int doubled_area() const { return (q.a - p.a) * (r.b - p.b) - (r.a - p.a) * (q.b - p.b); }
};

template <class IndicesOf>
HWY_INLINE Triangles load_triangles(const ScreenVertex* vertices, const IndicesOf& indices_of) {
  const auto corner = [&](int k) HWY_ATTR {
    return load_quads([&](int lane) HWY_ATTR { return vertices + indices_of(lane)[k]; });
  };
  return {corner(0), corner(1), corner(2)};
}

// The first pixel whose sample at `offset` lies at or after `position`, and the last at or before it.
HWY_INLINE Int first_pixel(Int position, int offset, int least) {
  return max(shift_right<subpixel_bits>(position + (subpixels - 1 - offset)), splat_int(least));
}

HWY_INLINE Int last_pixel(Int position, int offset, int end) {
  return min(shift_right<subpixel_bits>(position - offset), splat_int(end - 1));
}

// An edge function that is at least 0 inside, from the first corner: see raster/triangle.h for the rule.
struct Edges {
  Int per_x, per_y, at_origin;

  HWY_INLINE Int at(Int dx, Int dy) const { return at_origin + per_x * dx + per_y * dy; }
};

HWY_INLINE Edges edge_between(const Quads& from, const Quads& to, const Quads& origin, Mask reversed) {
  const Int per_x = select(reversed, to.b - from.b, from.b - to.b);
  const Int per_y = select(reversed, from.a - to.a, to.a - from.a);
  const Mask exclusive = is_negative(select(is_zero(per_x), per_y, per_x));
  return {per_x, per_y, per_x * (origin.a - from.a) + per_y * (origin.b - from.b) + to_int(exclusive)};
}

// Tests the few samples that can lie in each tiny triangle: up to 2 x 2 pixels' with one sample a pixel, and
// one of each of the pattern's otherwise.
void emit_dots(const SieveJob& job, const int32_t* tiny, Mask active) {
  const Draw& draw = *job.draw;
  const uint32_t* indices = &draw.mesh->indices[3 * job.first];
  const Triangles t =
      load_triangles(job.vertices, [&](int lane) HWY_ATTR { return indices + 3 * tiny[lane]; });
  const Int area = t.doubled_area();
  const Mask reversed = is_negative(area);
  const Edges edges[3] = {edge_between(t.p, t.q, t.p, reversed), edge_between(t.q, t.r, t.p, reversed),
                          edge_between(t.r, t.p, t.p, reversed)};

  // As triangle_depth_plane() has it.
  const Float inverse_area = 1.0F / to_float(area);
  const Float z0 = as_float(t.p.c);
  const Float z1 = as_float(t.q.c) - z0;
  const Float z2 = as_float(t.r.c) - z0;
  const Float z_per_x = (z1 * to_float(t.r.b - t.p.b) - z2 * to_float(t.q.b - t.p.b)) * inverse_area;
  const Float z_per_y = (z2 * to_float(t.q.a - t.p.a) - z1 * to_float(t.r.a - t.p.a)) * inverse_area;
  const Int id = shift_left<1>(load(tiny)) + static_cast<int32_t>(draw.first_id + 2 * job.first) -
                 to_int(draw.clockwise ? !reversed : reversed);

  const int samples = job.grid->samples();
  const int candidates = samples == 1 ? 4 : samples;
  const SpanSamples offsets = job.grid->span(0, 0);
  DotList& dots = *job.dots;
  dots.make_room((candidates + 1) * lanes);
  size_t count = dots.count;
  for (int candidate = 0; candidate < candidates; ++candidate) {
    const int sample = samples == 1 ? 0 : candidate;
    const int step = candidate - sample;
    const Int x = first_pixel(t.min_x(), offsets.x[sample], draw.scissor.x) + (step & 1);
    const Int y = first_pixel(t.min_y(), offsets.y[sample], draw.scissor.y) + (step >> 1);
    const Int dx = shift_left<subpixel_bits>(x) + offsets.x[sample] - t.p.a;
    const Int dy = shift_left<subpixel_bits>(y) + offsets.y[sample] - t.p.b;
    const Mask in_scissor =
        less(x, splat_int(draw.scissor.x_end())) & less(y, splat_int(draw.scissor.y_end()));
    const Mask covered = but_not(
        active & in_scissor, is_negative(edges[0].at(dx, dy) | edges[1].at(dx, dy) | edges[2].at(dx, dy)));
    pack(y, covered, &dots.y[count]);
    pack(x * samples + sample, covered, &dots.sample[count]);
    pack(as_int((z0 + z_per_y * to_float(dy)) + z_per_x * to_float(dx)), covered, &dots.z_bits[count]);
    pack(id, covered, &dots.id[count]);
    count += count_of(covered);
  }
  dots.count = count;
}

}  // namespace

void sift_triangles(const SieveJob& job, Sifted& sifted) {
  const Draw& draw = *job.draw;
  const Rect scissor = draw.scissor;
  const int min_offset = job.grid->min_offset();
  const int max_offset = job.grid->max_offset();
  const bool one_sample = job.grid->samples() == 1;
  const Mask culls = splat_mask(draw.state->cull != Cull::none);
  const bool culls_negative_area = (draw.state->cull == Cull::back) != draw.clockwise;
  const Mask makes_dots = splat_mask(job.dots != nullptr);

  int32_t tiny[SieveJob::block + lanes];
  int tiny_count = 0;
  int kept_count = 0;
  int outside_count = 0;
  int back_face_count = 0;
  for (int i = 0; i < job.count; i += lanes) {
    const uint32_t* indices = &draw.mesh->indices[3 * (job.first + i)];
    uint32_t tail[3 * lanes];
    if (i + lanes > job.count) {
      std::fill(std::copy_n(indices, 3 * (job.count - i), tail), tail + 3 * lanes, 0);
      indices = tail;
    }
    const Triangles t = load_triangles(job.vertices, [=](int lane) HWY_ATTR { return indices + 3 * lane; });

    const Mask active = first_lanes(job.count - i);
    const Mask in_view = active & is_zero(t.p.d & t.q.d & t.r.d);
    const Int extent = max(t.max_x() - t.min_x(), t.max_y() - t.min_y());
    const Mask simple = in_view & is_zero((t.p.d | t.q.d | t.r.d) & ~outside::viewport) &
                        less(extent, splat_int(small_extent));
    const Int area = t.doubled_area();
    const Mask back_face =
        simple & culls & (culls_negative_area ? is_negative(area) : less(splat_int(0), area));
    const Int more_columns =
        last_pixel(t.max_x(), min_offset, scissor.x_end()) - first_pixel(t.min_x(), max_offset, scissor.x);
    const Int more_rows =
        last_pixel(t.max_y(), min_offset, scissor.y_end()) - first_pixel(t.min_y(), max_offset, scissor.y);
    const Mask dropped = back_face | (simple & (is_zero(area) | is_negative(more_columns | more_rows)));
    const Mask few_samples =
        one_sample ? less(max(more_columns, more_rows), splat_int(2)) : less(extent, splat_int(subpixels));
    const Mask dotted = but_not(simple & makes_dots & few_samples, dropped);
    const Mask kept = but_not(in_view, dropped | dotted);

    pack(lane_numbers() + i, kept, &sifted.kept[kept_count]);
    pack(lane_numbers() + i, dotted, tiny + tiny_count);
    kept_count += count_of(kept);
    tiny_count += count_of(dotted);
    outside_count += count_of(but_not(active, in_view));
    back_face_count += count_of(back_face);
  }
  sifted.kept_count = kept_count;
  sifted.outside_count = outside_count;
  sifted.back_face_count = back_face_count;

  store(splat_int(0), tiny + tiny_count);
  for (int i = 0; i < tiny_count; i += lanes) emit_dots(job, tiny + i, first_lanes(tiny_count - i));
}

}  // namespace rastr::RASTR_SIMD
HWY_AFTER_NAMESPACE();
