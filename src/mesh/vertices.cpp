#include "mesh/vertices.h"

#include <algorithm>
#include <cmath>
#include <limits>

#include "mesh/buckets.h"
#include "mesh/faces.h"
#include "platform/parallel.h"
#include "platform/unaligned.h"

namespace rastr {
namespace {

double median(std::vector<double>& values) {
  const auto middle = values.begin() + static_cast<ptrdiff_t>(values.size() / 2);
  std::nth_element(values.begin(), middle, values.end());
  return *middle;
}

double largest_size(DVec3 vector) {
  return std::max({std::abs(vector.x), std::abs(vector.y), std::abs(vector.z)});
}

// Loads each position with the float after it, which a Buffer's slack allows, and ignores that lane.
Bounds position_bounds(std::span<const Vec3> positions) {
  using Float4 = float __attribute__((vector_size(16)));
  constexpr float infinity = std::numeric_limits<float>::infinity();
  Float4 low = Float4{} + infinity;
  Float4 high = -low;
  auto is_not_finite = low < high;
#pragma GCC unroll 4
  for (const Vec3& position : positions) {
    const auto value = load_unaligned<Float4>(&position);
    low = value < low ? value : low;
    high = high < value ? value : high;
    is_not_finite |= value * 0.0F != 0.0F;
  }
  if ((is_not_finite[0] | is_not_finite[1] | is_not_finite[2]) != 0)
    return {DVec3(-infinity), DVec3(infinity)};
  return {DVec3(low[0], low[1], low[2]), DVec3(high[0], high[1], high[2])};
}

}  // namespace

void copy_vertices(const Mesh& from, std::span<const uint32_t> vertices, Mesh& to) {
  for_each_vertex_array([&](auto array) {
    if ((from.*array).empty()) return;
    const size_t first = (to.*array).size();
    (to.*array).reserve(first + vertices.size());
    (to.*array).resize(first + vertices.size());
    for (size_t i = 0; i < vertices.size(); ++i) (to.*array)[first + i] = (from.*array)[vertices[i]];
  });
}

bool has_sequential_indices(const Mesh& mesh) {
  if (mesh.indices.size() != mesh.positions.size()) return false;
  const uint32_t* const indices = mesh.indices.data();
  const size_t count = mesh.indices.size();
  uint32_t differences = 0;
#pragma omp simd reduction(| : differences)
  for (size_t i = 0; i < count; ++i) differences |= indices[i] ^ static_cast<uint32_t>(i);
  return differences == 0;
}

void drop_unused_vertices(Mesh& mesh) {
  if (has_sequential_indices(mesh)) return;
  Buffer<uint8_t> used(mesh.positions.size(), 0);
  uint8_t* const marks = used.data();
  for (const uint32_t vertex : mesh.indices) marks[vertex] = 1;
  if (std::ranges::find(used, 0) == used.end()) return;

  Buffer<uint32_t> numbers(used.size());
  uint32_t count = 0;
  for (size_t vertex = 0; vertex < used.size(); ++vertex) {
    numbers[vertex] = count;
    count += used[vertex];
  }
  for (uint32_t& vertex : mesh.indices) vertex = numbers[vertex];
  for_each_vertex_array([&](auto array) {
    auto& values = mesh.*array;
    if (values.empty()) return;
    for (size_t vertex = 0; vertex < used.size(); ++vertex) {
      if (used[vertex] != 0) values[numbers[vertex]] = values[vertex];
    }
    values.resize(count);
    if (count < used.size() / 2) values.shrink_to_fit();
  });
}

Bounds vertex_bounds(const Mesh& mesh) {
  Bounds bounds;
  if (mesh.w.empty()) {
    constexpr size_t grain = 4 * mesh_grain;
    std::vector<Bounds> pieces(mesh.positions.size() / grain + 1);
    parallel_ranges(mesh.positions.size(), grain, [&](size_t begin, size_t end) {
      pieces[begin / grain] = position_bounds(std::span(mesh.positions).subspan(begin, end - begin));
    });
    for (const Bounds& piece : pieces) bounds.add(piece);
    return bounds;
  }
  for (size_t vertex = 0; vertex < mesh.positions.size(); ++vertex) {
    if (mesh.w[vertex] != 0) bounds.add(DVec3(mesh.positions[vertex]) / static_cast<double>(mesh.w[vertex]));
  }
  return bounds;
}

std::vector<Mesh> split_mesh(const Mesh& mesh, std::span<const uint32_t> tags, size_t tag_count) {
  const Buckets by_tag(tags.size(), tag_count, [&](size_t primitive) { return tags[primitive]; });
  std::vector<Mesh> pieces(tag_count);
  Buffer<uint32_t> numbers(mesh.positions.size(), no_index);
  Buffer<uint32_t> vertices;
  for (size_t tag = 0; tag < tag_count; ++tag) {
    Mesh& piece = pieces[tag];
    piece.primitive = mesh.primitive;
    piece.colors_are_linear = mesh.colors_are_linear;
    piece.mixes_encoded_colors = mesh.mixes_encoded_colors;
    piece.normals_unoriented = mesh.normals_unoriented;
    piece.indices.reserve(by_tag[tag].size() * mesh.corners());
    for (const uint32_t primitive : by_tag[tag]) {
      for (const uint32_t vertex :
           std::span(mesh.indices).subspan(primitive * mesh.corners(), mesh.corners())) {
        if (numbers[vertex] == no_index) {
          numbers[vertex] = static_cast<uint32_t>(vertices.size());
          vertices.push_back(vertex);
        }
        piece.indices.push_back(numbers[vertex]);
      }
      if (!mesh.edge_flags.empty()) piece.edge_flags.push_back(mesh.edge_flags[primitive]);
    }
    copy_vertices(mesh, vertices, piece);
    piece.bounds = vertex_bounds(piece);
    for (const uint32_t vertex : vertices) numbers[vertex] = no_index;
    vertices.clear();
  }
  return pieces;
}

DVec3 local_origin(std::span<const Vec3> positions) {
  // Medians of a sample, so that an outlier does not affect them.
  constexpr size_t sample_count = 63;
  constexpr double max_distance_by_size = 256;
  std::vector<DVec3> samples;
  for (size_t i = 0; i < positions.size(); i += positions.size() / sample_count + 1) {
    const DVec3 position(positions[i]);
    if (std::isfinite(position.x + position.y + position.z)) samples.push_back(position);
  }
  if (samples.empty()) return DVec3(0);

  std::vector<double> values(samples.size());
  DVec3 center(0);
  for (int axis = 0; axis < 3; ++axis) {
    std::ranges::transform(samples, values.begin(), [&](DVec3 sample) { return sample[axis]; });
    center[axis] = median(values);
  }
  std::ranges::transform(samples, values.begin(),
                         [&](DVec3 sample) { return largest_size(sample - center); });
  return largest_size(center) > max_distance_by_size * median(values) ? center : DVec3(0);
}

}  // namespace rastr
