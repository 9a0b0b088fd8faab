#pragma once

#include <memory>

#include "image/image.h"
#include "math/vectors.h"

namespace rastr {

struct PrefilteredSky;

// The light from every direction, as an equirectangular image in linear light. Its top is +y, its middle
// column +x, and three quarters across is +z. Threads may share it.
class Sky {
 public:
  // A larger image is reduced to this width.
  static constexpr int widest = 4096;

  explicit Sky(Raster<Vec3> image);

  const Raster<Vec3>& image() const { return image_; }

  // The renderer's prefilter() sets it on first use, under its lock.
  mutable std::shared_ptr<const PrefilteredSky> prefiltered;

 private:
  Raster<Vec3> image_;
};

// The direction of a place in such an image, measured from its top left as shares of its size.
DVec3 sky_direction(DVec2 place);

// A photographer's studio, for a camera towards +z. It lights a white surface that faces the camera to
// about 1.
std::shared_ptr<const Sky> studio_sky();

}  // namespace rastr
