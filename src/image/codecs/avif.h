#pragma once

#include <string_view>

#include "image/codecs/decoder.h"

// The first frame of an AVIF file. libavif is packaged only as a shared library, and is opened on first need.

namespace rastr {

inline bool is_avif(std::string_view bytes) {
  if (bytes.size() < 12 || bytes.substr(4, 4) != "ftyp") return false;
  const std::string_view brands = bytes.substr(8, 56);
  return brands.find("avif") != std::string_view::npos || brands.find("avis") != std::string_view::npos;
}

ImageHeader avif_header(std::string_view bytes);
void read_avif_rows(std::string_view bytes, const FloatRowSink& sink);

}  // namespace rastr
