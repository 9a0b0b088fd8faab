#pragma once

#include <optional>

#include "scene/model.h"

namespace rastr {

// The size, in the model's units, at which its points close up into a surface. None when they are too few to
// be one.
std::optional<double> surface_point_size(const Model& model);

}  // namespace rastr
