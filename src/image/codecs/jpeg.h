#pragma once

#include <string_view>

#include "image/codecs/decoder.h"

namespace rastr {

inline bool is_jpeg(std::string_view bytes) {
  return bytes.starts_with("\xff\xd8\xff");
}

ImageHeader jpeg_header(std::string_view bytes);
Image decode_jpeg(std::string_view bytes, int halvings);

}  // namespace rastr
