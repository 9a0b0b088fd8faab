#pragma once

#include <array>
#include <span>
#include <vector>

#include "render/effects/depth_maps.h"

namespace rastr {

// The depths of the casters as one cone of the sky sees them. Positions are in SkyShadows' space.
struct ConeMap {
  Vec3 right, up, toward;  // unit vectors; `toward` points at the sky
  Vec3 corner;             // along those three: the map's bottom left, and the height of its depth 0
  float texel;             // the side of one texel
  float depth_range;
  float middle;  // the height of the subject's middle, over depth 0
  float power;
  float radius;  // of the cone, in radians
  bool is_sun;
  Raster<float> depth;
};

// Points on surfaces, one array for each number, with room for a vector past the last.
struct SkyReceivers {
  std::array<Buffer<float>, 3> position, normal, mirrored;
  Buffer<float> roughness;
  std::array<Buffer<float>, 2> jitter;  // in the unit disc: the part of each cone that the point looks at

  void resize(size_t count);
  // `cell` picks one of nine places in the disc. Nine neighbours should have one each.
  void set(size_t i, Vec3 at, Vec3 unit_normal, Vec3 to_viewer, float its_roughness, int cell);
};

// What the kernel is given. For each receiver it sets the shares of the sky's diffuse light, of all
// directions alike, and of its reflection, that no caster blocks.
struct SkyVisibilityJob {
  std::span<const ConeMap> cones;
  const SkyReceivers& receivers;
  Vec4* visibility;  // with room for a vector past the last
};

// How objects block a sky. It is cut into cones, and each has a small shadow map with soft edges
// (percentage-closer soft shadows, Fernando 2005). The result is a ratio, which multiplies the unshadowed
// light (Heitz, Hill and McGuire, 2018), so the few cones bring no error where nothing blocks them.
class SkyShadows {
 public:
  // `picture_size` is the longer side of the maps that will be made from this.
  SkyShadows(const Light& light, const DMat3& world_from_sky, const Items& items, int picture_size,
             bool with_suns, DepthMaps& depth_maps);

  // Positions in this space, which has the casters about its origin at about unit size, keep their digits as
  // floats.
  const DMat4& local_from_world() const { return local_from_world_; }
  // The directions to the suns, which count only when asked for: otherwise they are lights with shadow maps
  // of their own.
  std::vector<DVec3> suns() const;
  Buffer<Vec4> visibility_of(const SkyReceivers& receivers, size_t count, bool with_suns) const;

  // Over the view's viewport, at no more than `largest` texels a side.
  SkyVisibilityMap visibility_map(const Items& items, const View& view, int largest) const;

 private:
  DepthMaps& depth_maps_;
  DMat4 local_from_world_{1};
  std::vector<ConeMap> cones_;  // the suns come last
};

}  // namespace rastr
