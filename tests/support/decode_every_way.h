#pragma once

#include <string_view>

#include "image/codecs/jpeg.h"
#include "image/decode.h"
#include "image/encoded_image.h"
#include "platform/error.h"

namespace rastr::testing {

// Decodes at full size, reduced and as a sky, within a small limit. Returns how many of the three gave an
// Error. It also reads the file row by row, and checks it.
inline int decode_every_way(std::string_view bytes) {
  Limits limits;
  limits.texture_pixels.max = 1 << 16;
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
  const int counted = errors;
  attempt(
      [&] { read_all_rows(*EncodedImage(FileBytes(std::string(bytes)), 0, limits.texture_pixels).rows()); });
  attempt([&] { EncodedImage(FileBytes(std::string(bytes)), 0, limits.texture_pixels).check(); });
  if (is_jpeg(bytes) && errors == 0)
    attempt([&] { jpeg_rows(bytes, 0, /*max_unpacked_samples=*/0)->check_all(); });
  return counted;
}

}  // namespace rastr::testing
