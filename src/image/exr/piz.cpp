// OpenEXR's PIZ compression: a table of the values in use, a Haar wavelet transform, and Huffman coding.

#include <bit>

#include "image/exr/chunk.h"

namespace rastr::exr {
namespace {

// Reads from each byte's most significant bit.
class MsbBitReader {
 public:
  static constexpr int widest = 57;

  explicit MsbBitReader(std::string_view bytes) : bytes_(bytes) {}

  // Gives zeros past the end.
  uint64_t peek(int count) const {
    uint64_t word = 0;
    const size_t at = position_ / 8;
    if (at + 8 <= bytes_.size()) {
      word = load_unaligned<uint64_t>(&bytes_[at]);
    } else {
      bytes_.copy(reinterpret_cast<char*>(&word), 8, at);
    }
    return __builtin_bswap64(word) << position_ % 8 >> (64 - count);
  }
  void skip(size_t count) {
    position_ += count;
    require(position_ <= 8 * bytes_.size());
  }
  uint64_t read(int count) {
    const uint64_t value = peek(count);
    skip(count);
    return value;
  }
  void skip_to_next_byte() { skip(-position_ % 8); }

 private:
  std::string_view bytes_;
  size_t position_ = 0;
};

// A canonical Huffman code in which the longest codes have the lowest values.
class PizCode {
 public:
  PizCode(MsbBitReader& bits, uint32_t first_symbol, uint32_t last_symbol) {
    for (uint64_t symbol = first_symbol; symbol <= last_symbol;) {
      const uint64_t length = bits.read(6);
      if (length > 58) {  // a run of unused symbols
        symbol += length == 63 ? bits.read(8) + 6 : length - 57;
        continue;
      }
      require(length <= MsbBitReader::widest);
      if (length > 0) symbols_[length].push_back(symbol);
      ++symbol;
    }
    bits.skip_to_next_byte();

    uint64_t code = 0;
    for (int length = MsbBitReader::widest; length > 0; --length) {
      first_code_[length] = code;
      require(code + symbols_[length].size() <= uint64_t{1} << length);
      for (const uint32_t symbol : symbols_[length]) {
        const int spare = table_bits - length;
        if (spare >= 0) std::fill_n(&table_[code << spare], size_t{1} << spare, symbol << 8 | length);
        ++code;
      }
      code >>= 1;
    }
  }

  uint32_t read_symbol(MsbBitReader& bits) const {
    if (const uint32_t entry = table_[bits.peek(table_bits)]; entry != 0) {
      bits.skip(entry & 255);
      return entry >> 8;
    }
    for (int length = table_bits + 1;; ++length) {
      require(length <= MsbBitReader::widest);
      const uint64_t index = bits.peek(length) - first_code_[length];
      if (index >= symbols_[length].size()) continue;
      bits.skip(length);
      return symbols_[length][index];
    }
  }

 private:
  static constexpr int table_bits = 12;

  std::array<std::vector<uint32_t>, MsbBitReader::widest + 1> symbols_;  // by the length of their codes
  std::array<uint64_t, MsbBitReader::widest + 1> first_code_{};
  std::array<uint32_t, 1 << table_bits> table_{};  // a short code's symbol and length
};

// One inverse Haar step, from a mean and a difference. Values of over 14 bits were transformed modulo 2^16.
void undo_haar_step(uint16_t& low, uint16_t& high, bool modular) {
  if (modular) {
    const uint16_t second = low - (high >> 1);
    low = high + second - 0x8000;
    high = second;
  } else {
    const int difference = static_cast<int16_t>(high);
    low = low + (difference & 1) + (difference >> 1);
    high = low - difference;
  }
}

void undo_wavelet(uint16_t* values, size_t width, size_t height, size_t stride, bool modular) {
  const auto at = [&](size_t x, size_t y) -> uint16_t& { return values[(y * width + x) * stride]; };
  for (size_t step = std::bit_floor(std::min(width, height)) / 2; step > 0; step /= 2) {
    // A last row or column without a partner was transformed along the other axis only.
    for (size_t y = 0; y + step <= height; y += 2 * step) {
      const bool has_below = y + 2 * step <= height;
      for (size_t x = 0; x + step <= width; x += 2 * step) {
        const bool has_right = x + 2 * step <= width;
        if (has_below) undo_haar_step(at(x, y), at(x, y + step), modular);
        if (has_below && has_right) {
          undo_haar_step(at(x + step, y), at(x + step, y + step), modular);
          undo_haar_step(at(x, y + step), at(x + step, y + step), modular);
        }
        if (has_right) undo_haar_step(at(x, y), at(x + step, y), modular);
      }
    }
  }
}

// The 16-bit values that occur, in rising order, from a bitmap. Zero always counts.
std::vector<uint16_t> read_used_values(FieldReader& input) {
  const auto first_byte = input.read<uint16_t>();
  const auto last_byte = input.read<uint16_t>();
  require(last_byte < 8192);
  std::vector<uint16_t> values{0};
  for (uint32_t at = first_byte; at <= last_byte; ++at) {
    const auto byte = input.read<uint8_t>();
    for (uint32_t bit = at == 0 ? 1 : 0; bit < 8; ++bit) {
      if ((byte >> bit & 1) != 0) values.push_back(8 * at + bit);
    }
  }
  return values;
}

}  // namespace

std::vector<uint16_t> decode_huffman(std::string_view data, size_t count) {
  FieldReader input(data, "EXR");
  const auto first_symbol = input.read<uint32_t>();
  const auto repeat_symbol = input.read<uint32_t>();  // the last one
  require(repeat_symbol <= 65536);
  MsbBitReader bits(input.from(12).rest());
  const PizCode code(bits, first_symbol, repeat_symbol);

  std::vector<uint16_t> values(count);
  for (size_t at = 0; at < count;) {
    const uint32_t symbol = code.read_symbol(bits);
    if (symbol != repeat_symbol) {
      values[at++] = symbol;
      continue;
    }
    const size_t repeats = bits.read(8);
    require(at > 0 && repeats <= count - at);
    std::fill_n(&values[at], repeats, values[at - 1]);
    at += repeats;
  }
  return values;
}

void decompress_piz(std::string_view data, Chunk& chunk) {
  FieldReader input(data, "EXR");
  const std::vector<uint16_t> used = read_used_values(input);
  std::vector<uint16_t> values = decode_huffman(input.take(input.read<uint32_t>()), chunk.raw_bytes() / 2);
  uint16_t* plane = values.data();
  for (size_t c = 0; c < chunk.channels.size(); ++c) {
    const size_t words = chunk.channels[c].sample_bytes() / 2;
    for (size_t i = 0; i < words; ++i)
      undo_wavelet(plane + i, chunk.width, chunk.height, words, used.size() > 1 << 14);
    for (uint16_t& value : std::span(plane, words * chunk.area()))
      value = value < used.size() ? used[value] : 0;
    chunk.store(c, 0, reinterpret_cast<const uint8_t*>(plane), chunk.area());
    plane += words * chunk.area();
  }
}

}  // namespace rastr::exr
