#include "render/plan/twins.h"

#include <algorithm>
#include <numeric>
#include <set>

#include "mesh/key_set.h"

namespace rastr {
namespace {

// Twins may split a quad along different diagonals, and the quad may be a little bent.
constexpr float opposite_cosine = -0.95F;
// Bounds the work at a vertex that thousands of triangles share.
constexpr size_t max_triangles_compared = 256;
constexpr size_t max_boxes_compared = 1024;

bool has_maps(const Material& material) {
  return material.texture || material.opacity_map || material.emissive_map || material.normal_map;
}

bool has_colors(const Item& item) {
  return item.material->vertex_colors && !item.mesh->colors.empty();
}

bool is_two_sided_surface(const Item& item) {
  return item.mesh->primitive == Primitive::triangles && item.mesh->w.empty() &&
         cull_of(item) == Cull::none && item.state->polygon_mode == PolygonMode::fill &&
         !item.state->stencil && !merges_by_state(*item.state);
}

bool touch(const Bounds& a, const Bounds& b) {
  const double slack = 1e-6 * glm::length(a.size());
  return glm::all(glm::lessThanEqual(glm::max(a.min, b.min), glm::min(a.max, b.max) + slack));
}

// The items whose triangles could look different from a twin. Most models have none.
std::vector<size_t> twin_candidates(std::span<const Item> items) {
  std::vector<size_t> surfaces;
  std::vector<Bounds> boxes;
  for (size_t i = 0; i < items.size(); ++i) {
    if (!is_two_sided_surface(items[i])) continue;
    surfaces.push_back(i);
    boxes.push_back(items[i].world_bounds());
  }
  const auto varies = [&](size_t i) {
    return has_colors(items[i]) || has_maps(*items[i].material) || is_transparent(items[i]);
  };
  if (std::ranges::none_of(
          surfaces, [&](size_t i) { return varies(i) || items[i].material != items[surfaces[0]].material; }))
    return {};

  std::vector<size_t> chosen;
  std::set<const Mesh*> meshes;
  uint64_t instanced_triangles = 0;
  for (size_t a = 0; a < surfaces.size(); ++a) {
    const Item& item = items[surfaces[a]];
    bool may_differ = varies(surfaces[a]) || surfaces.size() > max_boxes_compared;
    for (size_t b = 0; b < surfaces.size() && !may_differ; ++b)
      may_differ = items[surfaces[b]].material != item.material && touch(boxes[a], boxes[b]);
    if (!may_differ) continue;
    // Instancing can ask for far more triangles than the file holds.
    if (!meshes.insert(item.mesh).second && (instanced_triangles += item.mesh->primitive_count()) > 2'000'000)
      continue;
    chosen.push_back(surfaces[a]);
  }
  return chosen;
}

class TwinFinder {
 public:
  TwinFinder(std::span<const Item> items, const std::vector<size_t>& chosen)
      : items_(items), places_(items.size()) {
    number_places(chosen);
    for (const size_t item : chosen) list_triangles(static_cast<uint32_t>(item));
    if (!triangles_.empty()) index_by_place();
  }

  std::vector<Buffer<uint8_t>> find() const {
    std::vector<uint8_t> found(triangles_.size());
    parallel_ranges(found.size(), 8192, [&](size_t begin, size_t end) {
      for (size_t i = begin; i < end; ++i) found[i] = has_different_twin(triangles_[i]) ? 1 : 0;
    });
    std::vector<Buffer<uint8_t>> flags(items_.size());
    for (size_t i = 0; i < found.size(); ++i) {
      if (found[i] == 0) continue;
      const PlacedTriangle& triangle = triangles_[i];
      flags[triangle.item].resize(items_[triangle.item].mesh->primitive_count(), 0);
      flags[triangle.item][triangle.index] = 1;
    }
    return flags;
  }

 private:
  struct PlacedTriangle {
    uint32_t item, index;
    std::array<uint32_t, 3> places;
    Vec3 normal;
  };

