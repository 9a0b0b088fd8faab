#include "image/exr/chunk.h"

#include "image/codecs/byte_stream.h"
#include "math/elementary.h"

namespace rastr::exr {
namespace {

// The uncompressed layout: for each line, a row of each channel.
void store_lines(const uint8_t* stored, Chunk& chunk) {
  for (size_t y = 0; y < chunk.height; ++y) {
    for (size_t c = 0; c < chunk.channels.size(); ++c) stored = chunk.store(c, y, stored, chunk.width);
  }
}

// Each row holds differences between samples, in byte planes from the most significant. Floats lack their
// last byte.
void decompress_pxr24(std::string_view data, Chunk& chunk) {
  const ByteStream inflate_next = zlib_stream(data, "EXR");
  std::vector<uint8_t> planes(4 * chunk.width);
  std::vector<uint8_t> row(4 * chunk.width);
  for (size_t y = 0; y < chunk.height; ++y) {
    for (size_t c = 0; c < chunk.channels.size(); ++c) {
      const size_t size = chunk.channels[c].sample_bytes();
      const size_t kept = chunk.channels[c].type == SampleType::float32 ? 3 : size;
      inflate_next(std::span(planes).first(kept * chunk.width));
      uint32_t sample = 0;
      for (size_t x = 0; x < chunk.width; ++x) {
        for (size_t i = 0; i < kept; ++i)
          sample += uint32_t{planes[i * chunk.width + x]} << 8 * (size - 1 - i);
        std::memcpy(&row[x * size], &sample, size);
      }
      chunk.store(c, y, row.data(), chunk.width);
    }
  }
}

// Sixteen halves in row order, from 3 bytes if they are equal and else from 14: the first, a shift, and 6-bit
// differences down the first column and then from each column to the next.
std::array<uint16_t, 16> read_b44_block(FieldReader& input) {
  std::array<uint16_t, 16> block{};
  block.fill(input.read<uint16_t>());
  uint32_t bits = input.read<uint8_t>();
  const uint32_t shift = bits >> 2;
  int bit_count = 2;
  for (int i = 1; i < 16 && shift < 13; ++i) {
    for (; bit_count < 6; bit_count += 8) bits = bits << 8 | input.read<uint8_t>();
    bit_count -= 6;
    const int at = i % 4 * 4 + i / 4;
    block[at] = block[i < 4 ? at - 4 : at - 1] + (((bits >> bit_count & 63) - 32) << shift);
  }
  // The halves were mapped to integers that sort as their values do.
  for (uint16_t& half : block) half = (half & 0x8000) != 0 ? half & 0x7fff : ~half;
  return block;
}

void decompress_b44(std::string_view data, Chunk& chunk) {
  FieldReader input(data, "EXR", /*big_endian=*/true);
  for (size_t c = 0; c < chunk.channels.size(); ++c) {
    const Channel& channel = chunk.channels[c];
    if (channel.type != SampleType::half) {
      chunk.store(c, 0, reinterpret_cast<const uint8_t*>(input.take(4 * chunk.area()).data()), chunk.area());
      continue;
    }
    for (size_t top = 0; top < chunk.height; top += 4) {
      for (size_t left = 0; left < chunk.width; left += 4) {
        const std::array<uint16_t, 16> block = read_b44_block(input);
        for (size_t i = 0; i < 16; ++i) {
          if (left + i % 4 >= chunk.width || top + i / 4 >= chunk.height) continue;
          float value = float_from_half(block[i]);
          if (channel.perceptually_linear) {  // stored as exp(value / 8)
            value = value > 0 && value < 1e5F
                        ? static_cast<float>(8 * 0.6931471805599453 * portable_log2(value))
                        : 0;
          }
          chunk.row(c, top + i / 4)[left + i % 4] = value;
        }
      }
    }
  }
}

}  // namespace

size_t Chunk::raw_bytes() const {
  size_t bytes = 0;
  for (const Channel& channel : channels) bytes += channel.sample_bytes() * area();
  return bytes;
}

const uint8_t* Chunk::store(size_t channel, size_t y, const uint8_t* stored, size_t count) {
  float* out = row(channel, y);
  const SampleType type = channels[channel].type;
  for (size_t i = 0; i < count; ++i) {
    out[i] = type == SampleType::half      ? float_from_half(load_unaligned<uint16_t>(stored + 2 * i))
             : type == SampleType::float32 ? load_unaligned<float>(stored + 4 * i)
                                           : static_cast<float>(load_unaligned<uint32_t>(stored + 4 * i));
  }
  return stored + count * channels[channel].sample_bytes();
}

std::vector<uint8_t> inflated(std::string_view data, size_t size) {
  std::vector<uint8_t> bytes(size);
  zlib_stream(data, "EXR")(bytes);
  return bytes;
}

std::vector<uint8_t> expand_runs(std::string_view data, size_t size) {
  FieldReader input(data, "EXR");
  std::vector<uint8_t> bytes;
  while (bytes.size() < size) {
    const auto code = input.read<uint8_t>();
    if (code < 128) {
      bytes.insert(bytes.end(), code + 1, input.read<uint8_t>());
    } else {
      const std::string_view literals = input.take(256 - code);
      bytes.insert(bytes.end(), literals.begin(), literals.end());
    }
  }
  require(bytes.size() == size);
  return bytes;
}

std::vector<uint8_t> undo_predictor(std::vector<uint8_t> bytes) {
  for (size_t i = 1; i < bytes.size(); ++i) bytes[i] += bytes[i - 1] - 128;
  std::vector<uint8_t> interleaved(bytes.size());
  const size_t half = (bytes.size() + 1) / 2;
  for (size_t i = 0; i < bytes.size(); ++i) interleaved[i] = bytes[i % 2 * half + i / 2];
  return interleaved;
}

void decompress(Compression compression, std::string_view data, Chunk& chunk) {
  const size_t size = chunk.raw_bytes();
  chunk.samples.resize(chunk.channels.size() * chunk.area());
  // A chunk that would not shrink is stored as it is.
  if (data.size() == size) return store_lines(reinterpret_cast<const uint8_t*>(data.data()), chunk);
  switch (compression) {
    case Compression::none:
      throw_damaged("EXR", "a chunk has the wrong size");
    case Compression::rle:
      return store_lines(undo_predictor(expand_runs(data, size)).data(), chunk);
    case Compression::zips:
    case Compression::zip:
      return store_lines(undo_predictor(inflated(data, size)).data(), chunk);
    case Compression::piz:
      return decompress_piz(data, chunk);
    case Compression::pxr24:
      return decompress_pxr24(data, chunk);
    case Compression::b44:
    case Compression::b44a:
      return decompress_b44(data, chunk);
    case Compression::dwaa:
    case Compression::dwab:
      return decompress_dwa(data, chunk);
  }
}

}  // namespace rastr::exr
