#include "scene/node_tree.h"

#include <algorithm>
#include <cmath>
#include <map>

#include "math/transform.h"
#include "mesh/authored.h"
#include "platform/parallel.h"

namespace rastr {
namespace {

DMat4 root_from(const NodeTree& tree, const ModelPose& pose, size_t node, DMat4 node_from_mesh) {
  for (std::optional<size_t> step = node; step; step = tree.nodes[*step].parent)
    node_from_mesh = pose[*step].parent_from_node() * node_from_mesh;
  return node_from_mesh;
}

// Faces that are scaled to a line cannot be seen, but a flattened object can.
bool scales_to_nothing(const DMat3& matrix, Primitive primitive) {
  int axes = 0;
  for (int axis = 0; axis < 3; ++axis) axes += matrix[axis] != DVec3(0) ? 1 : 0;
  return axes < (primitive == Primitive::triangles ? 2 : 1);
}

class PiecePlacer {
 public:
  PiecePlacer(const NodeTree& tree, const ModelPose& pose, std::span<const PosedMesh> meshes)
      : tree_(tree),
        pose_(pose),
        meshes_(meshes),
        piece_counts_(tree.nodes.size()),
        parts_(tree.nodes.size()) {}

  std::vector<Piece> place() {
    size_t count = 0;
    for (const size_t root : tree_.roots) count += pieces_below(root);
    pieces_.reserve(count);
    max_repeated_groups_ = max_group_repeats(count);
    for (const size_t root : tree_.roots) descend(root, tree_.model_from_root, nullptr);
    if (pieces_.empty()) add_vanished_piece();
    return std::move(pieces_);
  }

 private:
  // Shared nodes can multiply into any number of paths that lead to nothing, so those are not walked.
  size_t pieces_below(size_t index) {
    std::optional<size_t>& known = piece_counts_[index];
    if (known) return *known;
    if (!pose_[index].visible) return known.emplace(0);
    const ModelNode& node = tree_.nodes[index];
    size_t count = node.mesh_count * std::max<size_t>(node.instances.size(), 1);
    for (const size_t child : node.children) count += pieces_below(child);
    return known.emplace(count);
  }

  const PartPtr& part_for(size_t index, const PartPtr& group) {
    const ModelNode& node = tree_.nodes[index];
    PartPtr& part = parts_[index];
    if (part && node.mesh_count == 0 && ++repeated_groups_ > max_repeated_groups_) return part;
    return part = make_part(node.name, group);
  }

  void descend(size_t index, const DMat4& model_from_parent, const PartPtr& group) {
    if (pieces_below(index) == 0) return;
    const ModelNode& node = tree_.nodes[index];
    const DMat4 model_from_node = model_from_parent * pose_[index].parent_from_node();
    const PartPtr part = node.is_part ? part_for(index, group) : group;
    if (node.instances.empty()) add_pieces(node, part, model_from_node, DMat4(1));
    for (const MeshInstance& copy : node.instances) {
      const NodeState state{DVec3(copy.translation), DVec4(copy.rotation), DVec3(copy.scale)};
      add_pieces(node, make_part(node.name, group), model_from_node, state.parent_from_node());
    }
    for (const size_t child : node.children) descend(child, model_from_node, part);
  }

  void add_pieces(const ModelNode& node, const PartPtr& part, const DMat4& model_from_node,
                  const DMat4& node_from_mesh) {
    for (size_t index = node.first_mesh; index < node.first_mesh + node.mesh_count; ++index) {
      const NodeMesh& mesh = tree_.meshes[index];
      const PosedMesh& posed = meshes_[index];
      const DMat4 model_from_mesh =
          (mesh.skin ? tree_.model_from_root : model_from_node) * node_from_mesh * translation(posed.origin);
      require_finite(model_from_mesh);
      if (posed.mesh->indices.empty() || posed.collapsed ||
          scales_to_nothing(DMat3(model_from_mesh), posed.mesh->primitive)) {
        continue;
      }
      pieces_.push_back(
          {.mesh = posed.mesh, .material = mesh.material, .model_from_mesh = model_from_mesh, .part = part});
    }
  }

