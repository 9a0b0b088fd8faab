#pragma once

#include <string_view>

#include "image/codecs/decoder.h"

// The first image of a TIFF or BigTIFF file. libtiff is not used, because linking its archive also links
// JBIG-KIT, which is under the GPL.

namespace rastr {

inline bool is_tiff(std::string_view bytes) {
  const std::string_view start = bytes.substr(0, 4);
  using std::string_view_literals::operator""sv;
  return start == "II*\0"sv || start == "MM\0*"sv || start == "II+\0"sv || start == "MM\0+"sv;
}

ImageHeader tiff_header(std::string_view bytes);
void read_tiff_rows(std::string_view bytes, const FloatRowSink& sink);

}  // namespace rastr
