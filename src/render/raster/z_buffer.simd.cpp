#include <bit>

#include "render/data/triangle_lanes.h"
#include "render/raster/large_triangle.h"
#include "render/raster/scan.h"
#include "render/raster/visibility_buffer.h"

HWY_BEFORE_NAMESPACE();
namespace rastr::RASTR_SIMD {
namespace {

// Sets up a vector of triangles at once, and then walks each one's box in columns of whole vectors. Aligned
// columns let a triangle read what its neighbour has just stored without waiting for the cache.
class SmallTriangles {
 public:
  SmallTriangles(const SampleGrid& grid, Band& band)
      : grid_(grid),
        band_(band),
        alignment_(
            std::has_single_bit(static_cast<unsigned>(band.samples)) ? std::max(1, lanes / band.samples) : 1),
        positions_(grid.span(0, 0)),
        stride_(band.pixel_stride * band.samples),
        depths_(band.depth.data()),
        band_ids_(band.ids.data()) {}

  // Returns how many of the primitives belong to the first one's draw, which are those that are set up.
  int set_up(const ScreenPrimitive* primitives, std::span<const uint32_t> members, const Draw& draw);
  bool is_small(int lane) const { return small_[lane] != 0; }
  void scan(int lane) const;

 private:
  // A vector of samples in the box's bottom row.
  struct Column {
    Int edges[3];
    Int across;  // from the triangle's first corner, like `up`
    Float up;
  };
  Column column_at(int lane, int first) const;

  const SampleGrid& grid_;
  Band& band_;
  int alignment_;  // in pixels
  SpanSamples positions_;
  int stride_;
  float* depths_;
  int32_t* band_ids_;

