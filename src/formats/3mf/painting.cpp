#include "formats/3mf/painting.h"

#include <array>

#include "mesh/faces.h"
#include "mesh/key_set.h"
#include "mesh/weld.h"
#include "platform/parallel.h"

namespace rastr::threemf {
namespace {

// A node of a code's tree.
struct PaintNode {
  uint32_t split_edges = 0;  // 0 for a leaf. It has one child more than this
  uint32_t first_corner = 0;
  uint32_t filament = 0;
};

// Reads hexadecimal digits from the last to the first. Nodes come depth first, and the last child first.
class PaintCode {
 public:
  PaintCode(std::string_view digits, PaintDialect dialect) : digits_(digits), dialect_(dialect) {}

  PaintNode next_node() {
    const uint32_t digit = next_digit();
    if ((digit & 3) != 0) return {digit & 3, digit >> 2, 0};
    return {0, 0, digit >> 2 < 3 ? digit >> 2 : high_filament()};
  }

  // Reads a whole subtree, and says whether it is well formed.
  bool skip_tree(int depth = 0) {
    constexpr int deepest = 64;  // a float has no midpoints left long before this
    const PaintNode node = next_node();
    if (failed_ || depth > deepest || node.first_corner > 2) return false;
    for (uint32_t child = 0; node.split_edges > 0 && child <= node.split_edges; ++child) {
      if (!skip_tree(depth + 1)) return false;
    }
    return true;
  }

 private:
  uint32_t next_digit() {
    const char letter = digits_.empty() ? ' ' : digits_.back();
    const auto decimal = static_cast<uint32_t>(letter - '0');
    const auto alphabetic = static_cast<uint32_t>((letter | 0x20) - 'a');
    failed_ = failed_ || (decimal > 9 && alphabetic > 5);
    if (failed_) return 0;
    digits_.remove_suffix(1);
    return decimal <= 9 ? decimal : 10 + alphabetic;
  }

  uint32_t high_filament() {
    uint32_t digit = next_digit();
    if (dialect_ == PaintDialect::prusa && digit == 14) {
      const uint32_t low = next_digit();
      return 17 + (low | next_digit() << 4);
    }
    uint32_t filament = 3;
    for (; dialect_ == PaintDialect::bambu && digit == 15; digit = next_digit()) filament += 15;
    return filament + digit;
  }

  std::string_view digits_;
  PaintDialect dialect_;
  bool failed_ = false;
};

struct PaintedVertex {
  uint32_t point;  // one number for each position
  Vec3 normal;
  uint32_t filament;
};

// Numbers distinct vertices in the order that they first come. A point has few, so each has a short list,
// which is quicker than a hash table as neighbours lie close in memory. The rest, as at the tip of a cone,
// are hashed.
class PaintedVertices {
 public:
  void set_point_count(size_t count) {
    firsts_.assign(count, no_index);
    all_.reserve(count + count / 2);
  }

  uint32_t add(const PaintedVertex& vertex) {
    constexpr int longest_list = 8;
    uint32_t* link = &firsts_[vertex.point];
    for (int length = 0; length < longest_list; ++length) {
      if (*link == no_index) {
        *link = static_cast<uint32_t>(all_.size());
        return append(vertex);
      }
      if (same_bits(all_[*link].vertex, vertex)) return *link;
      link = &all_[*link].next;
    }
    const uint32_t rank = hashed_.add(vertex);
    if (rank == hashed_numbers_.size()) hashed_numbers_.push_back(append(vertex));
    return hashed_numbers_[rank];
  }

  size_t size() const { return all_.size(); }
  const PaintedVertex& operator[](size_t number) const { return all_[number].vertex; }

 private:
  struct Listed {
    PaintedVertex vertex;
    uint32_t next;
  };

  uint32_t append(const PaintedVertex& vertex) {
    all_.push_back({vertex, no_index});
    return static_cast<uint32_t>(all_.size() - 1);
  }

