#include "render/data/sample_patterns.h"

#include <algorithm>
#include <numeric>
#include <string_view>

#include "math/hash.h"
#include "render/data/samples.h"

namespace rastr {
namespace {

class RandomOffsets {
 public:
  explicit RandomOffsets(uint32_t seed) : seed_(seed) {}

  glm::ivec2 next() {
    const uint32_t bits = hash_combine(seed_, drawn_++);
    return {bits & 255, (bits >> 8) & 255};
  }

 private:
  uint32_t seed_;
  uint32_t drawn_ = 0;
};

// The pixel wraps round, so that samples also keep clear of the next pixel's.
int nearest_squared(glm::ivec2 point, const PixelSamples& others) {
  int nearest = INT32_MAX;
  for (const glm::ivec2 other : others) {
    const glm::ivec2 gap = glm::min(glm::abs(point - other), subpixels - glm::abs(point - other));
    nearest = std::min(nearest, gap.x * gap.x + gap.y * gap.y);
  }
  return nearest;
}

// Vulkan's and Direct3D's standard positions, as pairs of hexadecimal sixteenths.
std::string_view standard_positions(int samples) {
  switch (samples) {
    case 1:
      return "88";
    case 2:
      return "cc44";
    case 4:
      return "62e62aae";
    case 8:
      return "957bd9533d17bff1";
    case 16:
      return "99755ac736addbb36e81422c08f4ef10";
    default:
      return "";
  }
}

// One sample in each row and each column, with the stride between rows that keeps them farthest apart.
PixelSamples rotated_lattice(int samples) {
  PixelSamples best;
  int best_gap = -1;
  for (int stride = 1; stride < samples; ++stride) {
    if (std::gcd(stride, samples) != 1) continue;
    PixelSamples lattice;
    int gap = INT32_MAX;
    for (int i = 0; i < samples; ++i) {
      const glm::ivec2 point = (glm::ivec2(i, i * stride % samples) * subpixels + subpixels / 2) / samples;
      gap = std::min(gap, nearest_squared(point, lattice));
      lattice.push_back(point);
    }
    if (gap > best_gap) {
      best = lattice;
      best_gap = gap;
    }
  }
  return best;
}

PixelSamples rotated(int samples) {
  const std::string_view digits = standard_positions(samples);
  if (digits.empty()) return rotated_lattice(samples);
  const auto offset = [](char digit) {
    return (digit <= '9' ? digit - '0' : digit - 'a' + 10) * subpixels / 16;
  };
  PixelSamples points;
  for (size_t i = 0; i < digits.size(); i += 2) points.emplace_back(offset(digits[i]), offset(digits[i + 1]));
  return points;
}

// Cuts the pixel into cells of equal area, in rows, and asks `within` where each cell's sample lies.
template <class Within>
PixelSamples stratified(int samples, const Within& within) {
  int rows = 1;
  while ((rows + 1) * (rows + 1) <= samples) ++rows;
  if (samples % rows != 0 && samples % (rows - 1) == 0 && samples <= 2 * (rows - 1) * (rows - 1)) --rows;
  PixelSamples points;
  for (int row = 0; row < rows; ++row) {
    const int below = samples * row / rows;
    const int columns = samples * (row + 1) / rows - below;
    for (int column = 0; column < columns; ++column) {
      const glm::ivec2 at = within();
      points.emplace_back((column * subpixels + at.x) / columns,
                          (below * subpixels + at.y * columns) / samples);
    }
  }
  return points;
}

// Mitchell's best-candidate method, which keeps a disc round each sample free.
PixelSamples poisson_disc(int samples, RandomOffsets random) {
  PixelSamples points;
  while (static_cast<int>(points.size()) < samples) {
    glm::ivec2 best = random.next();
    int best_gap = nearest_squared(best, points);
    for (int attempt = 0; attempt < 48; ++attempt) {
      const glm::ivec2 candidate = random.next();
      const int gap = nearest_squared(candidate, points);
      if (gap <= best_gap) continue;
      best = candidate;
      best_gap = gap;
    }
    points.push_back(best);
  }
  return points;
}

}  // namespace

std::vector<PixelSamples> make_sample_patterns(const Antialias& antialias, int count) {
  // Disc sets are slow to make, so later pixels take an earlier one and slide it round.
  constexpr int disc_sets = 16;
  const int samples = antialias.samples;
  std::vector<PixelSamples> pixels(count);
  for (int i = 0; i < count; ++i) {
    RandomOffsets random(hash_combine(mix_bits(antialias.seed), i));
    PixelSamples& points = pixels[i];
    if (antialias.pattern == SamplePattern::rotated) {
      points = rotated(samples);
    } else if (antialias.pattern == SamplePattern::grid) {
      points = stratified(samples, [] { return glm::ivec2(subpixels / 2); });
    } else if (antialias.pattern == SamplePattern::jitter) {
      points = stratified(samples, [&] { return random.next(); });
    } else if (antialias.pattern == SamplePattern::random) {
      std::generate_n(std::back_inserter(points), samples, [&] { return random.next(); });
    } else if (i < disc_sets) {
      points = poisson_disc(samples, random);
    } else {
      points = pixels[random.next().x % disc_sets];
      const glm::ivec2 slide = random.next();
      for (glm::ivec2& point : points) point = (point + slide) % subpixels;
    }
  }
  return pixels;
}

}  // namespace rastr
