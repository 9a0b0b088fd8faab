#pragma once

#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "mesh/deform.h"
#include "scene/animation.h"
#include "scene/light.h"
#include "scene/model.h"

namespace rastr {

// A mesh in one pose, ready to draw.
struct PosedMesh {
  std::shared_ptr<const Mesh> mesh;
  DVec3 origin{0};         // what was taken from its positions, to keep them precise
  bool collapsed = false;  // its skin scales all of it to nothing
  size_t dropped = 0;      // primitives with a corner that is not finite
};

// A mesh and its material. The nodes that show a mesh with the same skin and morph weights share these.
struct NodeMesh {
  PosedMesh rest{};
  MaterialPtr material{};
  std::optional<size_t> skin{};                    // which then places the vertices, wherever the node is
  size_t node = 0;                                 // whose morph weights it takes
  std::shared_ptr<const DeformableMesh> source{};  // null when no animation changes its shape
};

// One of the copies that a node draws of its meshes.
struct MeshInstance {
  Vec3 translation;
  Vec4 rotation;
  Vec3 scale;
};

struct ModelNode {
  std::string name;
  bool is_part = true;  // false when its meshes belong to its parent's part
  std::optional<size_t> parent;
  std::vector<size_t> children;  // a sloppy file may list one child under several parents
  size_t first_mesh = 0;         // in NodeTree::meshes
  size_t mesh_count = 0;
  std::vector<MeshInstance> instances;  // empty for a single copy
};

struct Skin {
  std::vector<size_t> joints;  // nodes
  std::vector<DMat4> joint_from_mesh;
};

// It looks along its node's -z, with +y up. The node's scale does not change it.
struct ModelCamera {
  std::string name;
  std::optional<size_t> node{};
  bool orthographic = false;
  double fov_degrees = 45;  // perspective: vertical
  double height = 1;        // orthographic: of the view
  double aspect = 0;        // of the view that it frames, as width / height; 0 for any
  double near = 0;
  std::optional<double> far{};   // left out, there is no far plane
  std::optional<Error> error{};  // why it cannot be used: raised only if it is chosen
};

// A punctual light. It lies at its node's origin and shines along its -z.
struct ModelLight {
  size_t node = 0;
  LightType type = LightType::point;
  Vec3 linear_color{1};
  double intensity = 1;  // in lux for a directional light, and else in candela
  std::optional<double> range{};
  double inner_angle_degrees = 0;  // of a spot, from its axis
  double outer_angle_degrees = 45;
  std::optional<Error> error{};  // why it could not be read: raised only if the lights are used
};

// A model's nodes, and all that is needed to pose it again. Indices are in range. No cycle lies below a root,
// or above a joint, a camera or a light.
struct NodeTree {
  std::vector<ModelNode> nodes;
  std::vector<size_t> roots;
  DMat4 model_from_root{1};
  ModelPose rest;

  std::vector<NodeMesh> meshes;
  std::vector<Skin> skins;
  std::vector<AnimationClip> animations;
  std::vector<ModelCamera> cameras;
  std::vector<ModelLight> lights;
  std::vector<std::string> variants;  // the names of the sets of materials that the file can be read with
};

DMat4 model_from_node(const NodeTree& tree, const ModelPose& pose, size_t node);
bool is_node_visible(const NodeTree& tree, const ModelPose& pose, size_t node);

// What apply_skin wants: root_from_mesh for each joint.
std::vector<DMat4> joint_matrices(const NodeTree& tree, const ModelPose& pose, size_t skin);

// Morphs, skins and finishes a mesh. `joints` is empty when it has no skin.
PosedMesh pose_mesh(Mesh mesh, const Deformation& deformation, std::span<const double> morph_weights,
                    std::span<const DMat4> joints);

// The pieces that the nodes draw, given each of tree.meshes in the pose. Those that are hidden or scaled to
// nothing are left out. If that is all, one point-sized piece stays, since a model is never empty.
std::vector<Piece> place_pieces(const NodeTree& tree, const ModelPose& pose,
                                std::span<const PosedMesh> meshes);

// A model that has nodes, in another pose. Meshes whose shape cannot change are shared with the original.
Model pose_model(const Model& model, const ModelPose& pose);

}  // namespace rastr
