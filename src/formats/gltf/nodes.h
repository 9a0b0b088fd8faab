#pragma once

#include <vector>

#include "formats/gltf/document.h"
#include "formats/gltf/storage.h"
#include "formats/model/assembly.h"

namespace rastr::gltf {

// The nodes of a file and their transforms, at rest.
class NodeTree {
 public:
  explicit NodeTree(const tinygltf::Model& model);

  // One for each of the file's nodes.
  const std::vector<AssemblyNode>& nodes() const { return nodes_; }
  // Of the default scene, or else of the first that has nodes, or else every node without a parent.
  std::vector<AssemblyLink> roots() const;

  // model_from_mesh for each joint of a skin.
  std::vector<DMat4> joints(int skin_index, Storage& storage, const Limit& nesting) const;

 private:
  AssemblyLink link_to(int node) const;

  const tinygltf::Model& model_;
  std::vector<AssemblyNode> nodes_;
  std::vector<int> parents_;
};

// node_from_mesh for each copy that a node draws of its mesh.
std::vector<DMat4> instance_transforms(const tinygltf::Model& model, const tinygltf::Node& node,
                                       Storage& storage);

}  // namespace rastr::gltf
