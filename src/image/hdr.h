#pragma once

#include <string_view>

#include "image/image.h"
#include "math/vectors.h"
#include "platform/limits.h"

namespace rastr {

// Decodes a Radiance HDR, OpenEXR or floating-point TIFF file to linear RGB, the top row first. Any other
// image is decoded from sRGB. Alpha is ignored. NaN and negative values become 0, and values above
// `largest_hdr_value`, infinity too, become that. The size is checked against limits.texture_pixels. Errors
// name no file.
Raster<Vec3> decode_hdr_image(std::string_view bytes, const Limits& limits);

// Far above the sun in any sky, and small enough that a sum over all pixels stays finite in a float.
inline constexpr float largest_hdr_value = 1e9F;

}  // namespace rastr
