#pragma once

#include <memory>
#include <string>
#include <vector>

#include "mesh/mesh.h"
#include "platform/error.h"
#include "scene/material.h"
#include "scene/part.h"

namespace rastr {

// One placed mesh of one material. Pieces may share it. A file far from its origin keeps the offset here, in
// doubles.
struct Piece {
  std::shared_ptr<const Mesh> mesh;
  MaterialPtr material{};  // null when the file gives none
  DMat4 model_from_mesh{1};
  PartPtr part{};  // null in a format that names nothing
  // Set when the mesh holds primitives of further parts, as the objects of an OBJ file are drawn together.
  std::shared_ptr<const std::vector<PartSpan>> spans{};

  const std::string& name() const;  // its part's; may be empty
  Bounds placed_bounds() const { return mesh->bounds.transformed(model_from_mesh); }
};

// Throws unless every number of the matrix is finite.
void require_finite(const DMat4& transform);

// An image that a model or a scene has opened, and that may turn out to be damaged when it is decoded.
struct ImageUse {
  BitmapPtr bitmap;
  Place place{};                               // for the message
  std::shared_ptr<const ImageUse> fallback{};  // the same picture in another format
  const Bitmap* handle = bitmap.get();         // as it was opened, before it was reduced or replaced
};

// A build plate of a slicer's project.
struct PrintPlate {
  std::string name;
  std::vector<std::string> objects;
};

inline constexpr uint64_t any_side = UINT64_MAX;

struct NodeTree;

// What a scene calls a mesh: a file's content, an inline mesh or a shape.
struct Model {
  std::vector<Piece> pieces;
  Axis up = Axis::y;                      // the habit of the file's format
  std::string format;                     // such as "obj"; empty when not from a file
  std::shared_ptr<const NodeTree> nodes;  // for posing it again; null when the file has none
  std::string unit;                       // such as "mm"; empty when the format has none
  std::vector<ImageUse> images;           // all that its materials may use
  uint64_t max_image_side = any_side;     // to which those have been reduced, to fit the limit
  std::vector<PrintPlate> plates;
};

using ModelPtr = std::shared_ptr<const Model>;

// The same surface, with pieces of its own for each part that shared a mesh with others.
Model split_by_part(Model model);

}  // namespace rastr
