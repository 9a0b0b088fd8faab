#pragma once

#include "render/camera/pose.h"

namespace rastr {

// The distance along a perspective view of the nearest point of `item` that is in the picture, or `most` if
// that is less. Primitives that come nearer than `least`, such as a floor that the eye lies in, are left out.
double clearance(const Item& item, const Pose& pose, double least, double most);

}  // namespace rastr
