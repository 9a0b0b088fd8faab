#pragma once

#include <string_view>

#include "image/decode.h"
#include "image/hdr.h"
#include "platform/error.h"

namespace rastr::testing {

// Decodes at full size, reduced and as a sky, within a small limit. Returns how many of the three gave an
// Error.
inline int decode_every_way(std::string_view bytes) {
  Limits limits;
  limits.texture_pixels.most = 1 << 16;
  int errors = 0;
  const auto attempt = [&](const auto& decode) {
    try {
      decode();
    } catch (const Error&) {
      ++errors;
    }
  };
  attempt([&] { decode_image(bytes, limits.texture_pixels); });
  attempt([&] { decode_reduced_image(bytes, 1, limits.texture_pixels); });
  attempt([&] { decode_hdr_image(bytes, limits); });
  return errors;
}

}  // namespace rastr::testing
