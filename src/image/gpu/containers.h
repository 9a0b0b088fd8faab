#pragma once

// DDS and KTX2 files, which hold textures in the formats that GPUs sample. Of an array, a cube map or a
// volume, the first image is read. A reduced image comes from the file's own mipmap levels, as far as it has
// them.

#include <string_view>

#include "image/codecs/decoder.h"

namespace rastr {

inline bool is_dds(std::string_view bytes) {
  return bytes.starts_with("DDS ");
}

ImageHeader dds_header(std::string_view bytes);
Image decode_dds(std::string_view bytes, int halvings);

inline bool is_ktx2(std::string_view bytes) {
  return bytes.starts_with("\xabKTX ");
}

ImageHeader ktx2_header(std::string_view bytes);
Image decode_ktx2(std::string_view bytes, int halvings);

}  // namespace rastr
