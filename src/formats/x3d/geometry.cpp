#include "formats/x3d/geometry.h"

#include <algorithm>
#include <array>
#include <numeric>

#include "math/elementary.h"
#include "math/transform.h"
#include "mesh/build.h"
#include "mesh/faces.h"
#include "mesh/shapes.h"
#include "platform/error.h"
#include "platform/number_text.h"

namespace rastr::x3d {
namespace {

using Numbers = std::vector<double>;

template <int Width>
glm::vec<Width, double> item_at(const Numbers& numbers, double index, const char* what) {
  const size_t count = numbers.size() / Width;
  if (!(index >= 0 && index < static_cast<double>(count))) {
    throw Error(std::string(what) + " index " + shortest_text(index) + " is out of range: there are " +
                std::to_string(count));
  }
  glm::vec<Width, double> item(0);
  for (int i = 0; i < Width; ++i) item[i] = numbers[static_cast<size_t>(index) * Width + i];
  return item;
}

// A count from a file, which the caller holds to a limit.
size_t count_from(double number) {
  return number > 0 ? static_cast<size_t>(std::min(number, 1e9)) : 0;
}

// Every kind of mesh is brought to the form of an IndexedFaceSet: runs of indices, with -1 after each.
struct IndexedSet {
  const Numbers& points;
  const Numbers& indices;
  Topology topology = Topology::polygon;
  const Numbers* uvs = nullptr;  // for each point, when the node has none of its own
};

// Colours, normals or texture coordinates, which may have indices of their own and be given for whole faces.
struct Attribute {
  const Numbers& values;
  const Numbers& indices;
  bool per_vertex;

  double index(size_t face, size_t corner, double point) const {
    const size_t place = per_vertex ? corner : face;
    if (place < indices.size()) return indices[place];
    return per_vertex ? point : static_cast<double>(face);
  }
};

// The standard's default: s along the box's longest side, and t along the next, at the same scale.
void map_along_box(Mesh& mesh) {
  Bounds box;
  for (const Vec3 position : mesh.positions) box.add(DVec3(position));
  if (box.empty()) return;
  std::array axes{0, 1, 2};
  std::ranges::stable_sort(axes, [&](int a, int b) { return box.size()[a] > box.size()[b]; });
  for (const Vec3 position : mesh.positions) {
    const DVec3 place = (DVec3(position) - box.min) / box.size()[axes[0]];
    mesh.uvs.push_back(Vec2(place[axes[0]], place[axes[1]]));
  }
}

class SetBuilder {
 public:
  SetBuilder(const Node& node, const IndexedSet& set, bool needs_uvs)
      : node_(node),
        set_(set),
        needs_uvs_(needs_uvs),
        has_alpha_(node.child({"ColorRGBA"})),
        colors_{node.child({"Color", "ColorRGBA"}).numbers("color"), node.numbers("colorIndex"),
                node.flag("colorPerVertex", true)},
        normals_{node.child({"Normal"}).numbers("vector"), node.numbers("normalIndex"),
                 node.flag("normalPerVertex", true)},
        uvs_{own_uvs(node, set), node.numbers("texCoordIndex"), true} {}

  Geometry build(double crease_degrees, const Limits& limits) {
    const Numbers& indices = set_.indices;
    for (size_t begin = 0, face = 0; begin < indices.size();) {
      size_t end = begin;
      while (end < indices.size() && !(indices[end] < 0)) ++end;
      if (end > begin) add_run(face++, begin, end);
      limits.triangles.check(mesh_.primitive_count());
      begin = end + 1;
    }
    if (needs_uvs_ && mesh_.uvs.empty()) map_along_box(mesh_);
    const double radians = node_["creaseAngle"].numbers.empty()
                               ? crease_degrees * pi / 180
                               : node_.number("creaseAngle", 0) * node_.radians_per_unit;
    const double crease = radians * 180 / pi;
    const size_t dropped =
        finish_mesh(mesh_, {.crease_degrees = crease > 0 ? std::min(crease, 180.0) : 0, .repair = true});
    // Strips are joined by triangles with no area, and an extrusion may narrow to a point.
    const bool lists_faces = set_.topology == Topology::polygon && set_.uvs == nullptr;
    return {std::move(mesh_), translation(origin_), lists_faces ? dropped : 0};
  }