  void add_vanished_piece() {
    if (std::ranges::all_of(meshes_, [](const PosedMesh& posed) { return posed.mesh->indices.empty(); }))
      return;
    Mesh speck;
    speck.indices = {0, 0, 0};
    speck.positions = {Vec3(0)};
    speck.normals = {Vec3(0, 0, 1)};
    speck.bounds.add(DVec3(0));
    pieces_.push_back({.mesh = std::make_shared<const Mesh>(std::move(speck))});
  }

  const NodeTree& tree_;
  const ModelPose& pose_;
  std::span<const PosedMesh> meshes_;
  std::vector<std::optional<size_t>> piece_counts_;  // by node
  std::vector<PartPtr> parts_;                       // by node: the last that was made
  size_t repeated_groups_ = 0;
  size_t max_repeated_groups_ = 0;
  std::vector<Piece> pieces_;
};

}  // namespace

DMat4 model_from_node(const NodeTree& tree, const ModelPose& pose, size_t node) {
  return tree.model_from_root * root_from(tree, pose, node, DMat4(1));
}

bool is_node_visible(const NodeTree& tree, const ModelPose& pose, size_t node) {
  for (std::optional<size_t> step = node; step; step = tree.nodes[*step].parent) {
    if (!pose[*step].visible) return false;
  }
  return true;
}

std::vector<DMat4> joint_matrices(const NodeTree& tree, const ModelPose& pose, size_t skin) {
  std::vector<DMat4> matrices = tree.skins[skin].joint_from_mesh;
  for (size_t joint = 0; joint < matrices.size(); ++joint)
    matrices[joint] = root_from(tree, pose, tree.skins[skin].joints[joint], matrices[joint]);
  return matrices;
}

PosedMesh pose_mesh(Mesh mesh, const Deformation& deformation, std::span<const double> morph_weights,
                    std::span<const DMat4> joints) {
  PosedMesh posed;
  apply_morph_targets(mesh, deformation.targets, morph_weights);
  if (!joints.empty()) posed.collapsed = !apply_skin(mesh, deformation.joint_sets, joints);
  posed.origin = recenter(mesh);
  posed.dropped = finish_authored_mesh(mesh);
  posed.mesh = std::make_shared<const Mesh>(std::move(mesh));
  return posed;
}

std::vector<Piece> place_pieces(const NodeTree& tree, const ModelPose& pose,
                                std::span<const PosedMesh> meshes) {
  return PiecePlacer(tree, pose, meshes).place();
}

Model pose_model(const Model& model, const ModelPose& pose) {
  const NodeTree& tree = *model.nodes;
  std::map<size_t, std::vector<DMat4>> joints;  // by skin
  std::vector<PosedMesh> meshes;
  std::vector<size_t> deforming;
  for (const NodeMesh& mesh : tree.meshes) {
    if (mesh.source) deforming.push_back(meshes.size());
    meshes.push_back(mesh.rest);
    if (mesh.source && mesh.skin && !joints.contains(*mesh.skin))
      joints[*mesh.skin] = joint_matrices(tree, pose, *mesh.skin);
  }
  parallel_for(deforming.size(), [&](size_t index, int /*worker*/) {
    const NodeMesh& mesh = tree.meshes[deforming[index]];
    meshes[deforming[index]] =
        pose_mesh(mesh.source->mesh, mesh.source->deformation, pose[mesh.node].morph_weights,
                  mesh.skin ? joints.at(*mesh.skin) : std::span<const DMat4>());
  });
  Model posed = model;
  posed.pieces = place_pieces(tree, pose, meshes);
  return posed;
}

}  // namespace rastr
