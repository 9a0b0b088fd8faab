#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "formats/gltf/json.h"
#include "formats/gltf/storage.h"
#include "mesh/deform.h"

namespace rastr::gltf {

// What the nodes and the material ask of a primitive.
struct PrimitiveUse {
  std::vector<bool> morph_targets{};  // which to read; it may be shorter than the primitive's list
  bool skinned = false;
  std::array<int, 2> uv_sets{0, 1};
  bool tangents = false;
};

// These go by the accessors' counts, and read no data.
uint64_t declared_primitives(Value primitive);
uint64_t declared_bytes(Value primitive);
uint64_t declared_target_bytes(Value primitive, size_t target);

bool has_joints(Value primitive);

// The mesh is not finished yet. Its indices are in range.
DeformableMesh read_primitive(Value primitive, const PrimitiveUse& use, Storage& storage);

}  // namespace rastr::gltf
