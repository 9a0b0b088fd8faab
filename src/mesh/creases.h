#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "mesh/mesh.h"
#include "mesh/weld.h"

namespace rastr {

// A triangle mesh, and how its faces share normals.
struct Smoothing {
  const Mesh& mesh;
  const Weld& weld;
  double crease_degrees;
  std::span<const float> weights;  // for each corner, a factor on its face's area; empty means 1

  double weight(size_t corner) const { return weights.empty() ? 1 : weights[corner]; }
};

// The copies of vertices that creases call for.
struct Splits {
  struct Move {
    uint32_t corner;
    uint32_t copy;
  };
  std::vector<uint32_t> sources;  // of each copy
  std::vector<Vec3> normals;      // of each copy
  std::vector<Move> moves;
  bool mixed_winding = false;  // two faces ran the same way along an edge
};

// Cuts the fan of faces round a vertex at its creases, and gives each sector a normal.
class CreaseSplitter {
 public:
  CreaseSplitter(const Smoothing& smoothing, std::span<Vec3> normals, Splits& splits);

  // `corners` are all that lie at one place. Sets the normals of their vertices, and adds to the splits.
  void split(std::span<const uint32_t> corners);

 private:
  // A face of the fan.
  struct Blade {
    uint32_t corner;
    uint32_t next;  // the welded vertices at the face's other corners
    uint32_t previous;
    uint32_t sector;  // the blade that stands for this one's sector, or another nearer to it
    DVec3 unit;
    DVec3 weighted;
    // Of the blade that stands for a sector:
    DVec3 sum{0};
    uint32_t last_vertex;
    uint32_t last_copy;
  };

  void gather(std::span<const uint32_t> corners);
  bool join_all();
  void join_across_edges();
  uint32_t sector_of(uint32_t blade);
  void sum_sectors();
  void assign_normals();

  const Smoothing& smoothing_;
  std::span<Vec3> normals_;
  Splits& splits_;
  double least_cosine_;
  std::vector<Blade> blades_;
  std::vector<uint64_t> keys_;
};

}  // namespace rastr
