#pragma once

#include <optional>
#include <vector>

#include "formats/3mf/layer_atlas.h"
#include "formats/3mf/model_part.h"
#include "formats/3mf/properties.h"
#include "mesh/mesh.h"

namespace rastr::threemf {

// The triangles of an object that can share a material.
struct Submesh {
  MaterialKey key;
  std::optional<Color> uniform_color{};  // without it, a coloured submesh has vertex colours
  std::string_view material_name{};      // when all its triangles have one base material
  std::optional<LayerAtlas> atlas{};
  Buffer<uint32_t> filaments{};  // of each vertex, when they differ. 0 is the object's own
  Mesh mesh{};
};

struct ObjectMeshes {
  std::vector<Submesh> submeshes;
  DVec3 origin{0};  // of the meshes' positions, in the object
  size_t dropped = 0;
  bool lacks_properties = false;  // some triangle names one that does not exist
  bool has_damaged_painting = false;
};

struct MeshingOptions {
  double crease_degrees;
  bool uses_filaments;
  Limit triangles;
};

// Takes the object's geometry, and leaves it empty.
ObjectMeshes build_object_meshes(ObjectSource& object, const ModelPart& part, const MeshingOptions& options);

}  // namespace rastr::threemf
