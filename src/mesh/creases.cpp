#include "mesh/creases.h"

#include <algorithm>
#include <vector>

#include "mesh/buckets.h"
#include "mesh/faces.h"
#include "platform/parallel.h"

namespace rastr {
namespace {

// Up to this many faces, comparing every pair is quicker than sorting them.
constexpr size_t small_fan = 24;

class CreaseSplitter {
 public:
  CreaseSplitter(const Smoothing& smoothing, std::span<Vec3> normals, Splits& splits)
      : smoothing_(smoothing),
        normals_(normals),
        splits_(splits),
        min_cosine_(crease_cosine(smoothing.crease_degrees < 180 ? smoothing.crease_degrees : 90)) {}

  // `corners` are all that lie at one place. Sets the normals of their vertices, and adds to the splits.
  void split(std::span<const uint32_t> corners) {
    gather(corners);
    join_across_edges();
    if (smoothing_.crease_degrees < 180 || !join_all()) sum_sectors();
    assign_normals();
  }

 private:
  // A face of the fan.
  struct FanFace {
    uint32_t corner;
    uint32_t next;  // the welded vertices at the face's other corners
    uint32_t previous;
    uint32_t sector;  // its parent in a union-find, whose roots represent the sectors
    DVec3 unit;
    DVec3 weighted;
    // Only for the root of a sector:
    DVec3 sum{0};
    uint32_t last_vertex;
    uint32_t last_copy;
  };

  void gather(std::span<const uint32_t> corners) {
    const Mesh& mesh = smoothing_.mesh;
    fan_.resize(corners.size());
    for (size_t i = 0; i < corners.size(); ++i) {
      const uint32_t corner = corners[i];
      const DVec3 normal = area_normal(mesh, corner / 3);
      fan_[i] = {.corner = corner,
                 .next = smoothing_.weld(mesh.indices[next_corner(corner)]),
                 .previous = smoothing_.weld(mesh.indices[previous_corner(corner)]),
                 .sector = 0,
                 .unit = unit_or_zero(normal),
                 .weighted = normal * smoothing_.weight(corner),
                 .last_vertex = no_index,
                 .last_copy = no_index};
    }
    if (fan_.size() > small_fan) {
      std::sort(fan_.begin(), fan_.end(), [](const FanFace& a, const FanFace& b) {
        return a.previous != b.previous ? a.previous < b.previous : a.corner < b.corner;
      });
    }
    for (uint32_t i = 0; i < fan_.size(); ++i) fan_[i].sector = i;
  }

  uint32_t sector_of(uint32_t face) {
    while (fan_[face].sector != face) face = fan_[face].sector = fan_[fan_[face].sector].sector;
    return face;
  }

  // A face leaves the vertex along the edge by which its neighbour arrives.
  void join_across_edges() {
    keys_.clear();
    for (uint32_t i = 0; i < fan_.size(); ++i) {
      const FanFace& face = fan_[i];
      size_t first = 0;
      if (fan_.size() > small_fan) {
        first = std::ranges::lower_bound(fan_, face.next, {}, &FanFace::previous) - fan_.begin();
      }
      bool has_neighbour = false;
      for (size_t j = first; j < std::min(fan_.size(), first + small_fan); ++j) {
        if (fan_[j].previous != face.next) continue;
        has_neighbour = true;
        if (glm::dot(face.unit, fan_[j].unit) < min_cosine_) continue;
        const uint32_t sector = sector_of(i);
        fan_[sector_of(j)].sector = sector;
      }
      if (!has_neighbour) keys_.push_back(face.next);
    }
    if (keys_.size() < 2) return;
    std::sort(keys_.begin(), keys_.end());
    if (std::adjacent_find(keys_.begin(), keys_.end()) != keys_.end()) splits_.mixed_winding = true;
  }

