#pragma once

#include <string_view>

#include "image/codecs/decoder.h"

// Binary PGM and PPM files, with any maximum value up to 65535.

namespace rastr {

inline bool is_pnm(std::string_view bytes) {
  return bytes.starts_with("P5") || bytes.starts_with("P6");
}

ImageHeader pnm_header(std::string_view bytes);
void read_pnm_rows(std::string_view bytes, const FloatRowSink& sink);

}  // namespace rastr
