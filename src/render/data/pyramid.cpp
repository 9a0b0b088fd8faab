#include "render/data/pyramid.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <vector>

#include "math/elementary.h"
#include "platform/parallel.h"

namespace rastr {
namespace {

struct ReductionTap {
  int index;
  float weight;
};
using ReductionTaps = std::array<ReductionTap, 4>;

// The texels of `size` that make up texel `at` of `reduced`.
ReductionTaps reduction_taps(int at, int reduced, int size, bool tent) {
  const double center = (at + 0.5) * size / reduced;
  const double radius = (tent ? 1.0 : 0.5) * size / reduced;
  ReductionTaps taps{};
  for (int k = 0; k < 4; ++k) {
    const int index = static_cast<int>(std::floor(center + 0.5)) - 2 + k;
    const double inside = radius - std::abs(index + 0.5 - center);
    taps[k] = {std::clamp(index, 0, size - 1),
               static_cast<float>(tent ? std::max(inside, 0.0) : std::clamp(inside + 0.5, 0.0, 1.0))};
  }
  return taps;
}

ReductionTaps normalized(ReductionTaps taps) {
  const float sum = taps[0].weight + taps[1].weight + taps[2].weight + taps[3].weight;
  for (ReductionTap& tap : taps) tap.weight /= sum;
  return taps;
}

}  // namespace

void Pyramid::add_level(int columns, int rows) {
  width[levels] = columns;
  height[levels] = rows;
  start[levels++] = static_cast<int32_t>(texels.size());
  if (texels.empty()) texels.reserve(static_cast<size_t>(columns) * rows * 3 / 2 + 64);
  texels.resize(texels.size() + static_cast<size_t>(columns) * rows);
}

void Pyramid::add_reduced_levels() {
  while (levels < max_levels && width[levels - 1] * height[levels - 1] > 1) {
    const int from = levels - 1;
    add_level((width[from] + 1) / 2, (height[from] + 1) / 2);
    std::vector<ReductionTaps> columns(width[from + 1]);
    for (int x = 0; x < width[from + 1]; ++x)
      columns[x] = normalized(reduction_taps(x, width[from + 1], width[from], !wraps));
    parallel_ranges(height[from + 1], 32, [&](size_t begin, size_t end) {
      std::vector<Vec4> mixed(width[from]);
      for (auto y = static_cast<int>(begin); y < static_cast<int>(end); ++y) {
        ReductionTaps rows = reduction_taps(y, height[from + 1], height[from], !wraps);
        for (ReductionTap& tap : rows)
          tap.weight *= wraps ? static_cast<float>(sin_degrees((tap.index + 0.5) * 180 / height[from])) : 1;
        std::ranges::fill(mixed, Vec4(0));
        for (const ReductionTap& tap : normalized(rows)) {
          const Vec4* source = row(from, tap.index);
          for (size_t x = 0; tap.weight > 0 && x < mixed.size(); ++x) mixed[x] += source[x] * tap.weight;
        }
        Vec4* to = row(from + 1, y);
        for (const ReductionTaps& taps : columns) {
          *to++ = (mixed[taps[0].index] * taps[0].weight + mixed[taps[1].index] * taps[1].weight) +
                  (mixed[taps[2].index] * taps[2].weight + mixed[taps[3].index] * taps[3].weight);
        }
      }
    });
  }
}

}  // namespace rastr
