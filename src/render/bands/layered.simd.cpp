#include "render/bands/paths.h"
#include "render/merge/blend.h"
#include "render/raster/a_buffer.h"

HWY_BEFORE_NAMESPACE();
namespace rastr::RASTR_SIMD {
namespace {

// With this many samples a tile holds 16 layers, and a few of them stay in the second-level cache.
constexpr int usual_tile_samples = 32'000;

Rect covered_area(const RunJob& run) {
  Rect area;
  run.for_each_primitive([&](const ScreenPrimitive& primitive, const Draw& draw) RASTR_INLINE {
    area = joined(area, intersection(pixel_box(primitive, draw, run.job.grid), run.job.band.area));
  });
  const int left = area.x & -ABuffer::narrowest_tile;
  const int right = (area.x_end() + ABuffer::narrowest_tile - 1) & -ABuffer::narrowest_tile;
  return {left, area.y, area.empty() ? 0 : right - left, area.height};
}

// Each draw merges by its own state, unless all just blend over what is there.
void composite_layer(const RunJob& run, const Rect& area, bool all_blend_over) {
  const BandJob& job = run.job;
  for (size_t buffer = 0; buffer < job.band.colors.size(); ++buffer) {
    for (int y = area.y; y < area.y_end(); ++y) {
      if (all_blend_over) {
        blend_layer_over(job, buffer, area.x, area.x_end(), y);
        continue;
      }
      for (int x = area.x; x < area.x_end(); x += lanes) {
        for (int i = 0; i < lanes * job.band.samples; i += lanes) {
          const Int ids = load(&job.band.ids[job.band.sample_at(x, y) + i]);
          for (Mask left = !is_zero(ids); any(left);) {
            const Draw& draw = run.draw_of(largest_of(where(left, ids)));
            const Mask own = but_not(left, less(ids, splat_int(static_cast<int32_t>(draw.first_id))));
            merge_layer_samples(job, draw, buffer, {x, y, 0, 0, 0, false}, i, own);
            left = but_not(left, own);
          }
        }
      }
    }
  }
}

void draw_tile(const RunJob& run, const Rect& tile, bool all_blend_over) {
  ABuffer fragments(run, tile);
  const bool is_smallest = tile.width == ABuffer::narrowest_tile && tile.height == 1;
  const bool is_small = int64_t{tile.width} * tile.height * run.job.band.samples <= usual_tile_samples;
  if ((is_small || is_smallest) && fragments.fill()) {
    for (int layer = 0; layer < fragments.layers(); ++layer) {
      const Rect area = fragments.expose(layer);
      shade_visibility_buffer(run, area);
      composite_layer(run, area, all_blend_over);
    }
    return;
  }
  Rect first = tile;
  Rect second = tile;
  if (tile.width > ABuffer::narrowest_tile) {
    first.width = (tile.width / 2 + ABuffer::narrowest_tile - 1) & -ABuffer::narrowest_tile;
    second = {first.x_end(), tile.y, tile.width - first.width, tile.height};
  } else {
    first.height = tile.height / 2;
    second = {tile.x, first.y_end(), tile.width, tile.height - first.height};
  }
  draw_tile(run, first, all_blend_over);
  draw_tile(run, second, all_blend_over);
}

}  // namespace

void draw_layered(const RunJob& run) {
  const Rect area = covered_area(run);
  if (area.empty()) return;
  const std::span draws(&run.shot.draws[run.run.begin], run.run.end - run.run.begin);
  draw_tile(run, area, std::ranges::all_of(draws, [](const Draw& draw) {
              return draw.state->dither_bits == 0 && draw.state->color_mask == TargetState{}.color_mask &&
                     draw.state->targets.empty();
            }));
}

}  // namespace rastr::RASTR_SIMD
HWY_AFTER_NAMESPACE();