  // Numbers the distinct positions, rounded to a millionth of the object's size.
  void number_places(const std::vector<size_t>& chosen) {
    Bounds box;
    size_t vertices = 0;
    for (const size_t item : chosen) {
      box.add(items_[item].world_bounds());
      vertices += items_[item].mesh->positions.size();
    }
    const double scale = 0x1p20 / glm::length(box.size());
    KeySet<glm::ivec3> keys(vertices);
    Buffer<glm::ivec3> cells;
    for (const size_t item : chosen) {
      const Buffer<Vec3>& positions = items_[item].mesh->positions;
      const DMat4 grid_from_mesh =
          scaling(DVec3(scale)) * translation(-box.min) * items_[item].world_from_mesh;
      cells.resize(positions.size());
      for (size_t i = 0; i < positions.size(); ++i) {
        // An offset that no round coordinate has keeps those from falling on the border between cells.
        const DVec3 cell = transform_point(grid_from_mesh, DVec3(positions[i])) + 0.4142;
        cells[i] = std::abs(cell.x) + std::abs(cell.y) + std::abs(cell.z) < 0x1p30 ? glm::ivec3(cell)
                                                                                   : glm::ivec3(0);
      }
      keys.add_all(cells, places_[item]);
    }
    cells_ = std::move(keys).take_keys();
    uses_.assign(cells_.size(), 0);
    for (const size_t item : chosen) {
      for (const uint32_t place : places_[item]) uses_[place] = uses_[place] == 0 ? 1 : 2;
    }
  }

  // Twins that share a vertex look alike there, so only places with several vertices matter.
  void list_triangles(uint32_t item) {
    const Mesh& mesh = *items_[item].mesh;
    const bool mirrored = glm::determinant(DMat3(items_[item].world_from_mesh)) < 0;
    for (uint32_t index = 0; index < mesh.primitive_count(); ++index) {
      std::array<uint32_t, 3> places{};
      for (size_t k = 0; k < 3; ++k) places[k] = places_[item][mesh.indices[size_t{3} * index + k]];
      if (std::ranges::any_of(places, [&](uint32_t place) { return uses_[place] < 2; })) continue;
      const Vec3 normal = glm::cross(Vec3(cells_[places[1]]) - Vec3(cells_[places[0]]),
                                     Vec3(cells_[places[2]]) - Vec3(cells_[places[0]]));
      if (normal != Vec3(0))
        triangles_.push_back({item, index, places, glm::normalize(mirrored ? -normal : normal)});
    }
  }

  // A counting sort of the triangles' corners.
  void index_by_place() {
    starts_.assign(cells_.size() + 2, 0);
    for (const PlacedTriangle& triangle : triangles_) {
      for (const uint32_t place : triangle.places) ++starts_[place + 2];
    }
    std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
    members_.resize(starts_.back());
    for (uint32_t i = 0; i < triangles_.size(); ++i) {
      for (const uint32_t place : triangles_[i].places) members_[starts_[place + 1]++] = i;
    }
  }

  bool look_different(const PlacedTriangle& a, const PlacedTriangle& b, uint32_t place) const {
    const Item& first = items_[a.item];
    const Item& second = items_[b.item];
    if (first.material != second.material || is_transparent(first) || has_colors(first) != has_colors(second))
      return true;
    const auto vertex_of = [&](const PlacedTriangle& triangle) {
      const size_t corner = std::ranges::find(triangle.places, place) - triangle.places.begin();
      return items_[triangle.item].mesh->indices[size_t{3} * triangle.index + corner];
    };
    if (has_colors(first) && first.mesh->colors[vertex_of(a)] != second.mesh->colors[vertex_of(b)])
      return true;
    if (!has_maps(*first.material)) return false;
    if (first.mesh->uvs.empty() || second.mesh->uvs.empty())
      return first.mesh->uvs.empty() != second.mesh->uvs.empty();
    return first.mesh->uvs[vertex_of(a)] != second.mesh->uvs[vertex_of(b)];
  }

  // A triangle that faces the other way must meet it at each corner. The blade of a knife has only two such.
  bool has_different_twin(const PlacedTriangle& triangle) const {
    bool differs = false;
    for (const uint32_t place : triangle.places) {
      bool opposed = false;
      const size_t end = std::min<size_t>(starts_[place + 1], starts_[place] + max_triangles_compared);
      for (size_t i = starts_[place]; i < end; ++i) {
        const PlacedTriangle& other = triangles_[members_[i]];
        if (glm::dot(triangle.normal, other.normal) > opposite_cosine) continue;
        opposed = true;
        differs = differs || look_different(triangle, other, place);
      }
      if (!opposed && end == starts_[place + 1]) return false;
    }
    return differs;
  }

  std::span<const Item> items_;
  std::vector<Buffer<uint32_t>> places_;  // of each item's vertices
  Buffer<glm::ivec3> cells_;              // of each place
  std::vector<uint8_t> uses_;             // of each place: 0, 1, or 2 for more
  std::vector<PlacedTriangle> triangles_;
  std::vector<uint32_t> starts_, members_;  // the triangles at each place
};

}  // namespace

std::vector<Buffer<uint8_t>> find_twins(std::span<const Item> items) {
  const std::vector<size_t> chosen = twin_candidates(items);
  return chosen.empty() ? std::vector<Buffer<uint8_t>>(items.size()) : TwinFinder(items, chosen).find();
}

}  // namespace rastr