 private:
  static const Numbers& own_uvs(const Node& node, const IndexedSet& set) {
    const Node& several = node.child({"MultiTextureCoordinate"});
    const Numbers& given = (several ? several : node).child({"TextureCoordinate"}).numbers("point");
    return given.empty() && set.uvs != nullptr ? *set.uvs : given;
  }

  void add_corner(size_t face, size_t corner) {
    const double point = set_.indices[corner];
    const DVec3 position = item_at<3>(set_.points, point, "coordinate");
    // Floats would make a survey's coordinates jagged.
    if (mesh_.positions.empty() && glm::length(position) > 1e5 && glm::length(position) < 1e15)
      origin_ = position;
    mesh_.positions.push_back(Vec3(position - origin_));
    if (!colors_.values.empty()) {
      const double index = colors_.index(face, corner, point);
      const DVec4 color = has_alpha_ ? item_at<4>(colors_.values, index, "colour")
                                     : DVec4(item_at<3>(colors_.values, index, "colour"), 1);
      mesh_.colors.push_back(Color(glm::clamp(color, 0.0, 1.0)));
    }
    if (!normals_.values.empty()) {
      // A missing normal is made up later.
      const double index = normals_.index(face, corner, point);
      const bool is_given = index >= 0 && 3 * index + 3 <= static_cast<double>(normals_.values.size());
      mesh_.normals.push_back(is_given ? Vec3(item_at<3>(normals_.values, index, "normal")) : Vec3(0));
    }
    if (needs_uvs_ && !uvs_.values.empty())
      mesh_.uvs.push_back(
          Vec2(item_at<2>(uvs_.values, uvs_.index(face, corner, point), "texture coordinate")));
  }

  void add_run(size_t face, size_t begin, size_t end) {
    run_.resize(end - begin);
    std::iota(run_.begin(), run_.end(), static_cast<uint32_t>(mesh_.positions.size()));
    for (size_t corner = begin; corner < end; ++corner) add_corner(face, corner);
    const size_t first = mesh_.indices.size();
    if (set_.topology != Topology::polygon) {
      append_primitives(mesh_, set_.topology, run_);
      if (mesh_.primitive != Primitive::triangles || !is_clockwise_) return;
      for (size_t i = first; i < mesh_.indices.size(); i += 3)
        std::swap(mesh_.indices[i], mesh_.indices[i + 1]);
    } else if (run_.size() >= 3) {
      if (is_clockwise_) std::ranges::reverse(run_);
      append_face(mesh_, run_);
    }
  }

  const Node& node_;
  const IndexedSet& set_;
  bool needs_uvs_;
  bool has_alpha_;
  bool is_clockwise_ = !node_.flag("ccw", true);
  Attribute colors_;
  Attribute normals_;
  Attribute uvs_;
  Mesh mesh_;
  DVec3 origin_{0};
  std::vector<uint32_t> run_;
};

// Runs of the lengths in `counts`, or else all of one length, over `indices` or else over all the points.
Numbers runs_of(const Numbers* indices, size_t point_count, const Numbers& counts, size_t length) {
  const size_t total = indices != nullptr ? indices->size() : point_count;
  Numbers runs;
  for (size_t at = 0, run = 0; length > 0 ? at < total : run < counts.size(); ++run) {
    const size_t end = std::min(total, at + (length > 0 ? length : count_from(counts[run])));
    for (; at < end; ++at) runs.push_back(indices != nullptr ? (*indices)[at] : static_cast<double>(at));
    runs.push_back(-1);
  }
  return runs;
}

// Rows of points, joined by quads.
struct Lattice {
  Numbers points, uvs, indices;

