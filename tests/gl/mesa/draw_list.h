#pragma once

#include <vector>

#include "gl/mesa/view.h"
#include "scene/pass.h"

namespace rastr::mesa {

// How a draw's alpha is used.
enum class Coverage {
  opaque,       // alpha is written as 1
  transparent,  // laid over what is there, after the rest of the pass
  as_stated,    // the state has `blend` or `logic_op`
};

struct Draw {
  const Mesh* mesh;
  Material material;
  const State* state;
  DMat4 view_from_mesh;
  Coverage coverage;
};

// What a pass draws, in order.
std::vector<Draw> list_draws(const Pass& pass, const View& view);

}  // namespace rastr::mesa
