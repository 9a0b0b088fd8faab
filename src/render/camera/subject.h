#pragma once

#include <vector>

#include "render/camera/basis.h"
#include "render/data/item.h"

namespace rastr {

// The items that a camera frames, measured by their vertices.
class Subject {
 public:
  void add(const Items& items);

  const std::vector<const Item*>& items() const { return items_; }  // framed or not
  // A box around the framed items, loose under rotations. The unit cube when there are none.
  Bounds bounds() const;
  // The length of that box's diagonal, and never 0.
  double size() const;

  // The largest dot(direction, point - from) over the vertices.
  double reach(DVec3 direction, DVec3 from) const;
  // The same while they turn about the line through `from` along the unit vector `axis`.
  double turning_reach(DVec3 direction, DVec3 from, DVec3 axis) const;
  // The tight box along other axes, from the middle of bounds().
  Bounds box_along(const Basis& axes) const;

 private:
  template <class MakeMeasure>
  double largest(DVec3 from, const MakeMeasure& make_measure) const;

  std::vector<const Item*> items_;
  Bounds bounds_;
};

}  // namespace rastr
