#include "render/geometry/culling.h"

#include "render/data/triangle_lanes.h"
#include "render/simd/entry_points.h"

HWY_BEFORE_NAMESPACE();
namespace rastr::RASTR_SIMD {
namespace {

// A corner's words are a ScreenVertex's: x, y, z, outside.
template <class IndicesOf>
HWY_INLINE Triangles load_triangles(const ScreenVertex* vertices, const IndicesOf& indices_of) {
  const auto corner = [&](int k) RASTR_INLINE {
    return load_quads([&](int lane) RASTR_INLINE { return vertices + indices_of(lane)[k]; });
  };
  return {corner(0), corner(1), corner(2)};
}

HWY_INLINE Triangles load_listed(const CullJob& job, const int32_t* listed) {
  const uint32_t* indices = &job.draw->mesh->indices[3 * job.first];
  return load_triangles(job.vertices, [&](int lane) RASTR_INLINE { return indices + 3 * listed[lane]; });
}

HWY_INLINE Int ids_of(const CullJob& job, const int32_t* listed, Mask reversed) {
  return shift_left<1>(load(listed)) + static_cast<int32_t>(job.draw->first_id + 2 * job.first) -
         to_int(job.draw->clockwise ? !reversed : reversed);
}

// What Assembler::add_triangle() does, for triangles that need no clipping.
void emit_primitives(const CullJob& job, const int32_t* listed, int count) {
  const Triangles given = load_listed(job, listed);
  const Mask reversed = is_negative(given.doubled_area());
  const Triangles t = given.turned_over(reversed);
  const PixelBoxes boxes = pixel_boxes(t, *job.grid, job.draw->scissor);

  alignas(64) std::array<int32_t, 4> quads[3][lanes];
  store_quads({t.p.a, t.q.a, t.r.a, ids_of(job, listed, reversed)}, quads[0]);
  store_quads({t.p.b, t.q.b, t.r.b, splat_int(static_cast<int32_t>(job.draw_index))}, quads[1]);
  store_quads({t.p.c, t.q.c, t.r.c, as_int(splat(0))}, quads[2]);
  PrimitiveList& list = *job.primitives;
  list.make_room(lanes);
  store_quads({boxes.x, boxes.y, boxes.width, boxes.height}, &list.boxes[list.count]);
  auto* to = reinterpret_cast<char*>(&list.primitives[list.count]);
  for (int lane = 0; lane < lanes; ++lane) {
    for (int part = 0; part < 3; ++part, to += 16) std::memcpy(to, &quads[part][lane], 16);
  }
  list.count += count;
}

// Tests the few samples that can lie in each tiny triangle: up to 2 x 2 pixels' with one sample a pixel, and
// one of each of the pattern's otherwise.
void emit_micro_samples(const CullJob& job, const int32_t* tiny, Mask active) {
  const Draw& draw = *job.draw;
  const Triangles given = load_listed(job, tiny);
  const Mask reversed = is_negative(given.doubled_area());
  const Triangles t = given.turned_over(reversed);
  const Edges edges[3] = {t.edge(t.p, t.q), t.edge(t.q, t.r), t.edge(t.r, t.p)};
  const DepthPlanes depth = t.depth_planes();
  const Int id = ids_of(job, tiny, reversed);

  const int samples = job.grid->samples();
  const int candidates = samples == 1 ? 4 : samples;
  const SpanSamples offsets = job.grid->span(0, 0);
  MicroSampleList& micro_samples = *job.micro_samples;
  micro_samples.make_room((candidates + 1) * lanes);
  size_t count = micro_samples.count;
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
    pack(y, covered, &micro_samples.y[count]);
    pack(x * samples + sample, covered, &micro_samples.sample[count]);
    pack(as_int((depth.z + depth.per_y * to_float(dy)) + depth.per_x * to_float(dx)), covered,
         &micro_samples.z_bits[count]);
    pack(id, covered, &micro_samples.id[count]);
    count += count_of(covered);
  }
  micro_samples.count = count;
}

}  // namespace

void cull_triangles(const CullJob& job, CullResult& result) {
  const Draw& draw = *job.draw;
  const Rect scissor = draw.scissor;
  const SampleGrid& grid = *job.grid;
  const bool one_sample = job.grid->samples() == 1;
  const Mask culls = splat_mask(draw.cull != Cull::none);
  const bool culls_negative_area = (draw.cull == Cull::back) != draw.clockwise;
  const Mask makes_micro_samples = splat_mask(job.micro_samples != nullptr);

  int32_t tiny[CullJob::block + lanes];
  int tiny_count = 0;
  int kept_count = 0;
  int outside_count = 0;
  int back_face_count = 0;
  Mask any_hard = splat_mask(!draw.depth.identity);
  for (int i = 0; i < job.count; i += lanes) {
    const uint32_t* indices = &draw.mesh->indices[3 * (job.first + i)];
    uint32_t tail[3 * lanes];
    if (i + lanes > job.count) {
      std::fill(std::copy_n(indices, 3 * (job.count - i), tail), tail + 3 * lanes, 0);
      indices = tail;
    }
    const Triangles t =
        load_triangles(job.vertices, [=](int lane) RASTR_INLINE { return indices + 3 * lane; });

    const Mask active = first_lanes(job.count - i);
    const Mask in_view = active & is_zero(t.p.d & t.q.d & t.r.d);
    const Int extent = t.extent();
    const Mask simple = in_view & is_zero((t.p.d | t.q.d | t.r.d) & ~outside::viewport) &
                        less(extent, splat_int(small_extent));
    const Int area = t.doubled_area();
    const Mask back_face =
        simple & culls & (culls_negative_area ? is_negative(area) : less(splat_int(0), area));
    const PixelBoxes boxes = pixel_boxes(t, grid, scissor);
    const Mask dropped =
        back_face | (simple & (is_zero(area) | less(min(boxes.width, boxes.height), splat_int(1))));
    const Mask few_samples =
        one_sample ? less(max(boxes.width, boxes.height), splat_int(3)) : less(extent, splat_int(subpixels));
    const Mask is_micro = but_not(simple & makes_micro_samples & few_samples, dropped);
    const Mask kept = but_not(in_view, dropped | is_micro);

    pack(lane_numbers() + i, kept, &result.kept[kept_count]);
    pack(lane_numbers() + i, is_micro, tiny + tiny_count);
    kept_count += count_of(kept);
    tiny_count += count_of(is_micro);
    outside_count += count_of(but_not(active, in_view));
    back_face_count += count_of(back_face);
    any_hard = any_hard | but_not(kept, simple);
  }
  result.kept_count = any(any_hard) ? kept_count : 0;
  result.outside_count = outside_count;
  result.back_face_count = back_face_count;

  store(splat_int(0), &result.kept[kept_count]);
  for (int i = result.kept_count; i < kept_count; i += lanes)
    emit_primitives(job, &result.kept[i], std::min(lanes, kept_count - i));
  store(splat_int(0), tiny + tiny_count);
  for (int i = 0; i < tiny_count; i += lanes) emit_micro_samples(job, tiny + i, first_lanes(tiny_count - i));
}

}  // namespace rastr::RASTR_SIMD
HWY_AFTER_NAMESPACE();
