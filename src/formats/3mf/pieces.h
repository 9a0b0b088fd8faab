#pragma once

#include <optional>
#include <vector>

#include "formats/3mf/model_part.h"
#include "formats/3mf/properties.h"
#include "mesh/mesh.h"

namespace rastr::threemf {

// The triangles of an object that can share a material.
struct Piece {
  Finish finish;
  std::optional<Color> uniform_color{};  // without it, a coloured piece has vertex colours
  Mesh mesh{};
};

struct Pieces {
  std::vector<Piece> pieces;
  DVec3 origin{0};  // of the meshes' positions, in the object
  size_t dropped = 0;
  bool lacks_properties = false;  // some triangle names one that does not exist
};

// Takes the object's geometry, and leaves it empty.
Pieces cut_into_pieces(ObjectSource& object, const ModelPart& part, double crease_degrees);

}  // namespace rastr::threemf
