#include "scene_file/read/inline_mesh.h"

#include <algorithm>
#include <numeric>

#include "math/bounds.h"
#include "mesh/build.h"

namespace rastr::scene_format {
namespace {

// A float keeps 24 bits, so a small mesh far from the origin is stored relative to its own middle.
DVec3 far_offset(const Bounds& bounds) {
  constexpr double far_ratio = 4096;
  const double size = glm::length(bounds.size());
  return size > 0 && glm::length(bounds.center()) > far_ratio * size ? bounds.center() : DVec3(0);
}

// Returns the offset that was taken off them.
DVec3 read_positions(const Node& list, Mesh& mesh) {
  Bounds bounds;
  bool weighted = false;
  for (size_t i = 0; i < list.size(); ++i) {
    const Node position = list.at(i);
    bounds.add(position.as<DVec3>());
    weighted = weighted || position.size() == 4;
  }
  const DVec3 offset = weighted ? DVec3(0) : far_offset(bounds);
  mesh.positions.reserve(list.size());
  for (size_t i = 0; i < list.size(); ++i) {
    const Node position = list.at(i);
    mesh.positions.emplace_back(position.as<DVec3>() - offset);
    if (weighted) mesh.w.push_back(position.size() == 4 ? position.at(3).as<float>() : 1);
  }
  return offset;
}

template <class T>
void read_attribute(const Node& list, size_t vertices, Buffer<T>& values) {
  if (!list) return;
  if (list.size() != vertices) {
    list.fail("expected one for each of the " + std::to_string(vertices) + " positions, not " +
              std::to_string(list.size()));
  }
  values.reserve(vertices);
  for (size_t i = 0; i < vertices; ++i) values.push_back(list.at(i).as<T>());
}

std::vector<uint32_t> read_indices(const Node& list, size_t vertices) {
  std::vector<uint32_t> indices(list ? list.size() : vertices);
  if (!list) std::iota(indices.begin(), indices.end(), 0);
  for (size_t i = 0; i < list.size(); ++i) {
    indices[i] = list.at(i).as<uint32_t>();
    if (indices[i] >= vertices) {
      list.at(i).fail("index " + std::to_string(indices[i]) + " is out of range: there are " +
                      std::to_string(vertices) + " positions, counted from 0");
    }
  }
  return indices;
}

void check_corner_count(size_t count, Topology topology, const Node& list) {
  const bool lines =
      topology == Topology::lines || topology == Topology::line_strip || topology == Topology::line_loop;
  const size_t corners = topology == Topology::points ? 1 : lines ? 2 : 3;
  const bool separate = topology == Topology::lines || topology == Topology::triangles;
  if (separate ? count % corners != 0 : count != 0 && count < corners) {
    list.fail(std::string("this primitive takes ") + (separate ? "a multiple of " : "at least ") +
              std::to_string(corners) + " vertices, not " + std::to_string(count));
  }
}

std::vector<uint32_t> read_contours(const Node& list, size_t corners) {
  std::vector<uint32_t> sizes;
  uint64_t total = 0;
  for (const Node& size : list.items()) total += sizes.emplace_back(size.as<uint32_t>());
  if (total != corners) {
    list.fail("the contours add up to " + std::to_string(total) + " vertices, but the polygon has " +
              std::to_string(corners));
  }
  return sizes;
}

}  // namespace

Part read_inline_mesh(const Node& node, double crease_degrees) {
  auto mesh = std::make_shared<Mesh>();
  const Node positions = node["positions"];
  const DVec3 offset = read_positions(positions, *mesh);
  read_attribute(node["normals"], positions.size(), mesh->normals);
  read_attribute(node["uvs"], positions.size(), mesh->uvs);
  read_attribute(node["colors"], positions.size(), mesh->colors);
  read_attribute(node["sizes"], positions.size(), mesh->sizes);

  Topology topology = Topology::triangles;
  node.read("primitive", topology);
  const std::vector<uint32_t> indices = read_indices(node["indices"], positions.size());
  check_corner_count(indices.size(), topology, node.has("indices") ? node["indices"] : positions);
  if (const Node contours = node["contours"]) {
    if (topology != Topology::polygon) contours.fail("this has no effect unless the primitive is polygon");
    const std::vector<uint32_t> sizes = read_contours(contours, indices.size());
    node.locate([&] { append_polygon(*mesh, indices, sizes); });
  } else {
    node.locate([&] { append_primitives(*mesh, topology, indices); });
  }
  finish_mesh(*mesh, {.crease_degrees = crease_degrees});
  return {.mesh = mesh, .model_from_mesh = translation(offset)};
}

}  // namespace rastr::scene_format
