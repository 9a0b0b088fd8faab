#pragma once

#include <vector>

#include "render/camera/basis.h"
#include "render/data/item.h"

namespace rastr {

// The items that a camera frames, measured by their vertices.
class Subject {
 public:
  explicit Subject(const Items& items = {}) { add(items); }

  // The items must outlive this.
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

 private:
  template <class MakeMeasure>
  double largest(DVec3 from, const MakeMeasure& make_measure) const;

  std::vector<const Item*> items_;
  Bounds bounds_;
};

// The tight box around a subject's framed items, along the axes of a world with this `up`.
struct SubjectBox {
  SubjectBox(const Subject& subject, DVec3 up);

  DVec3 to_world(DVec3 local) const { return origin + axes.to_world(local); }
  DVec3 corner(int index) const { return to_world(box.corner(index)); }
  DVec3 center() const { return to_world(box.center()); }

  Basis axes;
  DVec3 origin;
  Bounds box;
};

}  // namespace rastr
