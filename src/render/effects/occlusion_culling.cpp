#include "render/effects/occlusion_culling.h"

#include <algorithm>
#include <atomic>
#include <bit>

#include "platform/parallel.h"
#include "render/bands/rasterizer.h"
#include "render/plan/draws.h"

namespace rastr {
namespace {

constexpr size_t max_occluders = 1024;

// A hierarchical z-buffer (Greene, Kass and Miller, 1993). Level n holds the farthest depth in squares of
// 2^(shift + n) pixels, counted from the image's top left.
class DepthPyramid {
 public:
  DepthPyramid(const Plan& occluders, const Kernels& kernels) : height_(occluders.image.height) {
    while (std::max(occluders.image.width, height_) >> shift_ > 512) ++shift_;
    Raster<float>& base = levels_.emplace_back(((occluders.image.width - 1) >> shift_) + 1,
                                               ((height_ - 1) >> shift_) + 1, 0.0F);
    RenderStats ignored;
    Rasterizer rasterizer(occluders, kernels, ignored);
    Frame strip;
    for (int top = 0; top < height_; top += rasterizer.strip_rows()) {
      rasterizer.draw_rows(top, std::min(rasterizer.strip_rows(), height_ - top), strip);
      take_farthest(strip.depth, top, shift_, base);
    }
    while (levels_.back().pixels.size() > 1) {
      Raster<float> coarser((levels_.back().width + 1) / 2, (levels_.back().height + 1) / 2, 0.0F);
      take_farthest(levels_.back(), 0, 1, coarser);
      levels_.push_back(std::move(coarser));
    }
  }

  // Whether everything drawn in `box`, in window coordinates, is nearer than `depth`.
  bool hides(const Rect& box, float depth) const {
    if (box.empty()) return true;
    const Rect flipped{box.x, height_ - box.y_end(), box.width, box.height};
    // Start from the smallest square that holds the box.
    const auto across =
        static_cast<unsigned>((flipped.x ^ (flipped.x_end() - 1)) | (flipped.y ^ (flipped.y_end() - 1)));
    const int shift = std::max<int>(shift_, std::bit_width(across));
    return hides(flipped, depth, shift - shift_, flipped.x >> shift, flipped.y >> shift);
  }

 private:
  static void take_farthest(const Raster<float>& rows, int top, int shift, Raster<float>& tiles) {
    const int first = top >> shift;
    parallel_for(((top + rows.height - 1) >> shift) - first + 1, [&](size_t index, int /*worker*/) {
      const int tile_y = first + static_cast<int>(index);
      std::vector<float> farthest(tiles.width << shift, 0.0F);
      for (int y = std::max(0, (tile_y << shift) - top);
           y < std::min(rows.height, ((tile_y + 1) << shift) - top); ++y) {
        const float* row = rows.row(y);
#pragma omp simd
        for (int x = 0; x < rows.width; ++x) farthest[x] = farthest[x] < row[x] ? row[x] : farthest[x];
      }
      float* tile = tiles.row(tile_y);
      for (int x = 0; x < tiles.width; ++x) {
        float most = tile[x];
        for (int i = x << shift; i < (x + 1) << shift; ++i) most = std::max(most, farthest[i]);
        tile[x] = most;
      }
    });
  }

  bool hides(const Rect& box, float depth, int level, int x, int y) const {
    const int side = 1 << (shift_ + level);
    if (intersection(box, {x * side, y * side, side, side}).empty() || levels_[level].at(x, y) < depth)
      return true;
    for (int quarter = 0; quarter < 4; ++quarter) {
      if (level == 0 || !hides(box, depth, level - 1, 2 * x + quarter % 2, 2 * y + quarter / 2)) return false;
    }
    return true;
  }

