#pragma once

#include <cstdint>
#include <string_view>

#include "image/image.h"
#include "math/vectors.h"
#include "platform/limits.h"

// The format is found by content. Errors name no file: the caller knows it.

namespace rastr {

// Decodes an image file's bytes to 8-bit RGBA. `pixels` is checked before any is decoded.
Image decode_image(std::string_view bytes, const Limit& pixels);

inline constexpr float full_level = 65535;

inline Vec4 levels_of(Rgba8 pixel) {
  return Vec4(pixel.r, pixel.g, pixel.b, pixel.a) * (full_level / 255);
}

// The same picture with all the precision that the file has, from 0 to full_level. Whole numbers of up to 16
// bits stay whole, and linear light above 1 goes above full_level. Empty when 8 bits hold everything.
Raster<Vec4> decode_deep_image(std::string_view bytes, const Limit& pixels);

// Decodes a Radiance HDR, OpenEXR or floating-point TIFF file to linear RGB, the top row first. Any other
// image is decoded from sRGB. Alpha is ignored. NaN and negative values become 0, and values above
// `largest_hdr_value`, infinity too, become that. The size is checked against limits.texture_pixels.
Raster<Vec3> decode_hdr_image(std::string_view bytes, const Limits& limits);

// Far above the sun in any sky, and small enough that a sum over all pixels stays finite in a float.
inline constexpr float largest_hdr_value = 1e9F;

struct ImageInfo {
  uint64_t width = 0;
  uint64_t height = 0;
  bool linear = false;      // the file holds linear values, which decoding clamps to 1 and encodes as sRGB
  int stored_halvings = 0;  // how many smaller mipmap levels the file holds

  // The size that decode_reduced_image gives.
  int width_after(int halvings) const;
  int height_after(int halvings) const;
  // What counts against the limits. It rounds both sides up, whether or not the file holds mipmap levels.
  uint64_t pixels_after(int halvings) const {
    return (((width - 1) >> halvings) + 1) * (((height - 1) >> halvings) + 1);
  }
};

// Reads only the header. Throws if the file is too small for the size that it claims.
ImageInfo read_image_info(std::string_view bytes);

// Decodes with both sides halved `halvings` times. Most formats are reduced row by row, or hold a smaller
// mipmap level. The others are decoded whole first, and refused if that takes more memory than `pixels`
// stands for.
Image decode_reduced_image(std::string_view bytes, int halvings, const Limit& pixels);
// Reads only the header, and throws if decode_reduced_image would refuse the image for its size.
void check_reduced_image(std::string_view bytes, int halvings, const Limit& pixels);

}  // namespace rastr
