#pragma once

#include <map>
#include <mutex>

#include "render/camera/make_view.h"
#include "render/data/frame.h"
#include "render/plan/arena.h"
#include "render/plan/draws.h"
#include "render/simd/kernels.h"

namespace rastr {

// Whether the backs of single-sided faces count, as they do in a light's shadow map.
enum class Sides { both, as_seen };

// Draws the shapes of items, for the effects that need more than a band can see. Threads may share it.
class DepthMaps {
 public:
  DepthMaps(const Kernels& kernels, Surfaces& surfaces) : kernels_(kernels), surfaces_(surfaces) {}

  const Kernels& kernels() const { return kernels_; }
  Surfaces& surfaces() const { return surfaces_; }
  // Frame::depth gets the window depth over the view's viewport, which starts at the origin.
  Frame draw(Items items, const View& view, Sides sides, Product product = Product::depth);

 private:
  const State* depth_state(const State& state, Sides sides);

  const Kernels& kernels_;
  Surfaces& surfaces_;
  std::mutex mutex_;
  std::map<std::pair<const State*, Sides>, State> states_;
};

// A plan of one sample a pixel with no shots yet, and the whole picture of such a plan.
Plan offscreen_plan(int width, int height, Product product);
Frame draw_offscreen(const Plan& plan, const Kernels& kernels);

// The same view onto a viewport at the origin, of at most `longest_side` pixels a side.
View reduced_view(const View& view, int longest_side);

// Which blended surfaces stop light.
enum class Blockers {
  opaque,         // a model file's, where they are really opaque
  mostly_opaque,  // any, where they are more opaque than not
};

// The items that stop light: not clear ones, nor those drawn for the sake of a stencil or a blend.
Items solid_items(const Items& items, Blockers blockers = Blockers::opaque);
Items shadow_casters(const Items& items, Blockers blockers = Blockers::opaque);

}  // namespace rastr
