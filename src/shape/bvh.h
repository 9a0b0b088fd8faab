#pragma once

#include <functional>
#include <vector>

#include "shape/surface.h"

namespace rastr::shape {

// A triangle, and its centroid's place on the Morton curve.
struct MortonEntry {
  uint32_t code;
  uint32_t triangle;
};

struct Nearest {
  uint32_t triangle = no_triangle;
  double distance = unbounded;

  bool found() const { return triangle != no_triangle; }
};

// A few nodes of a hierarchy that hold every triangle which meets some box. Queries that stay in the box can
// start from them, and skip the upper levels.
struct EntryNodes {
  std::array<uint32_t, 6> nodes{};
  size_t count = 0;
};

struct NearestQuery {
  double within = unbounded;    // nothing further is found
  uint32_t hint = no_triangle;  // a triangle that is probably near
  double near_enough = 0;       // any triangle as near as this will do
  const EntryNodes* start = nullptr;
};

// A linear bounding volume hierarchy (Lauterbach et al., 2009). It does not depend on the thread count. The
// surface must outlive it.
class Bvh {
 public:
  // The Morton curve fills `space`.
  Bvh(const Surface& surface, const Bounds& space);

  const Surface& surface() const { return *surface_; }
  // Every triangle, sorted by code. Neighbours in this order are mostly neighbours in space.
  const Buffer<MortonEntry>& order() const { return order_; }

  EntryNodes entry_nodes(const Bounds& box) const;

  Nearest nearest(DVec3 point, const NearestQuery& query = {}) const;

  // Replaces `found` by the triangles of every leaf that meets the box. Returns false if there are over
  // `max_found`. `start` may be null.
  bool gather(const Bounds& box, const EntryNodes* start, size_t max_found,
              std::vector<uint32_t>& found) const;

  // Whether accept(triangle, barycentrics of its closest point) holds for any triangle within `radius`.
  bool any_within(DVec3 point, double radius, const std::function<bool(uint32_t, DVec3)>& accept) const;

  // Whether accept(triangle, point) holds for any triangle that a ray hits.
  bool any_hit(DVec3 from, DVec3 direction, const std::function<bool(uint32_t, DVec3)>& accept) const;

  struct Node {
    Vec3 low, high;
    uint32_t first;  // a leaf's first entry in order(), or else the first of two adjacent children
    uint32_t count;  // of a leaf's entries; 0 for an inner node
  };

 private:
  template <class Enters, class Accept>
  bool any_triangle(const Enters& enters, const Accept& accept, const EntryNodes* start = nullptr) const;

  EntryNodes root() const { return {.count = nodes_.empty() ? 0U : 1U}; }

  const Surface* surface_;
  Buffer<MortonEntry> order_;
  Buffer<Node> nodes_;
};

}  // namespace rastr::shape
