#include "render/plan/sky_filter.h"

#include <algorithm>
#include <bit>
#include <cmath>
#include <optional>
#include <span>

#include "math/bounds.h"
#include "math/elementary.h"
#include "platform/parallel.h"

namespace rastr {
namespace {

constexpr int max_lighting_width = 1024;
constexpr std::array<int, PrefilteredSky::glossy_levels> glossy_widths{
    max_lighting_width, 256, 128, 128, 64, 64, 32, 32, 32};

double texel_solid_angle(const Pyramid& sky, int level, int y) {
  const double rows = sky.height[level];
  return (cos_degrees(y * 180 / rows) - cos_degrees((y + 1) * 180 / rows)) * 2 * pi / sky.width[level];
}

// Calls visit(texel, direction, solid angle) for the rows from `top` to before `bottom`.
template <class Levels, class Visit>
void for_each_sky_texel(Levels& sky, int level, int top, int bottom, const Visit& visit) {
  std::vector<Vec3> around(sky.width[level]);
  for (int x = 0; x < sky.width[level]; ++x) around[x] = sky_direction({(x + 0.5) / sky.width[level], 0.5});
  for (int y = std::max(top, 0); y < std::min(bottom, sky.height[level]); ++y) {
    const Vec3 meridian = sky_direction({0.5, (y + 0.5) / sky.height[level]});
    const auto solid_angle = static_cast<float>(texel_solid_angle(sky, level, y));
    for (int x = 0; x < sky.width[level]; ++x)
      visit(sky.row(level, y)[x], around[x] * meridian.x + Vec3(0, meridian.y, 0), solid_angle);
  }
}

// Resamples the sky to one level of `width` by `width` / 2 texels. Each is the mean of the source over the
// area that it covers.
Pyramid resampled_sky(const Pyramid& source, int width) {
  int level = 0;
  while (source.width[level] >= 2 * width && source.height[level] >= width) ++level;
  Pyramid result;
  result.wraps = true;
  result.add_level(width, width / 2);
  if (source.width[level] == width && source.height[level] == width / 2) {
    std::copy_n(source.row(level, 0), result.texels.size(), result.texels.data());
    return result;
  }
  const auto for_each_overlap = [](int at, int count, int source_count, const auto& visit) {
    const double begin = static_cast<double>(at) * source_count / count;
    const double end = (at + 1.0) * source_count / count;
    for (int i = static_cast<int>(begin); i < end && i < source_count; ++i)
      visit(i, static_cast<float>((std::min(end, i + 1.0) - std::max<double>(begin, i)) / (end - begin)));
  };
  parallel_for(width / 2, [&](size_t y, int /*worker*/) {
    Vec4* to = result.row(0, static_cast<int>(y));
    std::fill_n(to, width, Vec4(0));
    for_each_overlap(static_cast<int>(y), width / 2, source.height[level], [&](int row, float down) {
      for (int x = 0; x < width; ++x) {
        for_each_overlap(x, width, source.width[level], [&](int column, float across) {
          to[x] += source.row(level, row)[column] * (down * across);
        });
      }
    });
  });
  return result;
}

Vec3 mean_radiance(const Pyramid& mipmaps) {
  return {*mipmaps.row(mipmaps.levels - 1, 0)};
}

// Takes the brightest spot out of the first level, if it far outshines its surroundings and gives a good
// share of the light. What stays is as bright as those.
std::optional<SkyCone> take_sun(Pyramid& sky, float mean_luminance) {
  constexpr double radius_degrees = 4;
  constexpr float min_share = 0.04F;
  const auto brightest =
      std::ranges::max_element(sky.texels, {}, [](const Vec4& texel) { return sky_luminance(Vec3(texel)); });
  if (sky_luminance(Vec3(*brightest)) < 30 * mean_luminance) return std::nullopt;
  const auto at = static_cast<int>(brightest - sky.texels.begin());
  const int row = at / sky.width[0];
  const Vec3 center = sky_direction({(at % sky.width[0] + 0.5) / sky.width[0], (row + 0.5) / sky.height[0]});
  const int rows = static_cast<int>(2 * radius_degrees / 180 * sky.height[0]) + 1;
  const auto inner = static_cast<float>(cos_degrees(radius_degrees));
  const auto outer = static_cast<float>(cos_degrees(2 * radius_degrees));

  Vec2 around(0);
  for_each_sky_texel(sky, 0, row - rows, row + rows + 1,
                     [&](const Vec4& texel, Vec3 direction, float solid_angle) {
                       const float cosine = glm::dot(direction, center);
                       if (cosine < inner && cosine > outer)
                         around += Vec2(sky_luminance(Vec3(texel)), 1) * solid_angle;
                     });
  const float kept = 2 * around.x / std::max(around.y, 1e-20F);

  std::vector<std::pair<Vec4*, float>> excesses;
  DVec3 power(0);
  DVec3 direction_sum(0);
  for_each_sky_texel(sky, 0, row - rows, row + rows + 1, [&](Vec4& texel, Vec3 direction, float solid_angle) {
    const float brightness = sky_luminance(Vec3(texel));
    if (glm::dot(direction, center) < inner || brightness <= kept) return;
    excesses.emplace_back(&texel, kept / brightness);
    power += DVec3(texel) * ((1.0 - kept / brightness) * solid_angle / pi);
    direction_sum += DVec3(direction) * (double{brightness - kept} * solid_angle / pi);
  });
  const double strength = sky_luminance(Vec3(power));
  if (!(strength > min_share * 4 * mean_luminance)) return std::nullopt;
  for (const auto& [texel, share] : excesses) *texel *= share;
  // Over a disc of radius r the mean direction has length 1 - r^2 / 4.
  const double radius = 2 * std::sqrt(std::max(0.0, 1 - glm::length(direction_sum) / strength));
  return SkyCone{glm::normalize(direction_sum), power, static_cast<float>(std::max(radius, 0.005))};
}

// A direction about +z, with its weight and the level of the source that is as wide as the share of the lobe
// it stands for.
struct LobeSample {
  Vec3 direction;
  float weight;
  int level;
};

// Filtered importance sampling (Krivanek and Colbert, 2008) of GGX, seen along its normal as in Karis (2013).
std::vector<LobeSample> ggx_samples(double roughness, const Pyramid& source, int width) {
  const int count = roughness < 0.3 ? 96 : 256;
  const double alpha_squared = roughness * roughness * roughness * roughness;
  std::vector<LobeSample> samples;
  double sum = 0;
  for (int i = 0; i < count; ++i) {
    const double share = (i + 0.5) / count;
    const double cos_squared = (1 - share) / (1 + (alpha_squared - 1) * share);  // of the half vector
    const double z = 2 * cos_squared - 1;
    if (z <= 0) continue;
    const double lobe = 1 + (alpha_squared - 1) * cos_squared;
    const double side = std::sqrt(4 * pi * lobe * lobe / (alpha_squared * count));
    int level = 0;
    while (source.width[level] > width || (source.width[level] > 16 && 4 * pi / source.width[level] < side))
      ++level;
    const double across = std::sqrt(1 - z * z);
    samples.push_back(
        {{across * cos_degrees(i * golden_angle_degrees), across * sin_degrees(i * golden_angle_degrees), z},
         static_cast<float>(z),
         level});
    sum += z;
  }
  for (LobeSample& sample : samples) sample.weight /= static_cast<float>(sum);
  return samples;
}

// The angle of (x, y) in turns, from -0.5 to 0.5 and good to 0.0001 (Abramowitz and Stegun, 4.4.47).
float rough_turns(float y, float x) {
  const float t = std::min(std::abs(x), std::abs(y)) / std::max({std::abs(x), std::abs(y), 1e-30F});
  const float s = t * t;
  float turns =
      t * (0.999866F + s * (-0.3302995F + s * (0.180141F + s * (-0.085133F + s * 0.0208351F)))) * 0.15915494F;
  if (std::abs(x) < std::abs(y)) turns = 0.25F - turns;
  return std::copysign(x < 0 ? 0.5F - turns : turns, y);
}

void add_scaled(const Vec4* from, float weight, Vec4* to, int count) {
  const float* in = &from->x;
  float* out = &to->x;
#pragma omp simd
  for (int i = 0; i < 4 * count; ++i) out[i] += in[i] * weight;
}

// All texels of a row see the same lobe, turned about the vertical. So the weights are found once for the
// row, and it is a sum of shifted rows of the source. `samples` all read one level of it, and their part is
// added to `out`.
void convolve_row(const Pyramid& source, std::span<const LobeSample> samples, Vec3 normal,
                  std::span<Vec4> out) {
  const int level = samples[0].level;
  const int width = source.width[level];
  const int height = source.height[level];
  const Vec3 up(-normal.y, normal.x, 0);
  std::vector<Vec2> places;
  places.reserve(samples.size());
  int top = height;
  int bottom = 0;
  for (const LobeSample& sample : samples) {
    const Vec3 d = Vec3(0, 0, sample.direction.x) + up * sample.direction.y + normal * sample.direction.z;
    const float y =
        rough_turns(std::sqrt(d.x * d.x + d.z * d.z), d.y) * 2 * static_cast<float>(height) - 0.5F;
    places.emplace_back((rough_turns(d.z, d.x) + 1) * static_cast<float>(width),
                        std::clamp(y, 0.0F, static_cast<float>(height) - 1.001F));
    top = std::min(top, static_cast<int>(places.back().y));
    bottom = std::max(bottom, static_cast<int>(places.back().y) + 2);
  }
  Raster<float> weights(width, bottom - top, 0.0F);  // by the texel that the first column reads
  for (size_t i = 0; i < samples.size(); ++i) {
    const glm::ivec2 low(places[i]);
    const Vec2 share = places[i] - Vec2(low);
    for (int k = 0; k < 4; ++k) {
      weights.at((low.x + k % 2) & (width - 1), low.y + k / 2 - top) +=
          samples[i].weight * (k % 2 == 0 ? 1 - share.x : share.x) * (k < 2 ? 1 - share.y : share.y);
    }
  }

  std::vector<Vec4> sums(width, Vec4(0));
  for (int y = top; y < bottom; ++y) {
    const Vec4* row = source.row(level, y);
    for (int shift = 0; shift < width; ++shift) {
      const float weight = weights.at(shift, y - top);
      if (weight == 0) continue;
      add_scaled(row + shift, weight, sums.data(), width - shift);
      add_scaled(row, weight, sums.data() + (width - shift) % width, shift);
    }
  }
  const float step = static_cast<float>(width) / static_cast<float>(out.size());
  for (size_t x = 0; x < out.size(); ++x) {
    const float at = (static_cast<float>(x) + 0.5F) * step + static_cast<float>(width) - 0.5F;
    const int left = static_cast<int>(at);
    out[x] +=
        glm::mix(sums[left & (width - 1)], sums[(left + 1) & (width - 1)], at - static_cast<float>(left));
  }
}

Pyramid convolved(const Pyramid& source) {
  Pyramid glossy;
  glossy.wraps = true;
  std::vector<std::vector<LobeSample>> lobes(1);
  std::vector<std::pair<int, int>> rows;
  glossy.add_level(source.width[0], source.height[0]);
  for (int level = 1; level < PrefilteredSky::glossy_levels; ++level) {
    const int width = std::min(glossy_widths[level], std::max(64, source.width[0] / 2));
    glossy.add_level(width, width / 2);
    lobes.push_back(ggx_samples(level / (PrefilteredSky::glossy_levels - 1.0), source, width));
    for (int y = 0; y < width / 2; ++y) rows.emplace_back(level, y);
  }
  std::copy_n(source.texels.data(), glossy.start[1], glossy.texels.data());
  parallel_for(rows.size(), [&](size_t index, int /*worker*/) {
    const auto [level, y] = rows[index];
    const std::span out(glossy.row(level, y), glossy.width[level]);
    std::ranges::fill(out, Vec4(0));
    // The samples run outwards, and so from fine levels to coarse ones.
    for (auto first = lobes[level].begin(); first != lobes[level].end();) {
      const auto end = std::find_if(first, lobes[level].end(),
                                    [&](const LobeSample& sample) { return sample.level != first->level; });
      convolve_row(source, {first, end}, sky_direction({0.5, (y + 0.5) / glossy.height[level]}), out);
      first = end;
    }
  });
  return glossy;
}

std::shared_ptr<const PrefilteredSky> make_prefiltered(const Raster<Vec3>& image) {
  constexpr size_t max_suns = 3;
  auto sky = std::make_shared<PrefilteredSky>();
  sky->background.wraps = true;
  sky->background.add_level(image.width, image.height);
  parallel_ranges(image.pixels.size(), 1 << 16, [&](size_t begin, size_t end) {
    for (size_t i = begin; i < end; ++i) sky->background.texels[i] = Vec4(image.pixels[i], 1);
  });
  sky->background.add_reduced_levels();

  const auto fitting =
      static_cast<int>(std::bit_ceil(static_cast<unsigned>(std::max(image.width, 2 * image.height))));
  Pyramid rest = resampled_sky(sky->background, std::clamp(fitting, 256, max_lighting_width));
  const float mean_luminance = sky_luminance(mean_radiance(sky->background));
  while (sky->suns.size() < max_suns) {
    const std::optional<SkyCone> sun = take_sun(rest, mean_luminance);
    if (!sun) break;
    sky->suns.push_back(*sun);
  }
  rest.add_reduced_levels();
  sky->mean = mean_radiance(rest);
  for (const SkyCone& sun : sky->suns) sky->mean += sun.power / 4.0F;
  sky->glossy = convolved(rest);
  sky->coarse = resampled_sky(rest, 64);
  return sky;
}

struct SkyPatch {
  Vec3 direction, power;
  float solid_angle, importance;
};

// Median cut, as Debevec (2005) has it, but across the widest spread of the directions, so that no cone is a
// sliver.
void cut_into_cones(std::span<SkyPatch> patches, int count, std::vector<SkyCone>& cones) {
  Bounds spread;
  DVec3 direction(0);
  Vec3 power(0);
  float solid_angle = 0;
  double importance = 0;
  for (const SkyPatch& patch : patches) {
    spread.add(DVec3(patch.direction));
    direction += DVec3(patch.direction * patch.importance);
    power += patch.power;
    solid_angle += patch.solid_angle;
    importance += patch.importance;
  }
  if (count == 1 || patches.size() == 1) {
    cones.push_back({glm::normalize(direction + DVec3(0, 1e-9 * importance, 0)), power,
                     std::sqrt(solid_angle / static_cast<float>(pi))});
    return;
  }
  const DVec3 size = spread.size();
  const int axis = size.y >= std::max(size.x, size.z) ? 1 : size.x >= size.z ? 0 : 2;
  std::ranges::stable_sort(patches, {}, [axis](const SkyPatch& patch) { return patch.direction[axis]; });
  const int first_count = count / 2;
  size_t middle = 1;
  for (double sum = patches[0].importance;
       middle + 1 < patches.size() && sum < importance * first_count / count; ++middle)
    sum += patches[middle].importance;
  cut_into_cones(patches.first(middle), first_count, cones);
  cut_into_cones(patches.subspan(middle), count - first_count, cones);
}

}  // namespace

const PrefilteredSky& prefilter(const Sky& sky) {
  // The inputs of a batch all come to need their sky at once. Here they help to filter it while they wait.
  static CooperativeMutex filtering;
  const std::lock_guard lock(filtering);
  if (!sky.prefiltered) sky.prefiltered = make_prefiltered(sky.image());
  return *sky.prefiltered;
}

std::vector<SkyCone> sky_cones(const PrefilteredSky& sky, int count) {
  std::vector<SkyPatch> patches;
  float total = 1e-30F;
  for_each_sky_texel(
      sky.coarse, 0, 0, sky.coarse.height[0], [&](const Vec4& texel, Vec3 direction, float solid_angle) {
        patches.push_back({direction, Vec3(texel) * (solid_angle / static_cast<float>(pi)), solid_angle, 0});
        total += sky_luminance(patches.back().power);
      });
  // Half by light and half by area: a dark side still needs cones, for the surfaces that face it.
  for (SkyPatch& patch : patches)
    patch.importance = sky_luminance(patch.power) / total + patch.solid_angle / static_cast<float>(4 * pi);
  std::vector<SkyCone> cones;
  cut_into_cones(patches, count, cones);
  return cones;
}

}  // namespace rastr
