#include "render/raster/a_buffer.h"

#include <algorithm>
#include <utility>
#include <vector>

#include "render/raster/fragment_tests.h"
#include "render/raster/scan.h"

HWY_BEFORE_NAMESPACE();
namespace rastr::RASTR_SIMD {
namespace {

constexpr size_t max_layer_entries = size_t{1} << 19;  // 6 MB for each thread
// Up to here an insertion sort of a vector of samples beats sorting each alone.
constexpr int max_sorted_together = 32;
// The rounding error of a depth, as a share of it.
constexpr float depth_rounding = 0x1p-22F;

// The change of depth over one subpixel, signed by its larger part.
float signed_slope(const ScreenPrimitive& primitive, const Draw& draw) {
  if (draw.outline != Outline::triangle || draw.depth.from_inverse_w) return 0;
  const DepthPlane plane = triangle_depth_plane(primitive);
  return std::copysign(std::abs(plane.per_x) + std::abs(plane.per_y), plane.per_x + 0.618F * plane.per_y) *
         draw.depth.scale;
}

struct LayerEntries {
  Int id;
  Float depth, slope;
};

// Whether `later`, which was drawn after `earlier`, lies behind it. Faces in one plane stay in drawing order,
// however snapping and rounding have moved them. Where a front and a back face meet, the back is behind.
HWY_INLINE Mask is_behind(const LayerEntries& later, const LayerEntries& earlier) {
  const Float steepness = abs(later.slope);
  const Mask parallel = at_most(abs(later.slope - earlier.slope), steepness * 0.02F + 1e-12F);
  const Float rounding = later.depth * depth_rounding;
  const Float by_side = to_float((earlier.id & 1) - (later.id & 1)) * rounding;
  return less(select(parallel, steepness + rounding * 2, by_side), later.depth - earlier.depth);
}

}  // namespace

ABuffer::ABuffer(const RunJob& run, const Rect& tile)
    : run_(run),
      band_(run.job.band),
      store_(band_.layers),
      tile_(tile),
      samples_(tile.width * tile.height * band_.samples),
      // Room for a vector to run past the end, and an odd number of cache lines so that layers don't share
      // sets.
      layer_stride_(((static_cast<size_t>(samples_) / 16 + 1) | 1) * 16) {}

bool ABuffer::add_layer() {
  const size_t needed = (layers_ + 1) * layer_stride_;
  overflowed_ = needed > max_layer_entries && (tile_.width > narrowest_tile || tile_.height > 1);
  if (overflowed_) return false;
  if (needed > store_.ids.size()) {
    const size_t size =
        std::max(needed, needed > max_layer_entries ? 2 * needed : std::min(4 * needed, max_layer_entries));
    store_.ids.resize(size);
    store_.depths.resize(size);
    store_.slopes.resize(size);
  }
  ++layers_;
  return true;
}

HWY_INLINE void ABuffer::put(int in_tile, int in_band, Mask covered, Float depth) {
  Mask left = test_samples(*draw_, (id_ & 1) != 0, band_, in_band, covered, depth);
  int32_t* const counts_at = &store_.counts[in_tile];
  const Int counts = load(counts_at);
  store(counts - to_int(left), counts_at);
  while (any(left)) {
    const int layer = largest_of(where(left, counts));
    if (layer >= layers_ && (overflowed_ || !add_layer())) return;
    const Mask here = left & equal(counts, splat_int(layer));
    const size_t at = layer * layer_stride_ + in_tile;
    store(select(here, splat_int(id_), load(&store_.ids[at])), &store_.ids[at]);
    store(select(here, depth, load(&store_.depths[at])), &store_.depths[at]);
    store(select(here, splat(slope_), load(&store_.slopes[at])), &store_.slopes[at]);
    left = but_not(left, here);
  }
}

// An insertion sort in each lane.
void ABuffer::sort_few(int at, Int counts) {
  const auto read = [&](int layer) RASTR_INLINE {
    const size_t from = layer * layer_stride_ + at;
    return LayerEntries{load(&store_.ids[from]), load(&store_.depths[from]), load(&store_.slopes[from])};
  };
  const auto write = [&](int layer, Mask which, const LayerEntries& yes, const LayerEntries& no)
                         RASTR_INLINE {
                           const size_t to = layer * layer_stride_ + at;
                           store(select(which, yes.id, no.id), &store_.ids[to]);
                           store(select(which, yes.depth, no.depth), &store_.depths[to]);
                           store(select(which, yes.slope, no.slope), &store_.slopes[to]);
                         };
  for (int next = 1, most = largest_of(counts); next < most; ++next) {
    Mask moving = less(splat_int(next), counts);
    for (int layer = next; layer > 0; --layer) {
      const LayerEntries later = read(layer);
      const LayerEntries earlier = read(layer - 1);
      moving = moving & is_behind(later, earlier);
      if (!any(moving)) break;
      write(layer, moving, earlier, later);
      write(layer - 1, moving, later, earlier);
    }
  }
}

void ABuffer::sort_many(int at) {
  std::vector<std::pair<float, int32_t>> fragments(store_.counts[at]);
  for (size_t layer = 0; layer < fragments.size(); ++layer)
    fragments[layer] = {-store_.depths[layer * layer_stride_ + at], store_.ids[layer * layer_stride_ + at]};
  if (std::ranges::is_sorted(fragments)) return;
  std::ranges::sort(fragments);
  for (size_t layer = 0; layer < fragments.size(); ++layer)
    store_.ids[layer * layer_stride_ + at] = fragments[layer].second;
}

bool ABuffer::fill() {
  store_.counts.assign(samples_ + lanes, 0);
  const Buffer<int32_t> stencil_before = band_.stencil;
  Scanner scanner(run_.job.grid, *this);
  run_.for_each_primitive([&](const ScreenPrimitive& primitive, const Draw& draw) RASTR_INLINE {
    if (overflowed_ || intersection(pixel_box(primitive, draw, run_.job.grid), tile_).empty()) return;
    draw_ = &draw;
    id_ = primitive.id;
    slope_ = signed_slope(primitive, draw);
    scanner.scan(primitive, draw, tile_);
  });
  if (overflowed_) {
    band_.stencil = stencil_before;
    return false;
  }
  for (int at = 0; at < samples_ && layers_ > 1; at += lanes) {
    const Int counts = load(&store_.counts[at]);
    const Mask many = less(splat_int(max_sorted_together), counts);
    sort_few(at, where(!many, counts));
    for (int lane = 0; any(many) && lane < lanes; ++lane) {
      if (store_.counts[at + lane] > max_sorted_together) sort_many(at + lane);
    }
  }
  return true;
}

Rect ABuffer::expose(int layer) const {
  const int step = narrowest_tile * band_.samples;
  const auto present = [&](int at) RASTR_INLINE { return less(splat_int(layer), load(&store_.counts[at])); };
  Rect area;
  for (int y = tile_.y; y < tile_.y_end(); ++y) {
    for (int x = tile_.x; x < tile_.x_end(); x += narrowest_tile) {
      Mask found = splat_mask(false);
      for (int i = 0, at = sample_at(x, y); i < step; i += lanes) found = found | present(at + i);
      if (any(found)) area = joined(area, {x, y, narrowest_tile, 1});
    }
  }
  for (int y = area.y; y < area.y_end(); ++y) {
    int32_t* ids = &band_.ids[band_.sample_at(area.x, y)];
    for (int i = 0, at = sample_at(area.x, y); i < area.width * band_.samples; i += lanes)
      store(where(present(at + i), load(&store_.ids[layer * layer_stride_ + at + i])), ids + i);
  }
  return area;
}

}  // namespace rastr::RASTR_SIMD
HWY_AFTER_NAMESPACE();
