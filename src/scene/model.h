#pragma once

#include <cstdint>
#include <memory>
#include <string>
#include <vector>

#include "mesh/mesh.h"
#include "scene/material.h"

namespace rastr {

// One placed mesh. Parts may share it. A file far from its origin keeps the offset here, in doubles.
struct Part {
  std::shared_ptr<const Mesh> mesh;
  MaterialPtr material{};  // null when the file gives none
  DMat4 model_from_mesh{1};
  bool framed = true;  // a fitted camera keeps it in view
  std::string name{};  // of its node, object or group in the file; may be empty
};

struct NodeTree;

// What a scene calls a mesh: a file's content, an inline mesh or a shape.
struct Model {
  std::vector<Part> parts;
  Axis up = Axis::y;                      // the habit of the file's format
  std::string format;                     // such as "obj"; empty when not from a file
  size_t plates = 0;                      // how many a slicer's project has
  std::shared_ptr<const NodeTree> nodes;  // for posing it again; null when the file has none
  std::string unit;                       // such as "mm"; empty when the format has none
};

using ModelPtr = std::shared_ptr<const Model>;

}  // namespace rastr
