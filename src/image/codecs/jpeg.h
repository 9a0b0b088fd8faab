#pragma once

#include <string_view>

#include "image/codecs/decoder.h"
#include "image/row_reader.h"

namespace rastr {

inline bool is_jpeg(std::string_view bytes) {
  return bytes.starts_with("\xff\xd8\xff");
}

ImageHeader jpeg_header(std::string_view bytes);
// A progressive file takes two bytes for each sample. Above the given count they are packed, which is slower.
std::unique_ptr<RowReader> jpeg_rows(std::string_view bytes, int halvings,
                                     uint64_t max_unpacked_samples = uint64_t{3} * 4096 * 4096);
Image decode_jpeg(std::string_view bytes, int halvings);

}  // namespace rastr
