#pragma once

#include "render/camera/pose.h"

namespace rastr {

// The distance along a perspective view of the nearest point of `item` that is in the picture, or
// `max_distance` if that is less. Primitives that come nearer than `min_distance`, such as a floor that the
// eye lies in, are left out.
double clearance(const Item& item, const Pose& pose, double min_distance, double max_distance);

}  // namespace rastr