  Buffer<uint32_t> firsts_;  // of each point's list
  Buffer<Listed> all_;
  KeySet<PaintedVertex> hashed_;
  std::vector<uint32_t> hashed_numbers_;
};

class Subdivider {
 public:
  Subdivider(const Mesh& mesh, PaintDialect dialect, const Limit& triangles)
      : mesh_(mesh),
        dialect_(dialect),
        limit_(triangles),
        weld_(weld_positions(mesh)),
        points_(mesh.positions),
        ends_split_edge_(points_.size(), 0) {}

  // The first pass makes every midpoint, so that the second knows which edges a neighbour has split.
  Mesh run(std::span<const PaintedFace> faces, Painting& painting) && {
    std::vector<bool> painted(faces.size());
    for (size_t face = 0; face < faces.size(); ++face) {
      if (faces[face].code.empty()) continue;
      painted[face] = PaintCode(faces[face].code, dialect_).skip_tree();
      painting.damaged |= !painted[face];
      if (painted[face] && faces[face].code.size() > 1)
        walk_face(face, faces[face], [](const Triangle& /*leaf*/, uint32_t /*filament*/) {});
    }
    // Two faces share an edge in any real mesh. This bounds the work where thousands do.
    spare_splits_ = 4 * split_edges_.keys().size();
    vertices_.set_point_count(points_.size());
    const size_t expected_triangles = faces.size() + 2 * split_edges_.keys().size();
    result_.indices.reserve(3 * expected_triangles);
    result_.edge_flags.reserve(expected_triangles);
    for (size_t face = 0; face < faces.size(); ++face) {
      const auto add = [&](const Triangle& leaf, uint32_t filament) {
        add_conforming(leaf, filament != 0 ? filament : faces[face].filament);
      };
      if (painted[face]) {
        walk_face(face, faces[face], add);
      } else {
        add(corners_of(face), 0);
      }
    }
    result_.positions.resize(vertices_.size());
    result_.normals.resize(vertices_.size());
    painting.filaments.resize(vertices_.size());
    parallel_ranges(vertices_.size(), mesh_grain, [&](size_t begin, size_t end) {
      for (size_t i = begin; i < end; ++i) {
        result_.positions[i] = points_[vertices_[i].point];
        const Vec3 unit(unit_or_zero(vertices_[i].normal));
        result_.normals[i] = unit == Vec3(0) ? Vec3(0, 0, 1) : unit;
        painting.filaments[i] = vertices_[i].filament;
      }
    });
    result_.bounds = mesh_.bounds;
    return std::move(result_);
  }

 private:
  struct Corner {
    uint32_t point;  // one number for each position
    Vec3 normal;
    uint32_t face_edges;  // a bit for each edge of the whole face that it lies on
  };
  using Triangle = std::array<Corner, 3>;

  Triangle corners_of(size_t face) const {
    const auto corner = [&](size_t k, uint32_t edges) {
      const uint32_t vertex = mesh_.indices[3 * face + k];
      return Corner{weld_(vertex), mesh_.normals[vertex], edges};
    };
    return {corner(0, 0b101), corner(1, 0b011), corner(2, 0b110)};
  }

  Corner midpoint(const Corner& a, const Corner& b) {
    const auto point =
        static_cast<uint32_t>(mesh_.positions.size() + split_edges_.add(edge_key(a.point, b.point)));
    if (point == points_.size()) {
      limit_.check(split_edges_.keys().size());
      points_.push_back(points_[a.point] * 0.5F + points_[b.point] * 0.5F);
      ends_split_edge_.push_back(0);
      ends_split_edge_[a.point] = ends_split_edge_[b.point] = 1;
    }
    return {point, (a.normal + b.normal) * 0.5F, a.face_edges & b.face_edges};
  }

  // The code is for the file's order of corners, and the leaves get the mesh's winding.
  template <class Visit>
  void walk_face(size_t face, const PaintedFace& painted, const Visit& visit) {
    Triangle corners = corners_of(face);
    const bool flipped = points_[corners[0].point] != painted.first_corner;
    if (flipped) std::swap(corners[0], corners[1]);
    PaintCode code(painted.code, dialect_);
    walk(corners, code, [&](Triangle leaf, uint32_t filament) {
      if (flipped) std::swap(leaf[0], leaf[1]);
      visit(leaf, filament);
    });
  }

