#pragma once

#include <cstdint>
#include <string_view>

#include "platform/error.h"

namespace rastr {

// A bound on what one input may ask for.
struct Limit {
  uint64_t max;
  std::string_view flag;  // the command-line flag that raises the limit
  std::string_view what;  // the unit, for messages
  ErrorKind kind;

  // Throws an Error that names the limit and its flag when `amount` is over it.
  void check(uint64_t amount) const;
};

struct Limits {
  Limit image_pixels{uint64_t{1} << 31, "--max-image-pixels", "pixels in an image", ErrorKind::image_pixels};
  Limit samples{uint64_t{1} << 34, "--max-samples", "samples in a picture (pixels x samples x frames)",
                ErrorKind::samples};
  Limit texture_pixels{uint64_t{1} << 28, "--max-texture-pixels", "texture pixels",
                       ErrorKind::texture_pixels};
  Limit triangles{500'000'000, "--max-triangles", "triangles, lines and points after instancing",
                  ErrorKind::triangles};
  Limit instances{2'000'000, "--max-instances", "mesh instances", ErrorKind::instances};
  Limit nesting{256, "--max-nesting", "levels of nesting", ErrorKind::nesting};
  Limit decompressed_bytes{uint64_t{4} << 30, "--max-decompressed", "bytes after decompression",
                           ErrorKind::decompressed_bytes};
};

// The rasteriser's fixed-point formats set these, so no flag raises them.
inline constexpr int max_image_side = 131072;
inline constexpr size_t deepest_nesting = 1000;        // whatever the flag, since readers recurse
inline constexpr int max_window_coordinate = 1 << 20;  // for viewports and scissors, either sign
inline constexpr int max_samples_per_pixel = 64;

}  // namespace rastr
