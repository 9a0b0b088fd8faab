#pragma once

#include <cstdint>
#include <string>

#include "platform/error.h"
#include "platform/limits.h"

namespace rastr {

// Checks the size in a file's header against the limit, and against the most pixels that the file could hold.
inline void check_claimed_size(uint64_t width, uint64_t height, uint64_t file_could_hold,
                               const Limit& pixels) {
  if (width == 0 || height == 0) throw Error("the image has no pixels");
  pixels.check(width * height);
  if (width * height <= file_could_hold) return;
  throw Error("the image is cut short: the file is too small for " + std::to_string(width) + "x" +
              std::to_string(height) + " pixels");
}

// Deflate's best is 258 bytes from two bits.
inline constexpr uint64_t max_deflate_ratio = 1032;

}  // namespace rastr
