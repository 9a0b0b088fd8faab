#include "render/geometry/culling.h"

#include <algorithm>

#include "render/data/triangle_lanes.h"
#include "render/simd/entry_points.h"

HWY_BEFORE_NAMESPACE();
namespace rastr::RASTR_SIMD {
namespace {

// A block's corners, padded to whole vectors. Each is twice the vertex's index, since an address can scale a
// number by 8 and not by 16.
class BlockCorners {
 public:
  explicit BlockCorners(const CullJob& job) : vertices_(reinterpret_cast<const int64_t*>(job.vertices)) {
    static_assert(sizeof(ScreenVertex) == 2 * sizeof(int64_t));
    const auto* indices = reinterpret_cast<const int32_t*>(&job.draw->mesh->indices[3 * job.first]);
    const int count = 3 * job.count;
    for (int i = 0; i < count; i += lanes) store(shift_left<1>(load(indices + i)), doubled_ + i);
    for (int i = 0; i < 3 * lanes; i += lanes) store(splat_int(0), doubled_ + count + i);
  }

  // A corner's words are a ScreenVertex's: x, y, z, outside.
  template <class TriangleOf>
  HWY_INLINE Triangles load_triangles(const TriangleOf& triangle_of) const {
    const auto corner = [&](int k) RASTR_INLINE {
      return load_quads([&](int lane) RASTR_INLINE {
        return vertices_ + static_cast<uint32_t>(doubled_[3 * triangle_of(lane) + k]);
      });
    };
    return {corner(0), corner(1), corner(2)};
  }
  HWY_INLINE Triangles load_listed(const int32_t* listed) const {
    return load_triangles([=](int lane) RASTR_INLINE { return ptrdiff_t{listed[lane]}; });
  }

