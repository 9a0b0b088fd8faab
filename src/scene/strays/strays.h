#pragma once

#include <string>

#include "scene/model.h"

namespace rastr {

struct TrimmedModel {
  ModelPtr model;
  // Such as "10 far points and 1 nearly clear part". Empty when `model` is the original.
  std::string left_out{};
};

// A file's model without what cannot be seen but would make a fitted camera show the rest as a speck. In
// doubt, geometry stays. A model without strays costs only a small sample of its primitives. The node tree
// stays whole, for its cameras and lights, so pose a model before trimming it.
TrimmedModel without_strays(const ModelPtr& model);

}  // namespace rastr
