#include "formats/gltf/nodes.h"

#include <algorithm>

#include "formats/gltf/primitive.h"
#include "formats/model/assembly.h"
#include "math/transform.h"

namespace rastr::gltf {
namespace {

constexpr std::array<const char*, 3> instance_attributes = {"TRANSLATION", "ROTATION", "SCALE"};

DMat4 affine(DMat4 matrix) {
  for (int column = 0; column < 4; ++column) matrix[column][3] = column == 3 ? 1 : 0;
  return matrix;
}

// Every instance's part gets a copy, so the length is bounded. The cut falls between UTF-8 characters.
std::string node_name(Value node, Value mesh) {
  constexpr size_t longest = 256;
  std::string_view name = node["name"].text();
  if (name.empty()) name = mesh["name"].text();
  size_t size = std::min(name.size(), longest);
  while (size > 0 && size < name.size() && (name[size] & 0xc0) == 0x80) --size;
  return std::string(name.substr(0, size));
}

NodeState rest_state(Value node, Value mesh) {
  NodeState state;
  state.translation = node["translation"].vector(state.translation);
  state.rotation = node["rotation"].vector(state.rotation);
  state.scale = node["scale"].vector(state.scale);
  if (const Value matrix = node["matrix"]) state.matrix = affine(matrix.vector(DMat4(1)));
  state.morph_weights = (node["weights"].size() > 0 ? node : mesh)["weights"].numbers();
  state.visible = node.extension("KHR_node_visibility")["visible"].flag(true);
  return state;
}

std::vector<size_t> node_indices(Value list) {
  std::vector<size_t> indices(list.size());
  for (size_t i = 0; i < indices.size(); ++i) indices[i] = list.item(i).referent("nodes").position();
  return indices;
}

std::vector<size_t> root_nodes(Value root, const std::vector<ModelNode>& nodes) {
  const auto scene_nodes = [&](Value scene) {
    scene["name"].text();  // checks its type
    return node_indices(root["nodes"].size() > 0 ? scene["nodes"] : Value());
  };
  std::vector<size_t> roots = scene_nodes(root["scene"].referent("scenes"));
  for (const Value scene : root["scenes"].items()) {
    if (roots.empty()) roots = scene_nodes(scene);
  }
  if (!roots.empty()) return roots;
  for (size_t node = 0; node < nodes.size(); ++node) {
    if (!nodes[node].parent) roots.push_back(node);
  }
  if (roots.empty() && !nodes.empty())
    throw Error("the hierarchy has a cycle: every node is the child of another");
  return roots;
}

Value instancing_of(Value node) {
  return node.extension("EXT_mesh_gpu_instancing")["attributes"];
}

size_t instance_count(Value node) {
  for (const char* name : instance_attributes) {
    if (const Value index = instancing_of(node)[name]) return index.referent("accessors")["count"].count();
  }
  return 1;
}

template <class Vector>
Buffer<Vector> instance_values(Value node, const char* name, Storage& storage, Vector otherwise) {
  const size_t count = instance_count(node);
  const Value index = instancing_of(node)[name];
  if (!index) return Buffer<Vector>(count, otherwise);
  const Accessor accessor = storage.accessor(index);
  if (accessor.count != count || accessor.width != size_t{Vector::length()})
    node.refuse(std::string("the instances' ") + name + " has the wrong count or type");
  return read_vectors<Vector>(accessor);
}

// What one copy of each mesh draws.
std::vector<AssemblyNode> mesh_totals(Value root) {
  std::vector<AssemblyNode> totals;
  for (const Value mesh : root["meshes"].items()) {
    AssemblyNode& total = totals.emplace_back();
    for (const Value primitive : mesh["primitives"].items()) {
      total.primitives += mesh.locating_errors([&] { return declared_primitives(primitive); });
      ++total.instances;
    }
  }
  return totals;
}

std::vector<bool> nodes_ever_visible(const NodeTree& tree) {
  std::vector<bool> visible;
  visible.reserve(tree.rest.size());
  for (const NodeState& state : tree.rest) visible.push_back(state.visible);
  for (const AnimationClip& clip : tree.animations) {
    for (const AnimationChannel& channel : clip.channels) {
      if (channel.property == AnimationChannel::Property::visibility) visible[channel.node] = true;
    }
  }
  return visible;
}

std::vector<AssemblyLink> links_to(const std::vector<size_t>& nodes) {
  std::vector<AssemblyLink> links(nodes.size());
  for (size_t i = 0; i < nodes.size(); ++i) links[i].node = nodes[i];
  return links;
}

}  // namespace

Value mesh_of_node(Value root, size_t node) {
  if (root["nodes"].size() == 0) return root["meshes"].item(node);
  return root["nodes"].item(node)["mesh"].referent("meshes");
}

NodeTree read_nodes(Value root) {
  const Value listed = root["nodes"];
  NodeTree tree;
  tree.nodes.resize(listed.size() > 0 ? listed.size() : root["meshes"].size());
  tree.rest.reserve(tree.nodes.size());
  for (size_t index = 0; index < tree.nodes.size(); ++index) {
    const Value node = listed.item(index);
    const Value mesh = mesh_of_node(root, index);
    tree.nodes[index].name = node_name(node, mesh);
    tree.nodes[index].is_part = !node.extension("RASTR_piece_of_parent");
    tree.nodes[index].children = node_indices(node["children"]);
    for (const size_t child : tree.nodes[index].children) tree.nodes[child].parent = index;
    tree.rest.push_back(rest_state(node, mesh));
  }
  tree.roots = root_nodes(root, tree.nodes);
  // A VRM 0 avatar faces -z, and every other glTF model +z.
  if (root.extension("VRM") && !root.extension("VRMC_vrm")) tree.model_from_root = scaling({-1, 1, -1});
  return tree;
}

std::vector<size_t> drawing_nodes(Value root, const NodeTree& tree, const Limits& limits) {
  const std::vector<AssemblyNode> meshes = mesh_totals(root);
  const std::vector<bool> visible = nodes_ever_visible(tree);
  std::vector<AssemblyNode> assembly(tree.nodes.size());
  for (size_t index = 0; index < assembly.size(); ++index) {
    if (!visible[index]) continue;
    assembly[index].children = links_to(tree.nodes[index].children);
    const Value mesh = mesh_of_node(root, index);
    if (!mesh) continue;
    const AssemblyNode& total = meshes[mesh.position()];
    const uint64_t copies = instance_count(root["nodes"].item(index));
    assembly[index].instances = total.instances * copies;
    assembly[index].primitives = std::min(total.primitives, UINT64_MAX / (copies + 1)) * copies;
  }
  std::vector<size_t> order;
  std::vector<bool> seen(assembly.size());
  walk_assembly(assembly, links_to(tree.roots), limits,
                [&](size_t node, const DMat4& /*model_from_node*/, const PartPtr& /*part*/) {
                  if (!seen[node]) order.push_back(node);
                  seen[node] = true;
                });
  return order;
}

std::vector<MeshInstance> read_instances(Value node, Storage& storage) {
  if (!instancing_of(node)) return {};
  const Buffer<Vec3> offsets = instance_values(node, instance_attributes[0], storage, Vec3(0));
  const Buffer<Vec4> turns = instance_values(node, instance_attributes[1], storage, Vec4(0, 0, 0, 1));
  const Buffer<Vec3> factors = instance_values(node, instance_attributes[2], storage, Vec3(1));
  std::vector<MeshInstance> instances(offsets.size());
  for (size_t i = 0; i < instances.size(); ++i) instances[i] = {offsets[i], turns[i], factors[i]};
  return instances;
}

Skin read_skin(Value skin, const NodeTree& tree, Storage& storage, const Limit& nesting) {
  return skin.locating_errors([&] {
    Skin result{node_indices(skin["joints"]), {}};
    Buffer<Mat4> joint_from_mesh(result.joints.size(), Mat4(1));
    if (const Value index = skin["inverseBindMatrices"]) {
      Accessor accessor = storage.accessor(index);
      if (accessor.width != 16 || accessor.count < result.joints.size())
        throw Error("inverseBindMatrices must hold a MAT4 for each joint");
      accessor.count = result.joints.size();
      joint_from_mesh = read_vectors<Mat4>(accessor);
    }
    for (const Mat4& matrix : joint_from_mesh) result.joint_from_mesh.push_back(affine(DMat4(matrix)));
    for (const size_t joint : result.joints) {
      uint64_t depth = 0;
      for (std::optional<size_t> node = joint; node; node = tree.nodes[*node].parent) nesting.check(++depth);
    }
    return result;
  });
}

}  // namespace rastr::gltf
