#pragma once

#include "render/camera/pose.h"
#include "render/data/view.h"

namespace rastr {

// The near and far planes that `camera` leaves out are drawn around the subject's items.
View make_view(const Camera& camera, const Pose& pose, const Rect& viewport, const Subject& subject);

// Moves the eye sideways and keeps the plane at `focus` where it was in the picture: a stereo eye, or a point
// on a lens.
View shifted(View view, DVec2 sideways, double focus);

}  // namespace rastr