  int height_;
  int shift_ = 2;
  std::vector<Raster<float>> levels_;
};

// While this holds for every draw, the stored depth only comes nearer, and a hidden fragment leaves no trace.
bool tests_depth_plainly(const Draw& draw) {
  const DepthState& depth = draw.state->depth;
  return depth.test && (depth.func == Comparison::less || depth.func == Comparison::lequal) &&
         !draw.state->stencil;
}

// Such a draw hides later draws but lets earlier ones show, so nothing after it may serve as an occluder.
bool is_see_through_and_writes_depth(const Draw& draw) {
  const auto keeps_some = [](const TargetState& target) {
    return target.blend || target.color_mask != TargetState{}.color_mask;
  };
  return draw.writes_depth &&
         (draw.state->logic_op || std::any_of(draw.targets.begin(), draw.targets.end(), keeps_some));
}

struct Occludee {
  size_t draw;
  uint64_t primitives = 0;
  Rect box{};
  float nearest = 0;  // below any depth that it stores
  double pixels_per_primitive = 0;
  uint64_t cost = 0;
};

uint64_t pixels_in(const Rect& box) {
  return static_cast<uint64_t>(box.width) * box.height;
}

// In primitives: setting one up takes about as long as filling 32 pixels, and a draw as 64 primitives.
uint64_t drawing_cost(uint64_t primitives, uint64_t pixels) {
  return 64 + primitives + pixels / 32;
}

Occludee candidate_for(const Shot& shot, size_t index) {
  const Draw& draw = shot.draws[index];
  const Footprint footprint =
      footprint_of(draw.mesh->bounds, shot.view.window_from_world() * draw.item->world_from_mesh, shot.area);
  const bool bounded = footprint.in_front && draw.mesh->w.empty() && draw.drawn_as == Primitive::triangles &&
                       draw.state->depth.offset == Vec2(0) && draw.depth.scale > 0;
  const Rect box = bounded ? pixels_between(footprint.low, footprint.high, draw.scissor) : draw.scissor;
  const double depth =
      (draw.depth.from_inverse_w ? footprint.nearest_w : footprint.nearest_depth) * draw.depth.scale +
      draw.depth.bias;
  const double rounding = 2e-6 + (draw.depth.steps > 0 ? 1 / draw.depth.steps : 0);
  const size_t primitives = draw.mesh->primitive_count();
  // A wall that reaches behind the eye has the whole view as its box, and covers little of it.
  const uint64_t cost = drawing_cost(primitives, pixels_in(box) / (bounded ? 1 : 8));
  return {index,
          primitives,
          box,
          bounded ? static_cast<float>(depth - rounding) : -1,
          static_cast<double>(pixels_in(box)) / static_cast<double>(primitives),
          cost};
}

// Picks as occluders the draws that cover the most pixels for each primitive. Drawing them may cost only a
// small share of the work that culling could save.
Plan occluders_among(std::vector<Occludee> candidates, const Shot& shot, const ImageSettings& image) {
  uint64_t total = 0;
  for (const Occludee& candidate : candidates) total += candidate.primitives;
  uint64_t budget = total / 32 + 4096 + 4 * drawing_cost(0, pixels_in(shot.area));

  const auto usable = static_cast<size_t>(
      std::find_if(shot.draws.begin(), shot.draws.end(), is_see_through_and_writes_depth) -
      shot.draws.begin());
  std::erase_if(candidates, [&](const Occludee& candidate) {
    return candidate.draw > usable || !shot.draws[candidate.draw].deferred;
  });
  const auto end = candidates.begin() + static_cast<ptrdiff_t>(std::min(candidates.size(), max_occluders));
  std::partial_sort(candidates.begin(), end, candidates.end(), [](const Occludee& a, const Occludee& b) {
    return std::pair(a.pixels_per_primitive, b.draw) > std::pair(b.pixels_per_primitive, a.draw);
  });
  candidates.erase(end, candidates.end());
  Plan plan{.image = image, .product = Product::depth};
  Shot& occluders = plan.shots.emplace_back(Shot{.view = shot.view, .area = shot.area});
  for (const Occludee& candidate : candidates) {
    if (candidate.cost > budget) continue;
    budget -= candidate.cost;
    occluders.draws.push_back(shot.draws[candidate.draw]);
  }
  arrange_draws(occluders);
  return plan;
}

}  // namespace

uint64_t cull_occluded(Shot& shot, const ImageSettings& image, const Kernels& kernels) {
  // A painter's order depends on every primitive, hidden or not.
  if (shot.is_painted()) return 0;
  const auto unusual = std::find_if_not(shot.draws.begin(), shot.draws.end(), tests_depth_plainly);
  std::vector<Occludee> candidates;
  for (size_t i = 0; i < static_cast<size_t>(unusual - shot.draws.begin()); ++i) {
    if (!is_transparent(*shot.draws[i].item)) candidates.push_back({i});
  }
  if (candidates.size() < 2) return 0;
  parallel_ranges(candidates.size(), item_grain, [&](size_t begin, size_t end) {
    for (size_t i = begin; i < end; ++i) candidates[i] = candidate_for(shot, candidates[i].draw);
  });

  const DepthPyramid pyramid(occluders_among(candidates, shot, image), kernels);
  std::atomic<uint64_t> removed = 0;
  parallel_ranges(candidates.size(), item_grain, [&](size_t begin, size_t end) {
    uint64_t primitives = 0;
    for (const Occludee& candidate : std::span(candidates).subspan(begin, end - begin)) {
      if (!pyramid.hides(candidate.box, candidate.nearest)) continue;
      primitives += candidate.primitives;
      shot.draws[candidate.draw].mesh = nullptr;
    }
    removed += primitives;
  });
  std::erase_if(shot.draws, [](const Draw& draw) { return draw.mesh == nullptr; });
  return removed;
}

}  // namespace rastr
