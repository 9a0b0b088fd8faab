#include "formats/gltf/nodes.h"

#include <algorithm>
#include <glm/gtc/quaternion.hpp>

#include "formats/gltf/primitive.h"
#include "math/transform.h"

namespace rastr::gltf {
namespace {

constexpr std::array<const char*, 3> instance_attributes = {"TRANSLATION", "ROTATION", "SCALE"};

DMat4 compose(DVec3 offset, DVec4 quaternion, DVec3 factors) {
  const double length = glm::length(quaternion);
  const DVec4 unit = length > 0 ? quaternion / length : DVec4(0, 0, 0, 1);
  return translation(offset) * glm::mat4_cast(glm::dquat(unit.w, unit.x, unit.y, unit.z)) * scaling(factors);
}

DMat4 affine(DMat4 matrix) {
  for (int column = 0; column < 4; ++column) matrix[column][3] = column == 3 ? 1 : 0;
  return matrix;
}

template <class Vector>
Vector vector_or(const std::vector<double>& numbers, Vector vector) {
  for (size_t i = 0; i < numbers.size(); ++i) vector[static_cast<int>(i)] = numbers[i];
  return vector;
}

DMat4 local_transform(const tinygltf::Node& node) {
  if (node.matrix.empty()) {
    return compose(vector_or(node.translation, DVec3(0)), vector_or(node.rotation, DVec4(0, 0, 0, 1)),
                   vector_or(node.scale, DVec3(1)));
  }
  DMat4 matrix;
  for (int i = 0; i < 16; ++i) matrix[i / 4][i % 4] = node.matrix[i];
  return affine(matrix);
}

Extension instancing_of(const tinygltf::Node& node) {
  return Extension(node.extensions, "EXT_mesh_gpu_instancing")["attributes"];
}

size_t instance_count(const tinygltf::Model& model, const tinygltf::Node& node) {
  for (const char* name : instance_attributes) {
    if (const Extension accessor = instancing_of(node)[name]) {
      return item_at(model.accessors, accessor.index(), "accessors").count;
    }
  }
  return 1;
}

template <class Vector>
Buffer<Vector> instance_values(const tinygltf::Node& node, const char* name, Storage& storage, size_t count,
                               Vector otherwise) {
  const Extension index = instancing_of(node)[name];
  if (!index) return Buffer<Vector>(count, otherwise);
  const Accessor accessor = storage.accessor(index.index());
  if (accessor.count != count || accessor.width != size_t{Vector::length()}) {
    throw Error(std::string("the instances' ") + name + " has the wrong count or type");
  }
  return read_vectors<Vector>(accessor);
}

// What one copy of each mesh draws.
std::vector<AssemblyNode> mesh_totals(const tinygltf::Model& model) {
  std::vector<AssemblyNode> totals(model.meshes.size());
  for (size_t mesh = 0; mesh < totals.size(); ++mesh) {
    for (const tinygltf::Primitive& primitive : model.meshes[mesh].primitives) {
      totals[mesh].primitives +=
          at_place("meshes", mesh, [&] { return declared_primitives(model, primitive); });
      ++totals[mesh].instances;
    }
  }
  return totals;
}

}  // namespace

NodeTree::NodeTree(const tinygltf::Model& model)
    : model_(model), nodes_(model.nodes.size()), parents_(model.nodes.size(), -1) {
  const std::vector<AssemblyNode> meshes = mesh_totals(model);
  for (size_t index = 0; index < nodes_.size(); ++index) {
    const tinygltf::Node& node = model.nodes[index];
    for (const int child : node.children) {
      nodes_[index].children.push_back(link_to(child));
      parents_[child] = static_cast<int>(index);
    }
    if (Extension(node.extensions, "KHR_node_visibility")["visible"].is_false()) {
      nodes_[index].children.clear();
    } else if (node.mesh >= 0) {
      const AssemblyNode& mesh = item_at(meshes, node.mesh, "meshes");
      const uint64_t copies = instance_count(model, node);
      nodes_[index].instances = mesh.instances * copies;
      nodes_[index].primitives = std::min(mesh.primitives, UINT64_MAX / (copies + 1)) * copies;
    }
  }
}

AssemblyLink NodeTree::link_to(int node) const {
  return {static_cast<size_t>(node), local_transform(item_at(model_.nodes, node, "nodes"))};
}

std::vector<AssemblyLink> NodeTree::roots() const {
  std::vector<AssemblyLink> links;
  const auto add_scene = [&](const tinygltf::Scene& scene) {
    for (const int node : scene.nodes) links.push_back(link_to(node));
  };
  if (model_.defaultScene >= 0) add_scene(item_at(model_.scenes, model_.defaultScene, "scenes"));
  for (const tinygltf::Scene& scene : model_.scenes) {
    if (links.empty()) add_scene(scene);
  }
  if (!links.empty()) return links;
  for (size_t node = 0; node < nodes_.size(); ++node) {
    if (parents_[node] < 0) links.push_back(link_to(static_cast<int>(node)));
  }
  if (links.empty() && !nodes_.empty()) throw Error("a cycle: every node is the child of another");
  return links;
}

std::vector<DMat4> NodeTree::joints(int skin_index, Storage& storage, const Limit& nesting) const {
  const tinygltf::Skin& skin = item_at(model_.skins, skin_index, "skins");
  return at_place("skins", skin_index, [&] {
    Buffer<Mat4> joint_from_mesh(skin.joints.size(), Mat4(1));
    if (skin.inverseBindMatrices >= 0) {
      Accessor accessor = storage.accessor(skin.inverseBindMatrices);
      if (accessor.width != 16 || accessor.count < skin.joints.size()) {
        throw Error("inverseBindMatrices must hold a MAT4 for each joint");
      }
      accessor.count = skin.joints.size();
      joint_from_mesh = read_vectors<Mat4>(accessor);
    }
    std::vector<DMat4> matrices;
    for (size_t joint = 0; joint < skin.joints.size(); ++joint) {
      DMat4 matrix = affine(DMat4(joint_from_mesh[joint]));
      uint64_t depth = 0;
      for (int node = skin.joints[joint]; node >= 0; node = parents_[node]) {
        nesting.check(++depth);
        matrix = link_to(node).parent_from_child * matrix;
      }
      matrices.push_back(matrix);
    }
    return matrices;
  });
}

std::vector<DMat4> instance_transforms(const tinygltf::Model& model, const tinygltf::Node& node,
                                       Storage& storage) {
  if (!instancing_of(node)) return {DMat4(1)};
  const size_t count = instance_count(model, node);
  const Buffer<Vec3> offsets = instance_values(node, instance_attributes[0], storage, count, Vec3(0));
  const Buffer<Vec4> turns = instance_values(node, instance_attributes[1], storage, count, Vec4(0, 0, 0, 1));
  const Buffer<Vec3> factors = instance_values(node, instance_attributes[2], storage, count, Vec3(1));
  std::vector<DMat4> transforms(count);
  for (size_t i = 0; i < count; ++i)
    transforms[i] = compose(DVec3(offsets[i]), DVec4(turns[i]), DVec3(factors[i]));
  return transforms;
}

}  // namespace rastr::gltf
