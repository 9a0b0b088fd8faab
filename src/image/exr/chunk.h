#pragma once

// Decompression of one chunk of an OpenEXR file: a tile, or a group of scan lines.

#include <cstdint>
#include <span>
#include <string_view>
#include <vector>

#include "image/codecs/decoder.h"

namespace rastr::exr {

enum class Compression : uint8_t { none, rle, zips, zip, piz, pxr24, b44, b44a, dwaa, dwab };
enum class SampleType : uint32_t { uint32, half, float32 };

struct Channel {
  std::string_view name;
  SampleType type;
  bool perceptually_linear;

  size_t sample_bytes() const { return type == SampleType::half ? 2 : 4; }
  // The name's parts before and after its last dot.
  std::string_view layer() const { return name.substr(0, name.rfind('.') + 1); }
  std::string_view base_name() const { return name.substr(layer().size()); }
};

struct Chunk {
  std::span<const Channel> channels;
  size_t width = 0;
  size_t height = 0;
  Buffer<float> samples{};  // a plane for each channel

  size_t area() const { return width * height; }
  size_t raw_bytes() const;
  float* row(size_t channel, size_t y) { return &samples[(channel * height + y) * width]; }
  // Converts `count` samples as the file stores them, and returns their end.
  const uint8_t* store(size_t channel, size_t y, const uint8_t* stored, size_t count);
};

// Fills chunk.samples, or throws an Error.
void decompress(Compression compression, std::string_view data, Chunk& chunk);

// The compression schemes that are implemented in other source files, and the steps that several schemes
// share.
void decompress_piz(std::string_view data, Chunk& chunk);
void decompress_dwa(std::string_view data, Chunk& chunk);
std::vector<uint16_t> decode_huffman(std::string_view data, size_t count);
std::vector<uint8_t> inflated(std::string_view data, size_t size);
std::vector<uint8_t> expand_runs(std::string_view data, size_t size);
// Undoes the differencing, and the sorting into even and odd bytes, that ZIP and RLE do before they compress.
std::vector<uint8_t> undo_predictor(std::vector<uint8_t> bytes);

// Throws an Error for invalid compressed data unless `ok`.
inline void require(bool ok) {
  if (!ok) throw_damaged("EXR", "its compressed data is invalid");
}

}  // namespace rastr::exr