  template <class Visit>
  void walk(const Triangle& triangle, PaintCode& code, const Visit& visit) {
    const PaintNode node = code.next_node();
    if (node.split_edges == 0) return visit(triangle, node.filament);
    const Corner& a = triangle[node.first_corner];
    const Corner& b = triangle[(node.first_corner + 1) % 3];
    const Corner& c = triangle[(node.first_corner + 2) % 3];
    std::array<Triangle, 4> children{};
    if (node.split_edges == 1) {
      const Corner bc = midpoint(b, c);
      children = {{{a, b, bc}, {bc, c, a}}};
    } else {
      const Corner ab = midpoint(a, b);
      const Corner ca = midpoint(c, a);
      if (node.split_edges == 2) {
        children = {{{a, ab, ca}, {ab, b, ca}, {b, c, ca}}};
      } else {
        const Corner bc = midpoint(b, c);
        children = {{{a, ab, ca}, {ab, b, bc}, {bc, c, ca}, {ab, bc, ca}}};
      }
    }
    for (size_t child = node.split_edges + 1; child-- > 0;) walk(children[child], code, visit);
  }

  bool is_split(const Corner& a, const Corner& b) const {
    return ends_split_edge_[a.point] != 0 && ends_split_edge_[b.point] != 0 &&
           split_edges_.find(edge_key(a.point, b.point)) != no_index;
  }

  // 3 if there is none.
  size_t first_split_edge(const Triangle& triangle) const {
    if (is_split(triangle[0], triangle[1])) return 0;
    if (is_split(triangle[1], triangle[2])) return 1;
    return is_split(triangle[2], triangle[0]) ? 2 : 3;
  }

  // Bisects the triangle at every midpoint that lies on one of its edges.
  void add_conforming(const Triangle& leaf, uint32_t filament) {
    if (first_split_edge(leaf) == 3) return add_triangle(leaf, filament);
    for (pending_ = {leaf}; !pending_.empty();) {
      const Triangle triangle = pending_.back();
      pending_.pop_back();
      const size_t k = first_split_edge(triangle);
      if (k == 3 || spare_splits_ == 0) {
        add_triangle(triangle, filament);
        continue;
      }
      --spare_splits_;
      const Corner middle = midpoint(triangle[k], triangle[(k + 1) % 3]);
      pending_.push_back({triangle[k], middle, triangle[(k + 2) % 3]});
      pending_.push_back({middle, triangle[(k + 1) % 3], triangle[(k + 2) % 3]});
    }
  }

  void add_triangle(const Triangle& triangle, uint32_t filament) {
    uint8_t flags = 0;
#pragma GCC unroll 3
    for (size_t k = 0; k < 3; ++k) {
      result_.indices.push_back(vertices_.add({triangle[k].point, triangle[k].normal, filament}));
      if ((triangle[k].face_edges & triangle[(k + 1) % 3].face_edges) != 0) flags |= 1U << k;
    }
    result_.edge_flags.push_back(flags);
    limit_.check(result_.edge_flags.size());
  }

  const Mesh& mesh_;
  PaintDialect dialect_;
  const Limit& limit_;
  Weld weld_;
  Buffer<Vec3> points_;  // the mesh's positions, and then the midpoints
  Buffer<uint8_t> ends_split_edge_;
  KeySet<uint64_t> split_edges_;  // in the order of their midpoints
  size_t spare_splits_ = 0;
  std::vector<Triangle> pending_;
  PaintedVertices vertices_;
  Mesh result_;
};

}  // namespace

Painting apply_painting(Mesh& mesh, std::span<const PaintedFace> faces, PaintDialect dialect,
                        const Limit& triangles) {
  Painting painting;
  mesh = Subdivider(mesh, dialect, triangles).run(faces, painting);
  return painting;
}

}  // namespace rastr::threemf
