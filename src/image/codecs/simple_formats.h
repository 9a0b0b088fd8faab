#pragma once

#include <string_view>

#include "image/codecs/decoder.h"

namespace rastr {

// Binary PGM and PPM files, with any maximum value up to 65535.
inline bool is_pnm(std::string_view bytes) {
  return bytes.starts_with("P5") || bytes.starts_with("P6");
}
ImageHeader pnm_header(std::string_view bytes);
void read_pnm_rows(std::string_view bytes, const FloatRowSink& sink);

// The merged image of a Photoshop file, in RGB or grey. Its layers are not read.
inline bool is_psd(std::string_view bytes) {
  return bytes.starts_with("8BPS");
}
ImageHeader psd_header(std::string_view bytes);
Image decode_psd(std::string_view bytes, int halvings);

// Radiance HDR files, in Ward's RGBE and XYZE encodings.
inline bool is_radiance(std::string_view bytes) {
  return bytes.starts_with("#?");
}
ImageHeader radiance_header(std::string_view bytes);
void read_radiance_rows(std::string_view bytes, const FloatRowSink& sink);

}  // namespace rastr
