#include <atomic>
#include <vector>

#include "mesh/adjacency.h"
#include "mesh/faces.h"
#include "mesh/normals.h"
#include "platform/parallel.h"

namespace rastr {
namespace {

// Faces that are connected by their edges.
struct Shell {
  std::vector<uint32_t> faces;
  bool closed = true;
  bool mixed = false;
};

// Sets the sign of each face that it reaches: 1 if it is wound as the seed is, and -1 if not.
Shell grow_shell(const Mesh& mesh, const Weld& weld, const Buffer<uint32_t>& twins, uint32_t seed,
                 Buffer<int8_t>& signs) {
  Shell shell{.faces = {seed}};
  signs[seed] = 1;
  for (size_t i = 0; i < shell.faces.size(); ++i) {
    const size_t face = shell.faces[i];
    for (size_t corner = 3 * face; corner < 3 * face + 3; ++corner) {
      const uint32_t twin = twins[corner];
      if (twin == no_index) shell.closed = false;
      if (twin == no_index || signs[twin / 3] != 0) continue;
      const bool differs = windings_differ(mesh, weld, corner, twin);
      signs[twin / 3] = static_cast<int8_t>(differs ? -signs[face] : signs[face]);
      shell.mixed |= differs;
      shell.faces.push_back(twin / 3);
    }
  }
  return shell;
}

// The sign of the faces that are wound rightly: that of the enclosed volume, or else of the area.
int right_sign(const Mesh& mesh, const Shell& shell, const Buffer<int8_t>& signs) {
  const auto first_corner = [&](size_t face) { return DVec3(mesh.positions[mesh.indices[3 * face]]); };
  double total = 0;
  for (const uint32_t face : shell.faces) {
    const DVec3 normal = area_normal(mesh, face);
    total += signs[face] * (shell.closed ? glm::dot(normal, first_corner(face) - first_corner(shell.faces[0]))
                                         : glm::length(normal));
  }
  return total < 0 ? -1 : 1;
}

// Bit k is set when the normal at corner k points clearly to the given side of the face: 1 or -1.
unsigned corners_facing(const Mesh& mesh, size_t face, double side) {
  constexpr double clear_cosine = 0.25;
  const DVec3 normal = area_normal(mesh, face) * side;
  const double min_square = clear_cosine * clear_cosine * glm::dot(normal, normal);
  unsigned corners = 0;
  for (size_t k = 0; k < 3; ++k) {
    const double along = glm::dot(normal, DVec3(mesh.normals[mesh.indices[3 * face + k]]));
    if (along > 0 && along * along > min_square) corners |= 1U << k;
  }
  return corners;
}

// Turns round each normal that opposes one of its faces and agrees with none.
void turn_opposed_normals(Mesh& mesh) {
  constexpr uint8_t agrees = 1;
  constexpr uint8_t opposes = 2;
  Buffer<uint8_t> votes(mesh.positions.size(), 0);
  for (size_t face = 0; face < mesh.primitive_count(); ++face) {
    const unsigned front = corners_facing(mesh, face, 1);
    const unsigned back = front == 0b111 ? 0 : corners_facing(mesh, face, -1);
    for (size_t k = 0; k < 3; ++k) {
      votes[mesh.indices[3 * face + k]] |= (front >> k & 1) * agrees | (back >> k & 1) * opposes;
    }
  }
  for (size_t vertex = 0; vertex < votes.size(); ++vertex) {
    if (votes[vertex] == opposes) mesh.normals[vertex] = -mesh.normals[vertex];
  }
}

size_t count_opposed_faces(const Mesh& mesh) {
  std::atomic<size_t> total = 0;
  parallel_ranges(mesh.primitive_count(), mesh_grain, [&](size_t begin, size_t end) {
    size_t count = 0;
    for (size_t face = begin; face < end; ++face) count += corners_facing(mesh, face, -1) != 0 ? 1 : 0;
    total += count;
  });
  return total;
}

}  // namespace

bool unify_winding(Mesh& mesh, const Weld& weld) {
  const Buffer<uint32_t> twins = find_twins(mesh, weld);
  Buffer<int8_t> signs(mesh.primitive_count(), 0);
  bool flipped = false;
  for (uint32_t seed = 0; seed < signs.size(); ++seed) {
    if (signs[seed] != 0) continue;
    const Shell shell = grow_shell(mesh, weld, twins, seed, signs);
    if (!shell.mixed) continue;
    const int right = right_sign(mesh, shell, signs);
    for (const uint32_t face : shell.faces) {
      if (signs[face] != right) flip_face(mesh, face);
    }
    flipped = true;
  }
  return flipped;
}

void reconcile_normals(Mesh& mesh) {
  // A scan has a few folded slivers, which do not justify searching its whole surface.
  constexpr size_t faces_per_stray = 1000;
  if (count_opposed_faces(mesh) <= mesh.primitive_count() / faces_per_stray) return;
  unify_winding(mesh, weld_positions(mesh));
  turn_opposed_normals(mesh);
  // The remaining faces share their vertices with faces that are wound the other way, but no edge.
  for (size_t face = 0; face < mesh.primitive_count(); ++face) {
    if (corners_facing(mesh, face, -1) == 0b111) flip_face(mesh, face);
  }
}

}  // namespace rastr
