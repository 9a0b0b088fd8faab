#include "shape/measures.h"

#include <bit>
#include <cmath>

#include "platform/parallel.h"

namespace rastr::shape {
namespace {

uint64_t scrambled(uint64_t x) {
  x = (x ^ x >> 32) * 0x9e3779b97f4a7c15;
  return x ^ x >> 29;
}

// Adding 0 makes -0 and 0 alike.
uint64_t point_hash(DVec3 point) {
  uint64_t hash = 1;
  for (int axis = 0; axis < 3; ++axis) hash = scrambled(hash + std::bit_cast<uint64_t>(point[axis] + 0.0));
  return hash;
}

void add_triangle(const Triangle& triangle, Measures& sum) {
  for (const DVec3& corner : triangle) sum.bounds.add(corner);
  const DVec3 normal = area_normal_of(triangle);
  const double area = glm::length(normal) / 2;
  const DVec3 total = triangle[0] + triangle[1] + triangle[2];
  ++sum.primitives;
  sum.area += area;
  sum.signed_volume += glm::dot(triangle[0], normal) / 6;
  sum.first_moment += total * (area / 3);
  DMat3 products = glm::outerProduct(total, total);
  for (const DVec3& corner : triangle) products += glm::outerProduct(corner, corner);
  sum.second_moment += products * (area / 12);

  const std::array hashes{point_hash(triangle[0]), point_hash(triangle[1]), point_hash(triangle[2])};
  for (size_t i = 0; i < 3; ++i) {
    const uint64_t from = hashes[i];
    const uint64_t to = hashes[(i + 1) % 3];
    sum.edge_sum += scrambled(from + 3 * to) - scrambled(to + 3 * from);
  }
}

}  // namespace

void Measures::add(const Measures& other) {
  bounds.add(other.bounds);
  primitives += other.primitives;
  area += other.area;
  signed_volume += other.signed_volume;
  first_moment += other.first_moment;
  second_moment += other.second_moment;
  edge_sum += other.edge_sum;
}

std::optional<double> Measures::volume() const {
  return edge_sum == 0 && area > 0 ? std::optional(std::abs(signed_volume)) : std::nullopt;
}

DVec3 Measures::centroid() const {
  return area > 0 ? first_moment / area : bounds.center();
}

DMat3 Measures::covariance() const {
  return area > 0 ? second_moment / area - glm::outerProduct(centroid(), centroid()) : DMat3(0);
}

SurfaceMeasures measure(const Surface& surface) {
  struct Chunk {
    size_t piece;
    uint32_t begin, end;
    Measures sum{};
  };
  constexpr uint32_t grain = 1 << 14;
  const Model& model = surface.model();
  std::vector<Chunk> chunks;
  for (size_t piece = 0; piece < model.pieces.size(); ++piece) {
    const uint32_t end = surface.first_triangle(piece + 1);
    for (uint32_t begin = surface.first_triangle(piece); begin < end; begin += grain)
      chunks.push_back({piece, begin, std::min(begin + grain, end)});
  }
  parallel_for(chunks.size(), [&](size_t index, int /*worker*/) {
    Measures sum;
    for (uint32_t i = chunks[index].begin; i < chunks[index].end; ++i) add_triangle(surface.triangle(i), sum);
    chunks[index].sum = sum;
  });
  SurfaceMeasures measures;
  for (const Chunk& chunk : chunks) {
    measures.whole.add(chunk.sum);
    const std::string& name = model.pieces[chunk.piece].name();
    if (!name.empty()) measures.parts[name].add(chunk.sum);
  }
  return measures;
}

}  // namespace rastr::shape
