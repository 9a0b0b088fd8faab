#pragma once

#include <string_view>

#include "image/codecs/decoder.h"

// The formats that are only read, and only through the table in image/decode.cpp.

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

// The first frame of an AVIF file. libavif is packaged only as a shared library, and is opened on first need.
inline bool is_avif(std::string_view bytes) {
  if (bytes.size() < 12 || bytes.substr(4, 4) != "ftyp") return false;
  const std::string_view brands = bytes.substr(8, 56);
  return brands.find("avif") != std::string_view::npos || brands.find("avis") != std::string_view::npos;
}
ImageHeader avif_header(std::string_view bytes);
void read_avif_rows(std::string_view bytes, const FloatRowSink& sink);

// The first image of a TIFF or BigTIFF file. libtiff is not used, because linking its archive also links
// JBIG-KIT, which is under the GPL.
inline bool is_tiff(std::string_view bytes) {
  const std::string_view start = bytes.substr(0, 4);
  using std::string_view_literals::operator""sv;
  return start == "II*\0"sv || start == "MM\0*"sv || start == "II+\0"sv || start == "MM\0+"sv;
}
ImageHeader tiff_header(std::string_view bytes);
void read_tiff_rows(std::string_view bytes, const FloatRowSink& sink);

// The first part of an OpenEXR file, in scan lines or tiles. The packaged libraries are shared only, and the
// smaller of them lacks the lossy compressions.
inline bool is_exr(std::string_view bytes) {
  return bytes.starts_with("v/1\x01");
}
ImageHeader exr_header(std::string_view bytes);
void read_exr_rows(std::string_view bytes, const FloatRowSink& sink);

// DDS and KTX2 files hold textures in the formats that GPUs sample. Of an array, a cube map or a volume, the
// first image is read. A reduced image comes from the file's own mipmap levels, as far as it has them.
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
