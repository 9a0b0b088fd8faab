#pragma once

#include "render/camera/pose.h"
#include "render/data/view.h"

namespace rastr {

// Moves the eye sideways and keeps the plane at `focus` where it was in the picture: a stereo eye, or a point
// on a lens.
struct EyeShift {
  DVec2 offset{0};
  double focus = 1;
};

// The near and far planes that `camera` leaves out are drawn around the subject's items.
View make_view(const Camera& camera, const Pose& pose, const Rect& viewport, const Subject& subject);

View shifted(View view, const EyeShift& shift);

}  // namespace rastr
