#pragma once

#include <string_view>

#include "image/image.h"
#include "platform/limits.h"

namespace rastr {

inline bool is_jpeg(std::string_view bytes) {
  return bytes.starts_with("\xff\xd8\xff");
}

Image decode_jpeg(std::string_view bytes, const Limit& pixels);

}  // namespace rastr
