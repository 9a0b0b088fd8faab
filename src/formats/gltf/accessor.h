#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <string>

#include "math/vectors.h"
#include "platform/buffer.h"

namespace rastr::gltf {

// The values are the file's, which are OpenGL's.
enum class Component {
  int8 = 5120,
  uint8 = 5121,
  int16 = 5122,
  uint16 = 5123,
  uint32 = 5125,
  float32 = 5126
};

// Throws for a number that names none.
Component component_from(int code);
size_t size_of(Component component);

// Elements that all lie in memory, perhaps unaligned.
struct Accessor {
  const char* data = nullptr;
  size_t count = 0;
  size_t stride = 0;
  Component component = Component::float32;
  size_t width = 1;  // components to an element
  bool normalized = false;
  std::shared_ptr<const std::string> owner{};  // when the data is not the file's own
};

// The elements to read, which are in range. Empty means all.
using Picks = std::span<const uint32_t>;

// Writes `width` floats for each element. Components that it lacks become 1, as alpha must.
void read_floats(const Accessor& accessor, Picks picks, float* out, size_t width);

template <class Vector>
Buffer<Vector> read_vectors(const Accessor& accessor, Picks picks = {}) {
  Buffer<Vector> values(picks.empty() ? accessor.count : picks.size());
  read_floats(accessor, picks, reinterpret_cast<float*>(values.data()), sizeof(Vector) / sizeof(float));
  return values;
}

// Throws unless the elements are single integers.
Buffer<uint32_t> read_indices(const Accessor& accessor);

}  // namespace rastr::gltf