  // Positions are from the bottom left of the aligned box.
  alignas(64) int32_t small_[lanes], ids_[lanes];
  alignas(64) int32_t first_sample_[lanes], skipped_[lanes], samples_[lanes], rows_[lanes];
  alignas(64) int32_t per_x_[3][lanes], per_y_[3][lanes], at_origin_[3][lanes];
  alignas(64) int32_t origin_x_[lanes], origin_y_[lanes];  // from the triangle's first corner
  alignas(64) float z_[lanes], z_per_x_[lanes], z_per_y_[lanes];
};

HWY_INLINE int SmallTriangles::set_up(const ScreenPrimitive* primitives, std::span<const uint32_t> members,
                                      const Draw& draw) {
  const int count = static_cast<int>(std::min<size_t>(members.size(), lanes));
  alignas(64) int32_t indices[lanes];
  store(where(first_lanes(count), load(reinterpret_cast<const int32_t*>(members.data()))), indices);
  const auto part = [&](auto field) RASTR_INLINE {
    return load_quads([&](int lane) RASTR_INLINE { return &(primitives[indices[lane]].*field); });
  };
  const Quads x = part(&ScreenPrimitive::x);
  const Quads y = part(&ScreenPrimitive::y);
  const Quads z = part(&ScreenPrimitive::z);
  const Triangles t{{x.a, y.a, z.a, x.d}, {x.b, y.b, z.b, x.d}, {x.c, y.c, z.c, x.d}};

  const int samples = band_.samples;
  const PixelBoxes box = PixelBoxRule(grid_, intersection(draw.scissor, band_.area))(t);
  const Int left = box.x & -alignment_;
  const Int width = box.x + box.width - left;
  store(to_int(less(t.extent(), splat_int(small_extent)) & less(box.width, splat_int(widest_small_box))),
        small_);
  store(x.d, ids_);
  store(((box.y - band_.area.y) * band_.pixel_stride + left + Band::lead) * samples, first_sample_);
  store((box.x - left) * samples, skipped_);
  store(where(less(splat_int(0), box.height), width * samples), samples_);
  store(box.height, rows_);

  const Int origin_x = shift_left<subpixel_bits>(left) - t.p.a;
  const Int origin_y = shift_left<subpixel_bits>(box.y) - t.p.b;
  store(origin_x, origin_x_);
  store(origin_y, origin_y_);
  const Edges edges[3] = {t.edge(t.p, t.q), t.edge(t.q, t.r), t.edge(t.r, t.p)};
  for (int k = 0; k < 3; ++k) {
    store(edges[k].per_x, per_x_[k]);
    store(edges[k].per_y, per_y_[k]);
    store(edges[k].at(origin_x, origin_y), at_origin_[k]);
  }
  const DepthPlanes depth = t.depth_planes();
  store(depth.z, z_);
  store(depth.per_x, z_per_x_);
  store(depth.per_y, z_per_y_);
  return count_of(first_lanes(count) &
                  equal(y.d, splat_int(static_cast<int32_t>(primitives[members[0]].draw))));
}

HWY_INLINE SmallTriangles::Column SmallTriangles::column_at(int lane, int first) const {
  const Int dx = load(positions_.x + first);
  const Int dy = load(positions_.y + first);
  Column column{{}, dx + origin_x_[lane], to_float(dy + origin_y_[lane])};
  for (int k = 0; k < 3; ++k)
    column.edges[k] = dx * per_x_[k][lane] + dy * per_y_[k][lane] + at_origin_[k][lane];
  return column;
}

HWY_INLINE void SmallTriangles::scan(int lane) const {
  const int samples = samples_[lane];
  const ptrdiff_t stride = stride_;
  const ptrdiff_t last_row = (rows_[lane] - 1) * stride;
  float* const depths = depths_ + first_sample_[lane];
  int32_t* const ids = band_ids_ + first_sample_[lane];
  const Int id = splat_int(ids_[lane]);
  const Float z = splat(z_[lane]);
  const Float z_per_y = splat(z_per_y_[lane]);
  Int steps[3];
  for (int k = 0; k < 3; ++k) steps[k] = shift_left<subpixel_bits>(splat_int(per_y_[k][lane]));
  for (int i = 0; i < samples; i += lanes) {
    Column column = column_at(lane, i);
    const Int numbers = lane_numbers() + i;
    // A scissor may cut the box.
    const Mask outside_box = less(numbers, splat_int(skipped_[lane])) | !less(numbers, splat_int(samples));
    const Int closed = to_int(outside_box);
    const Float z_across = to_float(column.across) * z_per_x_[lane];
    for (ptrdiff_t at = i; at <= last_row + i; at += stride) {
      keep_nearer(depths + at, ids + at,
                  !is_negative(column.edges[0] | column.edges[1] | (column.edges[2] | closed)),
                  (column.up * z_per_y + z) + z_across, id);
      for (int k = 0; k < 3; ++k) column.edges[k] = column.edges[k] + steps[k];
      column.up = column.up + subpixels;
    }
  }
}

// Micro-triangle samples come after the primitives and in no order, so a tie in depth goes to the lower id:
// the one drawn first.
void plot_micro_samples(std::span<const MicroSample> micro_samples, Band& band) {
  const Rect area = band.area;
  const int stride = band.pixel_stride * band.samples;
  float* depths = &band.depth[band.sample_at(0, area.y)];
  int32_t* ids = &band.ids[band.sample_at(0, area.y)];
  for (const MicroSample& micro : micro_samples) {
    if (micro.y < area.y || micro.y >= area.y_end()) continue;
    const int at = (micro.y - area.y) * stride + micro.sample;
    const float depth = depths[at];
    const int32_t id = ids[at];
    // Without branches: which way it goes can't be predicted.
    const int32_t nearer = -(static_cast<int32_t>(micro.z < depth) |
                             (static_cast<int32_t>(micro.z == depth) & static_cast<int32_t>(micro.id < id)));
    ids[at] = id ^ ((id ^ micro.id) & nearer);
    depths[at] = micro.z < depth ? micro.z : depth;
  }
}

}  // namespace

void find_nearest_by_z_buffer(const RunJob& run) {
  Band& band = run.job.band;
  NearestSink sink{band};
  Scanner scanner(run.job.grid, sink);
  SmallTriangles small(run.job.grid, band);
  for (const Chunk& chunk : run.chunks) {
    const ScreenPrimitive* primitives = chunk.primitives().data();
    for (std::span<const uint32_t> members = chunk.primitives_in(run.job.bin()); !members.empty();) {
      // A primitive may lie across two cache lines.
      for (size_t ahead = lanes; ahead < std::min<size_t>(2 * lanes, members.size()); ++ahead) {
        __builtin_prefetch(&primitives[members[ahead]].x);
        __builtin_prefetch(&primitives[members[ahead]].depth_offset);
      }
      const Draw& draw = run.shot.draws[primitives[members[0]].draw];
      const bool together =
          draw.outline == Outline::triangle && draw.depth.identity && run.job.grid.regular();
      const int count = together ? small.set_up(primitives, members, draw) : 1;
      for (int lane = 0; lane < count; ++lane) {
        if (together && small.is_small(lane)) {
          small.scan(lane);
          continue;
        }
        const ScreenPrimitive& primitive = primitives[members[lane]];
        if (together && LargeTriangle(primitive, draw, run.job.grid, band).scan()) continue;
        sink.id = primitive.id;
        scanner.scan(primitive, draw, band.area);
      }
      members = members.subspan(count);
    }
  }
  for (const Chunk& chunk : run.chunks) plot_micro_samples(chunk.micro_samples_in(run.job.bin()), band);
}

}  // namespace rastr::RASTR_SIMD
HWY_AFTER_NAMESPACE();
