#pragma once

#include "math/bounds.h"
#include "math/rect.h"

namespace rastr {

// A camera's matrices for one viewport.
//
// Window space is homogeneous: (x / w, y / w) is in pixels from the image's bottom left, and z / w is the
// depth, 0 at the near plane and 1 at the far one. Shading works in floats in view space, so view space is
// measured in `unit`, a power of two near the size of the scene. Squares and cross products then stay in
// range for a part 1e-30 or 1e30 across.
struct View {
  DMat4 view_from_world{1};
  DMat4 window_from_view{1};
  double unit = 1;  // in world units
  double near = 0;  // in world units, like far, which may be infinite
  double far = 1;
  double target_distance = 1;
  Rect viewport{};
  bool parallel = false;
  DVec3 eye{0};
  DVec4 viewer{0, 0, 0, 1};  // in view space: the point that highlights face, or with w = 0 a direction

  DMat4 window_from_world() const { return window_from_view * view_from_world; }
  // The pixels that one view unit spans vertically where w is 1.
  double pixels_per_unit() const { return window_from_view[1][1]; }
};

// The same view, with the pixels of `from` stretched over a picture of its own.
View resampled(View view, const Rect& from, int width, int height);

// What the camera sees of a box.
struct Footprint {
  bool outside = false;   // wholly beyond one side of the view volume
  bool in_front = true;   // wholly beyond the near plane; the fields below hold only then
  DVec2 low{0}, high{0};  // in pixels
  double nearest_depth = 0;
  double nearest_w = 0;
};

// The pixels of `within` that a box on the screen may touch.
Rect pixels_between(DVec2 low, DVec2 high, const Rect& within);

// `slack` widens the viewport, in pixels.
Footprint footprint_of(const Bounds& box, const DMat4& window_from_box, const Rect& viewport,
                       double slack = 0);

}  // namespace rastr
