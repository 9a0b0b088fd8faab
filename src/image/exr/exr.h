#pragma once

#include <string_view>

#include "image/codecs/decoder.h"

// The first part of an OpenEXR file, in scan lines or tiles. The packaged libraries are shared only, and the
// smaller of them lacks the lossy compressions.

namespace rastr {

inline bool is_exr(std::string_view bytes) {
  return bytes.starts_with("v/1\x01");
}

ImageHeader exr_header(std::string_view bytes);
void read_exr_rows(std::string_view bytes, const FloatRowSink& sink);

}  // namespace rastr
