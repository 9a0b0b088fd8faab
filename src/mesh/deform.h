#pragma once

#include <optional>
#include <span>
#include <vector>

#include "mesh/mesh.h"
#include "platform/error.h"

namespace rastr {

// Offsets that a weight adds to a mesh's vertex arrays of the same names. Each is empty or as long as that.
struct MorphTarget {
  Buffer<Vec3> positions, normals, tangents;
  Buffer<Vec2> uvs, second_uvs;
  Buffer<Vec4> colors;
  std::optional<Error> error;  // why it could not be read: raised only if it gets a weight
};

// Binds each vertex to four of a skin's joints.
struct JointSet {
  Buffer<Vec4> joints;
  Buffer<Vec4> weights;
};

struct Deformation {
  std::vector<MorphTarget> targets;
  std::vector<JointSet> joint_sets;
};

// A mesh as its file gives it, before finishing, and what can change its shape.
struct DeformableMesh {
  Mesh mesh;
  Deformation deformation;
};

void apply_morph_targets(Mesh& mesh, std::span<const MorphTarget> targets, std::span<const double> weights);

// Linear blend skinning, by one matrix for each joint. Primitives that the joints scale to a point are left
// out, unless that is all of them: then the result is false. Throws for a joint that is out of range.
bool apply_skin(Mesh& mesh, std::span<const JointSet> sets, std::span<const DMat4> joints);

}  // namespace rastr
