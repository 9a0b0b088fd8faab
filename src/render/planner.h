#pragma once

#include <map>
#include <vector>

#include "render/camera/monge.h"
#include "render/effects/depth_maps.h"
#include "render/render.h"

namespace rastr {

// Turns a scene into plans. They point into it, so it outlives them.
class Planner {
 public:
  Planner(const Scene& scene, const Kernels& kernels);

  // `eye` is -1 for a stereo pair's left, 1 for its right, and 0 without stereo. Adds what it culls to
  // `stats`.
  Plan plan(int eye, RenderStats& stats);

  double farthest_plane() const;

 private:
  void place_cameras();
  View exposed_view(const View& view, int eye, size_t frame) const;
  Lighting light(const Pass& pass, const Items& items, const View& view);
  Shot shoot(const Pass& pass, const Items& items, const View& view, RenderStats& stats);

  const Scene& scene_;
  const Kernels& kernels_;
  Arena arena_;
  Surfaces surfaces_;
  DepthMaps depth_maps_;
  std::vector<std::vector<Items>> frames_;  // the items of each pass, at each moment of the exposure
  std::vector<std::vector<View>> views_;    // for each pass: one, or a Monge sheet's four
  std::map<std::pair<const Items*, size_t>, const ShadowMap*> world_shadows_;  // they serve every view
};

}  // namespace rastr