  void add_point(DVec3 point, DVec2 uv) {
    points.insert(points.end(), {point.x, point.y, point.z});
    uvs.insert(uvs.end(), {uv.x, uv.y});
  }
  void add_face(const std::vector<size_t>& corners) {
    for (const size_t corner : corners) indices.push_back(static_cast<double>(corner));
    indices.push_back(-1);
  }
};

double fraction_of(size_t index, size_t count) {
  return count > 1 ? static_cast<double>(index) / static_cast<double>(count - 1) : 0;
}

Lattice elevation_grid(const Node& node) {
  const size_t columns = count_from(node.number("xDimension", 0));
  const size_t rows = columns == 0 ? 0 : count_from(node.number("zDimension", 0));
  const Numbers& heights = node.numbers("height");
  if (columns * rows > heights.size()) throw Error("the grid has fewer heights than points");
  const DVec2 spacing(node.number("xSpacing", 1), node.number("zSpacing", 1));
  Lattice grid;
  for (size_t z = 0, at = 0; z < rows; ++z) {
    for (size_t x = 0; x < columns; ++x, ++at) {
      const DVec2 place = DVec2(x, z) * spacing;
      grid.add_point({place.x, heights[at], place.y}, {fraction_of(x, columns), fraction_of(z, rows)});
      if (x > 0 && z > 0) grid.add_face({at - columns - 1, at - 1, at, at - columns});
    }
  }
  return grid;
}

// The standard's spine-aligned cross-section planes: y follows the spine, and z is normal to its bend.
std::vector<DMat3> spine_frames(const std::vector<DVec3>& spine) {
  const size_t last = spine.size() - 1;
  const bool is_closed = last > 1 && spine[0] == spine[last];
  std::vector<DVec3> ys(spine.size());
  std::vector<DVec3> zs(spine.size());
  for (size_t i = 0; i <= last; ++i) {
    const DVec3 before = spine[i > 0 ? i - 1 : is_closed ? last - 1 : 0];
    const DVec3 after = spine[i < last ? i + 1 : is_closed ? 1 : last];
    ys[i] = unit_or_zero(after - before);
    const DVec3 bend = glm::cross(unit_or_zero(after - spine[i]), unit_or_zero(before - spine[i]));
    zs[i] = glm::length(bend) > 1e-6 ? unit_or_zero(bend) : DVec3(0);
  }
  const auto first_given = [](const std::vector<DVec3>& axes, DVec3 otherwise) {
    const auto found = std::ranges::find_if(axes, [](DVec3 axis) { return axis != DVec3(0); });
    return found != axes.end() ? *found : otherwise;
  };
  DVec3 y = first_given(ys, {0, 1, 0});
  // A straight spine takes the shortest turn from +y.
  DVec3 z = first_given(
      zs, y.y < -0.999999 ? DVec3(0, 0, -1) : DVec3(0, 0, 1) - (y + DVec3(0, 1, 0)) * (y.z / (1 + y.y)));
  std::vector<DMat3> frames;
  for (size_t i = 0; i <= last; ++i) {
    if (ys[i] != DVec3(0)) y = ys[i];
    if (zs[i] != DVec3(0)) z = glm::dot(zs[i], z) < 0 ? -zs[i] : zs[i];
    frames.emplace_back(glm::cross(y, z), y, z);
  }
  return frames;
}

Lattice extrusion(const Node& node, const Limits& limits) {
  const auto given_or = [&](const char* field, size_t width, const Numbers& otherwise) {
    return node.numbers(field).size() >= width ? node.numbers(field) : otherwise;
  };
  const Numbers section = given_or("crossSection", 2, {1, 1, 1, -1, -1, -1, -1, 1, 1, 1});
  const Numbers path = given_or("spine", 3, {0, 0, 0, 0, 1, 0});
  const Numbers scales = given_or("scale", 2, {1, 1});
  const Numbers turns = given_or("orientation", 4, {0, 0, 1, 0});
  const size_t around = section.size() / 2;
  const size_t along = path.size() / 3;
  limits.triangles.check(2 * around * along);
  limits.decompressed_bytes.check(around * along * 256);
  std::vector<DVec3> spine(along);
  for (size_t i = 0; i < along; ++i) spine[i] = {path[3 * i], path[3 * i + 1], path[3 * i + 2]};
  const std::vector<DMat3> frames = spine_frames(spine);
  Lattice tube;
  for (size_t i = 0, at = 0; i < along; ++i) {
    const DVec2 scale = item_at<2>(scales, static_cast<double>(std::min(i, scales.size() / 2 - 1)), "scale");
    const DVec4 turn =
        item_at<4>(turns, static_cast<double>(std::min(i, turns.size() / 4 - 1)), "orientation");
    const DMat3 frame = frames[i] * DMat3(node.rotation_from(turn));
    for (size_t k = 0; k < around; ++k, ++at) {
      tube.add_point(spine[i] + frame * DVec3(section[2 * k] * scale.x, 0, section[2 * k + 1] * scale.y),
                     {fraction_of(k, around), fraction_of(i, along)});
      if (i > 0 && k > 0) tube.add_face({at - around - 1, at - around, at, at - 1});
    }
  }
  std::vector<size_t> cap(around);
  std::iota(cap.rbegin(), cap.rend(), 0);
  if (node.flag("beginCap", true)) tube.add_face(cap);
  std::iota(cap.begin(), cap.end(), (along - 1) * around);
  if (node.flag("endCap", true)) tube.add_face(cap);
  return tube;
}

// A cone or cylinder may leave out its side, top or bottom.
Geometry solid(const Node& node, Shape shape, DVec3 size) {
  constexpr int segments = 48;
  Mesh mesh = make_shape(shape, segments);
  if (shape == Shape::cone || shape == Shape::cylinder) {
    Buffer<uint32_t> kept;
    for (size_t corner = 0; corner < mesh.indices.size(); corner += 3) {
      const float up = mesh.normals[mesh.indices[corner]].y;
      if (node.flag(up > 0.99F ? "top" : up < -0.99F ? "bottom" : "side", true))
        kept.insert(kept.end(), {mesh.indices[corner], mesh.indices[corner + 1], mesh.indices[corner + 2]});
    }
    if (kept.size() < mesh.indices.size()) mesh.edge_flags = {};
    mesh.indices = std::move(kept);
    finish_mesh(mesh, {});
  }
  return {std::move(mesh), scaling(size)};
}

std::optional<Geometry> build_solid(const Node& node) {
  if (node.type != "Box" && node.type != "Sphere" && node.type != "Cylinder" && node.type != "Cone")
    return std::nullopt;
  node.check_numbers("size", 3);
  for (const char* field : {"radius", "bottomRadius", "height"}) node.check_numbers(field, 1);
  const double width = 2 * node.number(node.type == "Cone" ? "bottomRadius" : "radius", 1);
  const DVec3 upright(width, node.number("height", 2), width);
  if (node.type == "Box") return solid(node, Shape::box, node.vector("size", DVec3(2)));
  if (node.type == "Sphere") return solid(node, Shape::sphere, DVec3(width));
  return solid(node, node.type == "Cone" ? Shape::cone : Shape::cylinder, upright);
}

// How a node's points join up.
struct SetKind {
  std::string_view type;
  Topology topology;
  std::string_view index_field;  // empty when it takes the points in order
  std::string_view count_field;  // the runs' lengths
  size_t run_length;             // 0 when the counts or the indices give it
};

constexpr auto set_kinds = std::to_array<SetKind>({
    {"IndexedFaceSet", Topology::polygon, "coordIndex", "", 0},
    {"IndexedLineSet", Topology::line_strip, "coordIndex", "", 0},
    {"IndexedTriangleStripSet", Topology::triangle_strip, "index", "", 0},
    {"IndexedTriangleFanSet", Topology::triangle_fan, "index", "", 0},
    {"IndexedTriangleSet", Topology::polygon, "index", "", 3},
    {"IndexedQuadSet", Topology::polygon, "index", "", 4},
    {"TriangleSet", Topology::polygon, "", "", 3},
    {"QuadSet", Topology::polygon, "", "", 4},
    {"PointSet", Topology::points, "", "", 1},
    {"LineSet", Topology::line_strip, "", "vertexCount", 0},
    {"TriangleStripSet", Topology::triangle_strip, "", "stripCount", 0},
    {"TriangleFanSet", Topology::triangle_fan, "", "fanCount", 0},
});

}  // namespace

std::optional<Geometry> build_geometry(const Node& node, bool needs_uvs, double crease_degrees,
                                       const Limits& limits) {
  const auto build = [&](const IndexedSet& set) {
    return SetBuilder(node, set, needs_uvs).build(crease_degrees, limits);
  };
  if (node.type == "ElevationGrid" || node.type == "Extrusion") {
    const Lattice lattice = node.type == "Extrusion" ? extrusion(node, limits) : elevation_grid(node);
    return build({lattice.points, lattice.indices, Topology::polygon, &lattice.uvs});
  }
  const auto* const kind = std::ranges::find(set_kinds, node.type, &SetKind::type);
  if (kind == set_kinds.end()) return build_solid(node);
  const Numbers& points = node.child({"Coordinate", "CoordinateDouble"}).numbers("point");
  if (points.empty()) return node.child({"GeoCoordinate"}) ? std::nullopt : std::optional(Geometry());
  const Numbers* const indices = kind->index_field.empty() ? nullptr : &node.numbers(kind->index_field);
  if (indices != nullptr && kind->run_length == 0) return build({points, *indices, kind->topology});
  return build({points,
                runs_of(indices, points.size() / 3, node.numbers(kind->count_field), kind->run_length),
                kind->topology});
}

}  // namespace rastr::x3d