 private:
  const int64_t* vertices_;
  alignas(64) int32_t doubled_[3 * (CullJob::block + lanes)];
};

HWY_INLINE Int ids_of(const CullJob& job, const int32_t* listed, Mask reversed) {
  return shift_left<1>(load(listed)) + static_cast<int32_t>(job.draw->first_id + 2 * job.first) -
         to_int(job.draw->clockwise ? !reversed : reversed);
}

// What Assembler::add_triangle() does, for triangles that need no clipping.
void emit_primitives(const CullJob& job, const BlockCorners& corners, const int32_t* listed, int count) {
  const Triangles given = corners.load_listed(listed);
  const Mask reversed = is_negative(given.doubled_area());
  const Triangles t = given.turned_over(reversed);
  const PixelBoxes boxes = PixelBoxRule(*job.grid, job.draw->scissor)(t);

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

// Tests the few samples that can lie in each micro-triangle: one of each of the pattern's, in `Side` x `Side`
// pixels. The side is 2 only at one sample a pixel.
template <int Side>
void emit_micro_samples(const CullJob& job, const BlockCorners& corners, const int32_t* numbers, int listed) {
  const Rect scissor = job.draw->scissor;
  const int samples = job.grid->samples();
  const SpanSamples offsets = job.grid->span(0, 0);
  MicroSampleList& out = *job.micro_samples;
  out.make_room(static_cast<size_t>(listed) * samples * Side * Side + lanes);
  int32_t* const fields[4] = {out.y.data(), out.sample.data(), out.z_bits.data(), out.id.data()};
  size_t count = out.count;
  for (int i = 0; i < listed; i += lanes) {
    const Triangles given = corners.load_listed(numbers + i);
    const Mask reversed = is_negative(given.doubled_area());
    const Triangles t = given.turned_over(reversed);
    const Edges edges[3] = {t.edge(t.p, t.q), t.edge(t.q, t.r), t.edge(t.r, t.p)};
    const DepthPlanes depth = t.depth_planes();
    const Int id = ids_of(job, numbers + i, reversed);
    const Mask active = first_lanes(listed - i);
    for (int sample = 0; sample < samples; ++sample) {
      const Int left = first_pixel(t.min_x(), offsets.x[sample], scissor.x);
      const Int bottom = first_pixel(t.min_y(), offsets.y[sample], scissor.y);
#pragma GCC unroll 4
      for (int step = 0; step < Side * Side; ++step) {
        const Int x = left + (step & 1);
        const Int y = bottom + (step >> 1);
        const Int dx = shift_left<subpixel_bits>(x) + offsets.x[sample] - t.p.a;
        const Int dy = shift_left<subpixel_bits>(y) + offsets.y[sample] - t.p.b;
        const Mask in_scissor = less(x, splat_int(scissor.x_end())) & less(y, splat_int(scissor.y_end()));
        const Packer covered(
            but_not(active & in_scissor,
                    is_negative(edges[0].at(dx, dy) | edges[1].at(dx, dy) | edges[2].at(dx, dy))));
        covered.store(y, fields[0] + count);
        covered.store(x * samples + sample, fields[1] + count);
        covered.store(as_int((depth.z + depth.per_y * to_float(dy)) + depth.per_x * to_float(dx)),
                      fields[2] + count);
        covered.store(id, fields[3] + count);
        count += covered.count();
      }
    }
  }
  out.count = count;
}

// The outcome of culling a triangle. It is packed into one word with the triangle's number, from bit
// fate_shift up.
constexpr int fate_shift = 16;
enum Fate : int32_t { dropped, micro, micro_over_two_pixels, kept };

// Gives each triangle its Fate, and `result` its counts. Returns whether any kept triangle is large or needs
// clipping.
template <bool AllInside, bool OneSample>
bool classify(const CullJob& job, const BlockCorners& corners, CullResult& result, int32_t* fates) {
  const Draw& draw = *job.draw;
  const PixelBoxRule boxes_of(*job.grid, draw.scissor);
  const bool culls = draw.cull != Cull::none;
  const bool culls_negative_area = (draw.cull == Cull::back) != draw.clockwise;
  const Int min_area = splat_int(culls && culls_negative_area ? 0 : INT32_MIN);
  const Int max_area = splat_int(culls && !culls_negative_area ? 0 : INT32_MAX);
  const Int micro_limit = splat_int(job.micro_samples == nullptr ? 0 : OneSample ? 3 : subpixels);

  Int outside_counts = splat_int(0);
  Int back_face_counts = splat_int(0);
  Mask any_hard = splat_mask(!draw.depth.identity);
  Int numbers = lane_numbers();
  const int count = job.count;
  for (ptrdiff_t i = 0; i < count; i += lanes, numbers = numbers + lanes) {
    const Triangles t = corners.load_triangles([=](int lane) RASTR_INLINE { return i + lane; });
    const Mask active = less(numbers, splat_int(count));
    const Int extent = t.extent();
    Mask in_view = active;
    Mask simple = active & less(extent, splat_int(small_extent));
    if (!AllInside) {
      in_view = active & is_zero(t.p.d & t.q.d & t.r.d);
      simple = simple & in_view & is_zero((t.p.d | t.q.d | t.r.d) & ~outside::viewport);
      outside_counts = outside_counts - to_int(but_not(active, in_view));
    }
    const Int area = t.doubled_area();
    const Mask back_face = simple & (less(area, min_area) | less(max_area, area));
    const PixelBoxes boxes = boxes_of(t);
    const Mask is_dropped =
        back_face | (simple & (is_zero(area) | less(min(boxes.width, boxes.height), splat_int(1))));
    const Int size = OneSample ? max(boxes.width, boxes.height) : extent;
    const Mask is_micro = simple & less(size, micro_limit);
    // At one sample a pixel, a micro-triangle's size is its fate.
    const Int fate = select(is_micro, OneSample ? size : splat_int(micro), splat_int(kept));
    store(where(but_not(in_view, is_dropped), shift_left<fate_shift>(fate) + numbers), fates + i);
    back_face_counts = back_face_counts - to_int(back_face);
    any_hard = any_hard | but_not(in_view, simple);
  }
  result.outside_count = sum_of(outside_counts);
  result.back_face_count = sum_of(back_face_counts);
  return any(any_hard);
}

// Packing makes each step wait for the one before, so it has short loops of its own.
int remove_dropped(int32_t* fates, int count) {
  int32_t left[CullJob::block + lanes];
  int left_count = 0;
  for (int i = 0; i < count; i += lanes)
    left_count += pack(load(fates + i), !is_zero(load(fates + i)), left + left_count);
  store(splat_int(dropped), left + left_count);
  std::copy_n(left, left_count + lanes, fates);
  return left_count;
}

int list_by_fate(const int32_t* fates, int count, Fate wanted, int32_t* numbers) {
  int listed = 0;
  for (int i = 0; i < count; i += lanes) {
    const Int fate = load(fates + i);
    listed += pack(fate & ((1 << fate_shift) - 1), equal(shift_right<fate_shift>(fate), splat_int(wanted)),
                   numbers + listed);
  }
  store(splat_int(0), numbers + listed);
  return listed;
}

}  // namespace

void cull_triangles(const CullJob& job, CullResult& result) {
  const BlockCorners corners(job);
  int32_t fates[CullJob::block + lanes];
  const auto classify_block = job.grid->samples() == 1
                                  ? (job.all_inside ? classify<true, true> : classify<false, true>)
                                  : (job.all_inside ? classify<true, false> : classify<false, false>);
  const bool any_hard = classify_block(job, corners, result, fates);
  const int count = remove_dropped(fates, job.count);

  result.kept_count = list_by_fate(fates, count, kept, result.kept.data());
  if (!any_hard) {
    for (int i = 0; i < result.kept_count; i += lanes)
      emit_primitives(job, corners, &result.kept[i], std::min(lanes, result.kept_count - i));
    result.kept_count = 0;
  }
  if (job.micro_samples == nullptr) return;
  int32_t numbers[CullJob::block + lanes];
  emit_micro_samples<1>(job, corners, numbers, list_by_fate(fates, count, micro, numbers));
  if (job.grid->samples() == 1)
    emit_micro_samples<2>(job, corners, numbers, list_by_fate(fates, count, micro_over_two_pixels, numbers));
}

}  // namespace rastr::RASTR_SIMD
HWY_AFTER_NAMESPACE();
