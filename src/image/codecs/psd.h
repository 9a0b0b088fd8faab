#pragma once

#include <string_view>

#include "image/codecs/decoder.h"

namespace rastr {

inline bool is_psd(std::string_view bytes) {
  return bytes.starts_with("8BPS");
}

// The merged image of a Photoshop file, in RGB or grey. Its layers are not read.
ImageHeader psd_header(std::string_view bytes);
Image decode_psd(std::string_view bytes, int halvings);

}  // namespace rastr
