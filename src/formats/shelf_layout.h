#pragma once

#include <vector>

#include "scene/model.h"

namespace rastr {

// One model that shows these, upright and in rows on the ground. There is at least one. The result has the
// first one's up axis, and no node tree.
Model lay_out_in_rows(std::vector<Model> sources);

}  // namespace rastr
