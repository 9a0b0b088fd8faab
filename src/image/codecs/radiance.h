#pragma once

#include <string_view>

#include "image/codecs/decoder.h"

// Radiance HDR files, in Ward's RGBE and XYZE encodings.

namespace rastr {

inline bool is_radiance(std::string_view bytes) {
  return bytes.starts_with("#?");
}

ImageHeader radiance_header(std::string_view bytes);
void read_radiance_rows(std::string_view bytes, const FloatRowSink& sink);

}  // namespace rastr
