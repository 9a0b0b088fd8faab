#include "mesh/shapes.h"

#include <algorithm>
#include <vector>

#include "math/elementary.h"
#include "mesh/vertices.h"

namespace rastr {
namespace {

constexpr double torus_tube_radius = 0.15;

void add_vertex(Mesh& mesh, DVec3 position, DVec3 normal, DVec2 uv) {
  mesh.positions.emplace_back() = position;
  mesh.normals.emplace_back() = normal;
  mesh.uvs.emplace_back() = uv;
}

void add_triangle(Mesh& mesh, uint32_t a, uint32_t b, uint32_t c, uint8_t edge_flags) {
  mesh.indices.insert(mesh.indices.end(), {a, b, c});
  mesh.edge_flags.push_back(edge_flags);
}

void add_quad(Mesh& mesh, uint32_t a, uint32_t b, uint32_t c, uint32_t d) {
  add_triangle(mesh, a, b, c, 0b011);
  add_triangle(mesh, a, c, d, 0b110);
}

// A unit square that shows the whole texture, `distance` from the origin along its normal.
void add_square(Mesh& mesh, DVec3 u_axis, DVec3 v_axis, double distance) {
  const DVec3 normal = glm::cross(u_axis, v_axis);
  const auto first = static_cast<uint32_t>(mesh.positions.size());
  for (const DVec2 uv : {DVec2(0, 0), DVec2(1, 0), DVec2(1, 1), DVec2(0, 1)}) {
    add_vertex(mesh, normal * distance + u_axis * (uv.x - 0.5) + v_axis * (uv.y - 0.5), normal, uv);
  }
  add_quad(mesh, first, first + 1, first + 2, first + 3);
}

void add_box(Mesh& mesh) {
  for (const DVec3 right : {DVec3(1, 0, 0), DVec3(0, 0, -1), DVec3(-1, 0, 0), DVec3(0, 0, 1)}) {
    add_square(mesh, right, {0, 1, 0}, 0.5);
  }
  add_square(mesh, {1, 0, 0}, {0, 0, -1}, 0.5);
  add_square(mesh, {1, 0, 0}, {0, 0, 1}, 0.5);
}

// A point of the outline that is turned about y: x is the distance from the axis.
struct Ring {
  DVec2 position;
  DVec2 normal;
};

// u runs round from -z, so that the middle of the texture faces +z. v runs along the rings, which go upward
// on the outside.
void add_revolved(Mesh& mesh, const std::vector<Ring>& rings, int segments) {
  const auto first = static_cast<uint32_t>(mesh.positions.size());
  const auto columns = static_cast<uint32_t>(segments + 1);
  for (size_t row = 0; row < rings.size(); ++row) {
    const Ring& ring = rings[row];
    for (int column = 0; column <= segments; ++column) {
      // A vertex on the axis serves one triangle, and takes the direction of that triangle's middle.
      const double step = ring.position.x == 0 ? column % segments + 0.5 : column % segments;
      const double degrees = 360 * step / segments - 180;
      const DVec3 outward(sin_degrees(degrees), 0, cos_degrees(degrees));
      add_vertex(mesh, outward * ring.position.x + DVec3(0, ring.position.y, 0),
                 outward * ring.normal.x + DVec3(0, ring.normal.y, 0),
                 {(column == segments ? segments : step) / segments,
                  static_cast<double>(row) / static_cast<double>(rings.size() - 1)});
    }
  }
  for (uint32_t row = 0; row + 1 < rings.size(); ++row) {
    for (uint32_t column = 0; column + 1 < columns; ++column) {
      const uint32_t low = first + row * columns + column;
      const uint32_t high = low + columns;
      if (rings[row].position.x == 0) {
        add_triangle(mesh, low, high + 1, high, all_edges);
      } else if (rings[row + 1].position.x == 0) {
        add_triangle(mesh, low, low + 1, high, all_edges);
      } else {
        add_quad(mesh, low, low + 1, high + 1, high);
      }
    }
  }
}

// A disc at the top (`side` 1) or the bottom (-1), textured as the box's face there.
void add_cap(Mesh& mesh, double side, int segments) {
  const size_t first = mesh.positions.size();
  std::vector<Ring> rings{{{0.5, side / 2}, {0, side}}, {{0, side / 2}, {0, side}}};
  if (side < 0) std::swap(rings[0], rings[1]);
  add_revolved(mesh, rings, segments);
  for (size_t i = first; i < mesh.positions.size(); ++i) {
    mesh.uvs[i] = Vec2(0.5 + mesh.positions[i].x, 0.5 - side * mesh.positions[i].z);
  }
  std::fill(mesh.edge_flags.end() - segments, mesh.edge_flags.end(), side < 0 ? 0b010 : 0b001);
}

std::vector<Ring> arc(double center_x, double radius, double from_degrees, double to_degrees, int steps) {
  std::vector<Ring> rings;
  for (int i = 0; i <= steps; ++i) {
    const double degrees = from_degrees + (to_degrees - from_degrees) * i / steps;
    const DVec2 normal(cos_degrees(degrees), sin_degrees(degrees));
    rings.push_back({DVec2(center_x, 0) + normal * radius, normal});
  }
  return rings;
}

}  // namespace

Mesh make_shape(Shape shape, int segments) {
  segments = std::max(segments, 3);
  const int rows = (segments + 3) / 4 * 2;  // even, so that a ring lies on the equator
  const DVec2 cone_normal = glm::normalize(DVec2(1, 0.5));
  Mesh mesh;
  switch (shape) {
    case Shape::plane:
      add_square(mesh, {1, 0, 0}, {0, 0, -1}, 0);
      break;
    case Shape::box:
      add_box(mesh);
      break;
    case Shape::sphere:
      add_revolved(mesh, arc(0, 0.5, -90, 90, rows), segments);
      break;
    case Shape::cylinder:
      add_revolved(mesh, {{{0.5, -0.5}, {1, 0}}, {{0.5, 0.5}, {1, 0}}}, segments);
      add_cap(mesh, 1, segments);
      add_cap(mesh, -1, segments);
      break;
    case Shape::cone:
      add_revolved(mesh, {{{0.5, -0.5}, cone_normal}, {{0, 0.5}, cone_normal}}, segments);
      add_cap(mesh, -1, segments);
      break;
    case Shape::torus:
      add_revolved(mesh, arc(0.5 - torus_tube_radius, torus_tube_radius, -180, 180, std::max(rows, 4)),
                   segments);
      break;
  }
  mesh.bounds = vertex_bounds(mesh);
  return mesh;
}

}  // namespace rastr
