#include "bench/inputs/large_stl.h"

#include <array>

#include "platform/output_file.h"

namespace rastr::bench {
namespace {

template <class T>
void append_bytes(std::string& bytes, const T& value) {
  bytes.append(reinterpret_cast<const char*>(&value), sizeof value);
}

void append_facet(std::string& bytes, const std::array<Vec3, 3>& corners) {
  append_bytes(bytes, Vec3(0));
  append_bytes(bytes, corners);
  append_bytes(bytes, uint16_t{0});
}

void append_pieces(std::string& bytes, const DMat3& corners, int cuts) {
  // On an edge one weight is zero, so both of its triangles work out the same bits.
  const auto at = [&](int i, int j) {
    return Vec3(corners * DVec3(cuts - i - j, i, j) / static_cast<double>(cuts));
  };
  for (int j = 0; j < cuts; ++j) {
    for (int i = 0; i + j < cuts; ++i) {
      append_facet(bytes, {at(i, j), at(i + 1, j), at(i, j + 1)});
      if (i + j + 1 < cuts) append_facet(bytes, {at(i + 1, j), at(i + 1, j + 1), at(i, j + 1)});
    }
  }
}

}  // namespace

uint64_t write_subdivided_stl(const Mesh& mesh, int cuts, const std::string& path) {
  OutputFile file(path);
  uint64_t size = 0;
  std::string bytes(80, ' ');
  append_bytes(bytes, static_cast<uint32_t>(mesh.primitive_count() * cuts * cuts));
  for (size_t i = 0; i < mesh.indices.size(); i += 3) {
    const auto corner = [&](size_t k) { return DVec3(mesh.positions[mesh.indices[i + k]]); };
    append_pieces(bytes, {corner(0), corner(1), corner(2)}, cuts);
    file.write(bytes);
    size += bytes.size();
    bytes.clear();
  }
  file.commit();
  return size;
}

}  // namespace rastr::bench
