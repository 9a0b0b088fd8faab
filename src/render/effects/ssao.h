#pragma once

#include <vector>

#include "render/effects/depth_maps.h"

namespace rastr {

// Screen-space ambient occlusion (SSAO), after the Alchemy estimator (McGuire et al., 2011), from a depth map
// of bounded size.
SsaoMap make_ssao_map(const AmbientOcclusion& settings, const Items& items, const View& view,
                      DepthMaps& depth_maps);

// What the kernel reads: the view-space position of each texel, bottom row first, inside a margin of empty
// ones.
struct SsaoJob {
  static constexpr float nowhere = -1e9F;  // the z of an empty texel

  int stride;
  const float* x;  // each at the first texel
  const float* y;
  const float* z;
  std::vector<int> taps;  // offsets to the texels that are compared
  float strength;
  SsaoMap& map;
};

}  // namespace rastr
