#include <algorithm>
#include <array>
#include <cmath>
#include <string>
#include <type_traits>
#include <utility>
#include <vector>

#include "mesh/build.h"
#include "mesh/faces.h"
#include "mesh/sweep.h"
#include "mesh/vertices.h"
#include "platform/error.h"

namespace rastr {
namespace {

// A polygon's corners, flattened so that its outline runs counter-clockwise.
struct FlatPolygon {
  std::span<const uint32_t> indices;
  std::vector<DVec3> positions;
  std::vector<GridPoint> points;  // empty when a corner is not finite
  std::vector<Segment> segments;
};

// Far enough beyond the finite corners, a point at infinity gives the same triangles.
std::vector<DVec3> corner_positions(const Mesh& mesh, std::span<const uint32_t> indices) {
  std::vector<DVec3> positions(indices.size());
  Bounds finite;
  const auto w = [&](size_t i) -> double { return mesh.w.empty() ? 1 : mesh.w[indices[i]]; };
  for (size_t i = 0; i < indices.size(); ++i) {
    positions[i] = DVec3(mesh.positions[indices[i]]) / (w(i) == 0 ? 1 : w(i));
    if (w(i) != 0) finite.add(positions[i]);
  }
  if (mesh.w.empty() || finite.empty()) return positions;
  const double far = 1e5 * (finite.size() == DVec3(0) ? 1 : glm::length(finite.size()));
  for (size_t i = 0; i < indices.size(); ++i) {
    if (w(i) == 0) positions[i] = finite.center() + unit_or_zero(positions[i]) * far;
  }
  return positions;
}

// The two axes that show the most of the outline, in the order that makes it counter-clockwise.
std::array<int, 2> flat_axes(std::span<const DVec3> outline) {
  DVec3 area(0);
  DVec3 unsigned_area(0);
  for (size_t i = 2; i < outline.size(); ++i) {
    const DVec3 normal = glm::cross(outline[i - 1] - outline[0], outline[i] - outline[0]);
    area += normal;
    unsigned_area += glm::abs(normal);
  }
  // The signed areas of a bow tie's halves cancel.
  const DVec3 shown = glm::length(area) > 1e-4 * glm::length(unsigned_area) ? glm::abs(area) : unsigned_area;
  const int along = shown.z >= shown.x && shown.z >= shown.y ? 2 : shown.y >= shown.x ? 1 : 0;
  const int u = (along + 1) % 3;
  const int v = (along + 2) % 3;
  return area[along] >= 0 ? std::array{u, v} : std::array{v, u};
}

FlatPolygon flatten(const Mesh& mesh, std::span<const uint32_t> indices,
                    std::span<const uint32_t> contour_sizes) {
  FlatPolygon polygon{indices, corner_positions(mesh, indices), {}, {}};
  const std::vector<DVec3>& positions = polygon.positions;
  double extent = 0;
  for (const DVec3 position : positions) {
    const DVec3 offset = glm::abs(position - positions[0]);
    if (!std::isfinite(offset.x + offset.y + offset.z)) return polygon;
    extent = std::max({extent, offset.x, offset.y, offset.z});
  }
  // Scaling by a power of two is exact, so that corners in a line stay in one.
  int exponent = 0;
  std::frexp(extent, &exponent);
  const double scale = std::ldexp(1.0, grid_bits - exponent);
  const auto [u, v] = flat_axes(std::span(positions).first(contour_sizes[0]));
  polygon.points.reserve(positions.size());
  for (const DVec3 position : positions) {
    const DVec3 offset = (position - positions[0]) * scale;
    polygon.points.push_back({static_cast<int64_t>(offset[v]), static_cast<int64_t>(offset[u])});
  }
  polygon.segments.reserve(positions.size());
  uint32_t first = 0;
  for (const uint32_t size : contour_sizes) {
    for (uint32_t i = 0; i < size; ++i) polygon.segments.push_back({first + i, first + (i + 1) % size});
    first += size;
  }
  return polygon;
}

// It turns left at every corner, and goes round only once.
bool is_convex(std::span<const GridPoint> points) {
  size_t lowest_corners = 0;
  for (size_t i = 0; i < points.size(); ++i) {
    const GridPoint before = points[i];
    const GridPoint corner = points[(i + 1) % points.size()];
    const GridPoint after = points[(i + 2) % points.size()];
    if (turn(before, corner, after) <= 0) return false;
    if (corner < before && corner < after) ++lowest_corners;
  }
  return lowest_corners == 1;
}

void append_triangle(Mesh& mesh, std::array<uint32_t, 3> corners, unsigned edge_flags) {
  if (edge_flags != all_edges || !mesh.edge_flags.empty()) {
    mesh.edge_flags.resize(mesh.indices.size() / 3, all_edges);
    mesh.edge_flags.push_back(edge_flags);
  }
  for (const uint32_t vertex : corners) mesh.indices.push_back(vertex);
}

void append_fan(Mesh& mesh, std::span<const uint32_t> indices) {
  for (size_t i = 2; i < indices.size(); ++i) {
    append_triangle(mesh, {indices[0], indices[i - 1], indices[i]},
                    (i == 2 ? 0b001 : 0) | 0b010 | (i + 1 == indices.size() ? 0b100 : 0));
  }
}

// Adds a vertex where two edges cross. Its attributes are the mean of those that the two edges have there.
void append_crossing(Mesh& mesh, const FlatPolygon& polygon, const Crossing& crossing) {
  const auto offset = [](GridPoint from, GridPoint to) { return DVec2(to.x - from.x, to.y - from.y); };
  std::array<std::pair<uint32_t, double>, 4> shares{};  // of four of the polygon's corners
  for (size_t i = 0; i < 2; ++i) {
    const auto [from, to] = crossing.segments[i];
    const DVec2 whole = offset(polygon.points[from], polygon.points[to]);
    const DVec2 part = offset(polygon.points[from], crossing.point);
    const double along = std::clamp(glm::dot(part, whole) / glm::dot(whole, whole), 0.0, 1.0);
    shares[2 * i] = {from, (1 - along) / 2};
    shares[2 * i + 1] = {to, along / 2};
  }
  for_each_vertex_array([&](auto array) {
    auto& values = mesh.*array;
    if (values.empty()) return;
    typename std::remove_reference_t<decltype(values)>::value_type sum(0);
    for (const auto& [corner, share] : shares)
      sum += values[polygon.indices[corner]] * static_cast<float>(share);
    values.push_back(sum);
  });
  // The position is interpolated in doubles, between Cartesian points and not their homogeneous forms.
  DVec3 position(0);
  for (const auto& [corner, share] : shares) position += polygon.positions[corner] * share;
  mesh.positions.back() = position;
  if (!mesh.w.empty()) mesh.w.back() = 1;
}

void append_fill(Mesh& mesh, const FlatPolygon& polygon, const Fill& fill) {
  const size_t first_crossing = mesh.positions.size();
  for (const Crossing& crossing : fill.crossings) append_crossing(mesh, polygon, crossing);
  const size_t count = polygon.indices.size();
  for (const auto& triangle : fill.triangles) {
    std::array<uint32_t, 3> corners{};
    unsigned edge_flags = 0;
    for (size_t k = 0; k < 3; ++k) {
      const uint32_t from = triangle[k];
      const uint32_t to = triangle[(k + 1) % 3];
      corners[k] = from < count ? polygon.indices[from] : first_crossing + (from - count);
      const Segment edge{std::min(from, to), std::max(from, to)};
      if (std::binary_search(fill.outline.begin(), fill.outline.end(), edge)) edge_flags |= 1U << k;
    }
    append_triangle(mesh, corners, edge_flags);
  }
}

// Returns false, having added nothing, when there are too many crossings.
bool fill_polygon(Mesh& mesh, std::span<const uint32_t> indices, std::span<const uint32_t> contour_sizes,
                  size_t max_crossings) {
  const FlatPolygon polygon = flatten(mesh, indices, contour_sizes);
  if (polygon.points.empty()) {
    // The whole polygon is replaced by one triangle that finish_mesh() drops and counts.
    const auto is_broken = [](DVec3 position) {
      return !std::isfinite(position.x + position.y + position.z);
    };
    const auto broken = std::ranges::find_if(polygon.positions, is_broken) - polygon.positions.begin();
    const uint32_t vertex = indices[static_cast<size_t>(broken) % indices.size()];
    append_triangle(mesh, {vertex, vertex, vertex}, all_edges);
  } else if (contour_sizes.size() == 1 && is_convex(polygon.points)) {
    append_fan(mesh, indices);
  } else if (const std::optional<Fill> fill = sweep_fill(polygon.points, polygon.segments, max_crossings)) {
    append_fill(mesh, polygon, *fill);
  } else {
    return false;
  }
  return true;
}

// A face may repeat its first corner last, or go round again, which the even-odd rule would take for a hole.
std::span<const uint32_t> first_lap(std::span<const uint32_t> indices) {
  const auto again = std::find(indices.begin() + 1, indices.end(), indices[0]);
  if (std::equal(again, indices.end(), indices.begin())) return {indices.begin(), again};
  return indices;
}

// A quad needs only the choice of a diagonal that does not fold it over.
bool append_quad(Mesh& mesh, std::span<const uint32_t> indices) {
  for (size_t first = 0; first < 2; ++first) {
    const std::array corners{indices[first], indices[first + 1], indices[first + 2],
                             indices[(first + 3) % 4]};
    const auto from_first = [&](size_t k) {
      return DVec3(mesh.positions[corners[k]]) - DVec3(mesh.positions[corners[0]]);
    };
    const DVec3 diagonal = from_first(2);
    if (glm::dot(glm::cross(from_first(1), diagonal), glm::cross(diagonal, from_first(3))) > 0) {
      append_fan(mesh, corners);
      return true;
    }
  }
  return false;
}

// Whether some corner lies off the mean plane (Newell's) by a twentieth of the face's size.
bool is_far_from_flat(std::span<const DVec3> corners) {
  DVec3 normal(0);
  Bounds box;
  for (size_t i = 0; i < corners.size(); ++i) {
    normal += glm::cross(corners[i] - corners[0], corners[(i + 1) % corners.size()] - corners[0]);
    box.add(corners[i]);
  }
  const double size = glm::length(box.size());
  if (!(glm::length(normal) > 1e-3 * size * size)) return false;
  return std::ranges::any_of(corners, [&](DVec3 corner) {
    return std::abs(glm::dot(corner - corners[0], glm::normalize(normal))) > size / 20;
  });
}

// The triangulation of least area, by dynamic programming (Barequet and Sharir, 1995). It needs no
// projection.
void append_least_area(Mesh& mesh, std::span<const uint32_t> indices, std::span<const DVec3> corners) {
  const size_t count = corners.size();
  // For the corners from i to k: the least area, and the apex of the triangle on the edge from i to k.
  std::vector<std::pair<double, size_t>> best(count * count);
  for (size_t length = 2; length < count; ++length) {
    for (size_t i = 0, k = length; k < count; ++i, ++k) {
      for (size_t j = i + 1; j < k; ++j) {
        const double area = best[i * count + j].first + best[j * count + k].first +
                            glm::length(glm::cross(corners[j] - corners[i], corners[k] - corners[i]));
        if (j == i + 1 || area < best[i * count + k].first) best[i * count + k] = {area, j};
      }
    }
  }
  for (std::vector<std::pair<size_t, size_t>> open{{0, count - 1}}; !open.empty();) {
    const auto [i, k] = open.back();
    open.pop_back();
    if (k - i < 2) continue;
    const size_t j = best[i * count + k].second;
    append_triangle(mesh, {indices[i], indices[j], indices[k]},
                    (j == i + 1 ? 0b001 : 0) | (k == j + 1 ? 0b010 : 0) | (k - i == count - 1 ? 0b100 : 0));
    open.insert(open.end(), {{i, j}, {j, k}});
  }
}

// A bent face's outline may cross itself only in the projection, and then the fill loses or invents corners.
// This replaces such a fill, which begins at the given index and vertex.
void mend_bent_face(Mesh& mesh, std::span<const uint32_t> indices, size_t first_index, size_t first_vertex) {
  constexpr size_t max_corners = 64;  // the work grows with their cube
  if (indices.size() > max_corners) return;
  const std::span<const uint32_t> fill = std::span(mesh.indices).subspan(first_index);
  const auto is_used = [&](uint32_t vertex) { return std::ranges::find(fill, vertex) != fill.end(); };
  if (mesh.positions.size() == first_vertex &&
      (fill.size() == 3 * (indices.size() - 2) || std::ranges::all_of(indices, is_used)))
    return;
  const std::vector<DVec3> corners = corner_positions(mesh, indices);
  if (!is_far_from_flat(corners)) return;
  mesh.indices.resize(first_index);
  if (!mesh.edge_flags.empty()) mesh.edge_flags.resize(first_index / 3);
  append_least_area(mesh, indices, corners);
}

}  // namespace

void append_polygon(Mesh& mesh, std::span<const uint32_t> indices, std::span<const uint32_t> contour_sizes) {
  // Crossings can grow with the square of the corners. This many take a second or two.
  constexpr size_t max_crossings = 1'000'000;
  mesh.primitive = Primitive::triangles;
  if (indices.size() < 3 || contour_sizes.empty()) return;
  if (!fill_polygon(mesh, indices, contour_sizes, max_crossings)) {
    throw Error("the polygon crosses itself more than " + std::to_string(max_crossings) + " times");
  }
}

void append_face(Mesh& mesh, std::span<const uint32_t> indices) {
  // A face that crosses itself more than this has no intended shape, and must not take quadratic time.
  constexpr size_t max_crossings_a_corner = 4;
  if (indices.size() > 3) indices = first_lap(indices);
  if (indices.empty() || (indices.size() == 4 && append_quad(mesh, indices))) return;
  const size_t before = mesh.indices.size();
  const size_t vertices_before = mesh.positions.size();
  const std::array size{static_cast<uint32_t>(indices.size())};
  if (indices.size() <= 3 || !fill_polygon(mesh, indices, size, max_crossings_a_corner * indices.size())) {
    append_fan(mesh, indices);
  } else {
    mend_bent_face(mesh, indices, before, vertices_before);
  }
  if (mesh.indices.size() == before) append_triangle(mesh, {indices[0], indices[0], indices[0]}, all_edges);
}

}  // namespace rastr
