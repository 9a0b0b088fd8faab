#pragma once

#include <array>
#include <cstdint>
#include <span>

#include "formats/gltf/document.h"
#include "formats/gltf/storage.h"
#include "mesh/mesh.h"

namespace rastr::gltf {

// What a node and a material ask of a primitive.
struct PrimitiveUse {
  std::span<const double> morph_weights;
  std::span<const DMat4> joints;  // model_from_mesh for each; empty when there is no skin
  std::array<int, 2> uv_sets{0, 1};
};

// Both go by the accessors' counts, and read no data.
uint64_t declared_primitives(const tinygltf::Model& model, const tinygltf::Primitive& primitive);
uint64_t declared_bytes(const tinygltf::Model& model, const tinygltf::Primitive& primitive,
                        const PrimitiveUse& use);

bool has_joints(const tinygltf::Primitive& primitive);

// The mesh is not finished yet. Its indices are in range.
Mesh read_primitive(const tinygltf::Model& model, Storage& storage, const tinygltf::Primitive& primitive,
                    const PrimitiveUse& use);

}  // namespace rastr::gltf
