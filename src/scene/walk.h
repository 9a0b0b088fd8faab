#pragma once

#include <span>
#include <vector>

#include "math/transform.h"
#include "scene/pass.h"

namespace rastr {

// Calls visit(object, world_from_object) for each object that has a mesh, in drawing order.
// `shutter` runs from -0.5 to 0.5 over the objects' motion.
template <class Visit>
void walk_objects(const std::vector<Object>& objects, const Visit& visit, double shutter = 0,
                  const DMat4& world_from_parent = DMat4(1)) {
  for (const Object& object : objects) {
    DMat4 parent_from_object = object.parent_from_object;
    if (object.motion && shutter != 0) {
      const Motion& motion = *object.motion;
      parent_from_object = translation(motion.translate * shutter) *
                           rotation(motion.axis, motion.angle_degrees * shutter, motion.pivot) *
                           parent_from_object;
    }
    const DMat4 world_from_object = world_from_parent * parent_from_object;
    if (object.model) visit(object, world_from_object);
    walk_objects(object.children, visit, shutter, world_from_object);
  }
}

template <class Visit>
void walk_passes(std::span<const Pass> passes, const Visit& visit) {
  for (const Pass& pass : passes) walk_objects(pass.objects, visit);
}

}  // namespace rastr
