#include "mesh/simplify.h"

#include <algorithm>

#include "mesh/key_set.h"

namespace rastr {

Mesh cluster_vertices(const Mesh& mesh, double cell) {
  constexpr size_t block = 4096;
  const Vec3 origin(mesh.bounds.min);
  const auto scale = static_cast<float>(1 / cell);
  KeySet<glm::ivec3> cells(block);
  Buffer<uint32_t> cluster_of(mesh.positions.size());
  Buffer<glm::ivec3> keys;
  Buffer<uint32_t> numbers;
  Buffer<DVec4> sums;
  for (size_t first = 0; first < mesh.positions.size(); first += block) {
    keys.resize(std::min(block, mesh.positions.size() - first));
    for (size_t i = 0; i < keys.size(); ++i) {
      const Vec3 at = (mesh.positions[first + i] - origin) * scale;
      keys[i] = at.x + at.y + at.z < 1e9F ? glm::ivec3(at) : glm::ivec3(0);
    }
    cells.add_all(keys, numbers);
    sums.resize(cells.keys().size(), DVec4(0));
    for (size_t i = 0; i < keys.size(); ++i) {
      cluster_of[first + i] = numbers[i];
      sums[numbers[i]] += DVec4(mesh.positions[first + i], 1);
    }
  }

  Mesh simple;
  simple.bounds = mesh.bounds;
  simple.positions.reserve(sums.size());
  for (const DVec4& sum : sums) simple.positions.emplace_back(DVec3(sum) / sum.w);
  for (size_t corner = 0; corner < mesh.indices.size(); corner += 3) {
    const uint32_t a = cluster_of[mesh.indices[corner]];
    const uint32_t b = cluster_of[mesh.indices[corner + 1]];
    const uint32_t c = cluster_of[mesh.indices[corner + 2]];
    if (a != b && b != c && c != a) simple.indices.insert(simple.indices.end(), {a, b, c});
  }
  return simple;
}

}  // namespace rastr
