#pragma once

#include <gmock/gmock.h>

#include <string>
#include <vector>

#include "image/image.h"
#include "support/loading.h"

namespace rastr::testing {

// A model read from memory, and what reading it recorded.
struct LoadedModel {
  LoadedModel(const std::string& name, const std::string& bytes, const Limits& limits = {});

  const Mesh& mesh(size_t piece = 0) const { return *model.pieces.at(piece).mesh; }
  const Material& material(size_t piece = 0) const;
  // The corners of every primitive of a piece in turn, in the model's space.
  std::vector<DVec3> corners(size_t piece = 0) const;

  Loading context;
  Model model;
};

// The message of the Error that reading gives, or "no error".
std::string model_error(const std::string& name, const std::string& bytes, const Limits& limits = {});

// One row of pixels.
std::string png_of(const std::vector<Rgba8>& pixels);
const Image& image_of(const TexturePtr& texture);

template <class Vector>
auto is_near(Vector expected, double tolerance = 1e-5) {
  return ::testing::Truly([=](Vector actual) { return glm::length(actual - expected) <= tolerance; });
}

}  // namespace rastr::testing
