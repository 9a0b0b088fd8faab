#pragma once

#include <cstdint>
#include <span>
#include <string_view>

#include "image/codecs/decoder.h"

namespace rastr::tiff {

enum class Compression : uint16_t {
  none = 1,
  lzw = 5,
  jpeg = 7,
  deflate = 8,
  pack_bits = 32773,
  old_deflate = 32946,
  zstd = 50000,
};

// One strip or tile of one plane.
struct ChunkShape {
  size_t width;
  size_t samples;  // to a pixel
  size_t bits;     // to a sample
  bool big_endian;

  size_t row_bytes() const { return (width * samples * bits + 7) / 8; }
};

// Apple's PackBits run-length coding, which PSD files have too. Reads until `out` is full.
void decompress_pack_bits(FieldReader& input, std::span<uint8_t> out);

// Fills `out`, or throws an Error. Not for JPEG.
void decompress(Compression compression, std::string_view data, std::span<uint8_t> out);

// `tables` is the JPEGTables field, and may be empty. Colour comes out as RGB. `full_rows` is the height of
// the chunks before the last.
void decompress_jpeg(std::string_view tables, std::string_view data, bool is_ycbcr, const ChunkShape& shape,
                     size_t full_rows, std::span<uint8_t> out);

// Undoes the Predictor field's differencing in one row, and leaves samples of 16 bits or more little-endian.
void restore_row(uint64_t predictor, const ChunkShape& shape, std::span<uint8_t> row);

}  // namespace rastr::tiff
