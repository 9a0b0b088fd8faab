#include "mesh/deform.h"

#include <algorithm>

#include "math/transform.h"

namespace rastr {
namespace {

template <class Vector>
void add_offsets(Buffer<Vector>& values, const Buffer<Vector>& offsets, float weight) {
  for (size_t i = 0; i < offsets.size(); ++i) values[i] += offsets[i] * weight;
}

// The weights are meant to sum to 1, and are made to.
DMat4 blend_joints(std::span<const JointSet> sets, size_t vertex, std::span<const DMat4> joints) {
  DMat4 sum(0);
  double total = 0;
  for (const JointSet& set : sets) {
    for (int k = 0; k < 4; ++k) {
      const double joint = set.joints[vertex][k];
      const double weight = set.weights[vertex][k];
      if (!(weight > 0)) continue;
      if (!(joint >= 0 && joint < static_cast<double>(joints.size())))
        throw Error("a vertex refers to a joint that is not in its skin");
      sum += joints[static_cast<size_t>(joint)] * weight;
      total += weight;
    }
  }
  return total > 0 ? sum / total : joints[0];
}

// Returns false, and changes nothing, if none would be left.
bool drop_collapsed_primitives(Mesh& mesh, const std::vector<bool>& collapsed) {
  Buffer<uint32_t> kept;
  for (size_t first = 0; first < mesh.indices.size(); first += mesh.corners()) {
    const std::span corners(&mesh.indices[first], mesh.corners());
    if (!std::ranges::all_of(corners, [&](uint32_t vertex) { return collapsed[vertex]; }))
      kept.insert(kept.end(), corners.begin(), corners.end());
  }
  if (kept.empty()) return false;
  mesh.indices = std::move(kept);
  return true;
}

}  // namespace

void apply_morph_targets(Mesh& mesh, std::span<const MorphTarget> targets, std::span<const double> weights) {
  bool recolored = false;
  for (size_t i = 0; i < std::min(weights.size(), targets.size()); ++i) {
    if (weights[i] == 0) continue;
    const MorphTarget& target = targets[i];
    if (target.error) throw Error(*target.error);
    const auto weight = static_cast<float>(std::clamp(weights[i], -1e30, 1e30));
    add_offsets(mesh.positions, target.positions, weight);
    add_offsets(mesh.normals, target.normals, weight);
    add_offsets(mesh.uvs, target.uvs, weight);
    add_offsets(mesh.second_uvs, target.second_uvs, weight);
    add_offsets(mesh.colors, target.colors, weight);
    for (size_t k = 0; k < target.tangents.size(); ++k)
      mesh.tangents[k] += Vec4(target.tangents[k] * weight, 0);
    recolored |= !target.colors.empty();
  }
  if (!recolored) return;
  for (Color& color : mesh.colors) color = glm::clamp(color, 0.0F, 1.0F);
}

bool apply_skin(Mesh& mesh, std::span<const JointSet> sets, std::span<const DMat4> joints) {
  size_t mirrored = 0;
  std::vector<bool> collapsed;
  for (size_t vertex = 0; vertex < mesh.positions.size(); ++vertex) {
    const DMat4 pose = blend_joints(sets, vertex, joints);
    const DMat3 linear(pose);
    const bool mirrors = glm::determinant(linear) < 0;
    mirrored += mirrors ? 1 : 0;
    mesh.positions[vertex] = Vec3(transform_point(pose, DVec3(mesh.positions[vertex])));
    if (linear == DMat3(0)) {
      collapsed.resize(mesh.positions.size());
      collapsed[vertex] = true;
    }
    if (mesh.normals.empty()) continue;
    mesh.normals[vertex] = Vec3(glm::normalize(normal_matrix(linear) * DVec3(mesh.normals[vertex])));
    if (mesh.tangents.empty()) continue;
    Vec4& tangent = mesh.tangents[vertex];
    tangent = Vec4(glm::normalize(linear * DVec3(tangent)), mirrors ? -tangent.w : tangent.w);
  }
  if (mesh.primitive == Primitive::triangles && mirrored * 2 > mesh.positions.size()) {
    for (size_t i = 0; i < mesh.indices.size(); i += 3) std::swap(mesh.indices[i], mesh.indices[i + 1]);
  }
  return collapsed.empty() || drop_collapsed_primitives(mesh, collapsed);
}

}  // namespace rastr
