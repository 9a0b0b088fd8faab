#pragma once

#include "scene/camera.h"

namespace rastr {

// Three square unit vectors in world space. A camera looks along -back.
struct Basis {
  DVec3 right, up, back;

  DVec3 to_world(DVec3 local) const { return right * local.x + up * local.y + back * local.z; }
  DMat4 local_from_world(DVec3 origin) const;
};

// Looks along -back, with `up` as near to upwards as it can be. An `up` along the view leaves the scene's
// front at the bottom of the picture.
Basis look_along(DVec3 back, DVec3 up);

// The front view of a world with this `up`.
Basis front_basis(DVec3 up);

// Where a camera points, before any levelling for one- or two-point perspective.
Basis camera_basis(const Camera& camera);

}  // namespace rastr