  // Makes one sector of the whole fan, unless its faces cancel, as the two sides of a sheet do.
  bool join_all() {
    constexpr double min_share = 1e-4;
    DVec3 sum(0);
    double area = 0;
    for (const FanFace& face : fan_) {
      sum += face.weighted;
      area += glm::dot(face.weighted, face.unit);
    }
    if (glm::length(sum) <= min_share * area) return false;
    for (FanFace& face : fan_) face.sector = 0;
    fan_[0].sum = unit_or_zero(sum);
    return true;
  }

  void sum_sectors() {
    for (uint32_t i = 0; i < fan_.size(); ++i) {
      const uint32_t sector = sector_of(i);
      fan_[i].sector = sector;
      fan_[sector].sum += fan_[i].weighted;
    }
    for (FanFace& face : fan_) face.sum = unit_or_zero(face.sum);

    // Round the tip of a cone each face is near the next, yet all are far from their mean. Such a face keeps
    // its own normal, as a sector of its own.
    for (size_t i = 0, count = fan_.size(); i < count; ++i) {
      if (fan_[i].unit == DVec3(0)) continue;
      if (glm::dot(fan_[i].unit, fan_[fan_[i].sector].sum) >= min_cosine_) continue;
      FanFace alone = fan_[i];
      alone.corner = no_index;
      alone.sum = alone.unit;
      fan_[i].sector = static_cast<uint32_t>(fan_.size());
      fan_.push_back(alone);
    }
  }

  // A vertex takes the normal of its first sector, and gets a copy for each of its others.
  void assign_normals() {
    keys_.clear();
    for (uint32_t i = 0; i < fan_.size() && fan_[i].corner != no_index; ++i) {
      keys_.push_back(uint64_t{smoothing_.mesh.indices[fan_[i].corner]} << 32 | i);
    }
    std::sort(keys_.begin(), keys_.end());
    uint32_t last_vertex = no_index;
    for (const uint64_t key : keys_) {
      const auto vertex = static_cast<uint32_t>(key >> 32);
      const FanFace& face = fan_[static_cast<uint32_t>(key)];
      FanFace& sector = fan_[face.sector];
      if (sector.last_vertex != vertex) {
        const Vec3 normal = sector.sum == DVec3(0) ? Vec3(0, 0, 1) : Vec3(sector.sum);
        sector.last_vertex = vertex;
        sector.last_copy = vertex == last_vertex ? static_cast<uint32_t>(splits_.sources.size()) : no_index;
        if (vertex == last_vertex) {
          splits_.sources.push_back(vertex);
          splits_.normals.push_back(normal);
        } else {
          normals_[vertex] = normal;
        }
      }
      if (sector.last_copy != no_index) splits_.moves.push_back({face.corner, sector.last_copy});
      last_vertex = vertex;
    }
  }

  const Smoothing& smoothing_;
  std::span<Vec3> normals_;
  Splits& splits_;
  double min_cosine_;
  std::vector<FanFace> fan_;
  std::vector<uint64_t> keys_;
};

}  // namespace

std::vector<Splits> split_crease_candidates(const Smoothing& smoothing, const Buffer<uint8_t>& candidates,
                                            Buffer<Vec3>& normals) {
  const Mesh& mesh = smoothing.mesh;
  const Buckets fans(mesh.indices.size(), candidates.size(), [&](size_t corner) {
    const uint32_t vertex = smoothing.weld(mesh.indices[corner]);
    return vertex | (candidates[vertex] - 1U);  // no_index unless it is a candidate
  });
  constexpr size_t grain = mesh_grain / 4;
  std::vector<Splits> splits((candidates.size() + grain - 1) / grain);
  parallel_ranges(candidates.size(), grain, [&](size_t begin, size_t end) {
    Splits found;
    CreaseSplitter splitter(smoothing, normals, found);
    for (size_t vertex = begin; vertex < end; ++vertex) {
      if (!fans[vertex].empty()) splitter.split(fans[vertex]);
    }
    splits[begin / grain] = std::move(found);
  });
  return splits;
}

}  // namespace rastr
