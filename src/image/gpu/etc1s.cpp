// The BasisLZ/ETC1S bitstream, by the appendix of the KTX 2.0 specification. Each block is an index into a
// codebook of endpoints and one into a codebook of selectors, and the indices are predicted and Huffman
// coded.

#include "image/gpu/etc1s.h"

#include "image/codecs/decoder.h"

namespace rastr::gpu {
namespace {

void check_basis(bool ok) {
  if (!ok) throw_damaged("KTX2", "its BasisLZ data is invalid or cut short");
}

// Reads from each byte's least significant bit.
class LsbBitReader {
 public:
  explicit LsbBitReader(std::string_view bytes) : bytes_(bytes) {}

  uint32_t read_bit() {
    check_basis(position_ < 8 * bytes_.size());
    const uint32_t bit = static_cast<uint8_t>(bytes_[position_ / 8]) >> position_ % 8 & 1;
    ++position_;
    return bit;
  }

  uint32_t read(int count) {
    uint32_t value = 0;
    for (int i = 0; i < count; ++i) value |= read_bit() << i;
    return value;
  }

  // Groups of `width` bits, each followed by a bit that says whether another comes.
  uint64_t read_variable(int width) {
    uint64_t value = 0;
    for (int shift = 0;; shift += width) {
      check_basis(shift < 32);
      value |= uint64_t{read(width)} << shift;
      if (read_bit() == 0) return value;
    }
  }

 private:
  std::string_view bytes_;
  size_t position_ = 0;
};

// A canonical Huffman code, as in deflate.
class BasisCode {
 public:
  BasisCode() = default;
  explicit BasisCode(std::span<const uint8_t> lengths) {
    for (size_t symbol = 0; symbol < lengths.size(); ++symbol) symbols_[lengths[symbol]].push_back(symbol);
  }

  uint32_t read_symbol(LsbBitReader& bits) const {
    // Counts from the first code of each length.
    uint32_t index = 0;
    for (size_t length = 1;; ++length) {
      check_basis(length < symbols_.size());
      index = 2 * index + bits.read_bit();
      if (index < symbols_[length].size()) return symbols_[length][index];
      index -= symbols_[length].size();
    }
  }

 private:
  std::array<std::vector<uint16_t>, 17> symbols_;  // by the length of their codes
};

// The code lengths are run-length coded, and then Huffman coded themselves.
BasisCode read_basis_code(LsbBitReader& bits) {
  const size_t count = bits.read(14);
  if (count == 0) return {};
  constexpr std::array<uint8_t, 21> order{17, 18, 19, 20, 0,  8, 7,  9, 6,  10, 5,
                                          11, 4,  12, 3,  13, 2, 14, 1, 15, 16};
  std::array<uint8_t, order.size()> length_lengths{};
  const size_t given = bits.read(5);
  check_basis(given <= order.size());
  for (size_t i = 0; i < given; ++i) length_lengths[order[i]] = bits.read(3);
  const BasisCode length_code(length_lengths);

  std::vector<uint8_t> lengths;
  while (lengths.size() < count) {
    const uint32_t symbol = length_code.read_symbol(bits);
    if (symbol <= 16) {
      lengths.push_back(symbol);
    } else if (symbol <= 18) {
      lengths.insert(lengths.end(), symbol == 17 ? 3 + bits.read(3) : 11 + bits.read(7), 0);
    } else {
      check_basis(!lengths.empty());
      lengths.insert(lengths.end(), symbol == 19 ? 3 + bits.read(2) : 7 + bits.read(7), lengths.back());
    }
  }
  check_basis(lengths.size() == count);
  return BasisCode(lengths);
}

// An endpoint's four colours, from the darkest.
using Etc1sPalette = std::array<Rgba8, 4>;

Etc1sPalette etc1s_palette(std::array<int, 3> color, uint32_t intensity) {
  constexpr std::array<int, 8> small{2, 5, 9, 13, 18, 24, 33, 47};
  constexpr std::array<int, 8> large{8, 17, 29, 42, 60, 80, 106, 183};
  const auto shade = [&](int modifier) {
    const auto channel = [&](int c) {
      return static_cast<uint8_t>(std::clamp(replicate_bits(color[c], 5, 8) + modifier, 0, 255));
    };
    return Rgba8{channel(0), channel(1), channel(2), 255};
  };
  return {shade(-large[intensity]), shade(-small[intensity]), shade(small[intensity]),
          shade(large[intensity])};
}

std::vector<Etc1sPalette> read_etc1s_endpoints(LsbBitReader bits, size_t count) {
  std::array<BasisCode, 3> color_codes;  // for the difference from a low, a middling and a high value
  for (BasisCode& code : color_codes) code = read_basis_code(bits);
  const BasisCode intensity_code = read_basis_code(bits);
  const bool is_grey = bits.read_bit() != 0;
  std::vector<Etc1sPalette> palettes(count);
  std::array color{16, 16, 16};
  uint32_t intensity = 0;
  for (Etc1sPalette& palette : palettes) {
    intensity = (intensity + intensity_code.read_symbol(bits)) % 8;
    for (int c = 0; c < 3; ++c) {
      const BasisCode& code = color_codes[color[c] <= 9 ? 0 : color[c] <= 21 ? 1 : 2];
      color[c] = is_grey && c > 0 ? color[0] : static_cast<int>((color[c] + code.read_symbol(bits)) % 32);
    }
    palette = etc1s_palette(color, intensity);
  }
  return palettes;
}

// Two bits for each texel of a block.
std::vector<uint32_t> read_etc1s_selectors(LsbBitReader bits, size_t count) {
  check_basis(bits.read(2) == 0);
  const bool is_raw = bits.read_bit() != 0;
  const BasisCode code = is_raw ? BasisCode() : read_basis_code(bits);
  std::vector<uint32_t> selectors(count);
  for (size_t i = 0; i < count; ++i) {
    selectors[i] = is_raw || i == 0 ? bits.read(32) : selectors[i - 1];
    for (int row = 0; !is_raw && i > 0 && row < 4; ++row) selectors[i] ^= code.read_symbol(bits) << 8 * row;
  }
  return selectors;
}

struct Codebooks {
  std::vector<Etc1sPalette> endpoints;
  std::vector<uint32_t> selectors;
  BasisCode prediction_code, endpoint_code, selector_code, run_code;
  size_t history_size = 0;
};

// One slice's blocks, row by row.
class SliceDecoder {
 public:
  SliceDecoder(const Codebooks& books, std::string_view data, size_t blocks_across)
      : books_(books),
        bits_(data),
        predictions_((blocks_across + 1) / 2),
        above_(blocks_across),
        current_(blocks_across),
        history_(books.history_size),
        history_next_(books.history_size / 2) {}

  void read_row(std::span<Block> blocks) {
    for (size_t x = 0; x < blocks.size(); ++x) {
      const Etc1sPalette& palette = books_.endpoints[next_endpoint(x)];
      const uint32_t selector = books_.selectors[next_selector()];
      for (int i = 0; i < 16; ++i) blocks[x][i] = palette[selector >> 2 * i & 3];
    }
    above_.swap(current_);
    ++y_;
  }

 private:
  // Two bits for each block of a group of 2x2.
  uint32_t next_predictions() {
    constexpr uint32_t repeat_symbol = 256;
    if (prediction_repeats_ > 0) {
      --prediction_repeats_;
    } else if (const uint32_t symbol = books_.prediction_code.read_symbol(bits_); symbol == repeat_symbol) {
      prediction_repeats_ = bits_.read_variable(4) + 2;
    } else {
      last_predictions_ = symbol;
    }
    return last_predictions_;
  }

  size_t next_endpoint(size_t x) {
    enum : uint32_t { from_left, from_above, from_above_left, from_difference };
    if (x % 2 == 0 && y_ % 2 == 0) predictions_[x / 2] = next_predictions();
    const uint32_t prediction = predictions_[x / 2] >> (y_ % 2 * 4 + x % 2 * 2) & 3;
    if (prediction == from_above || prediction == from_above_left) {
      const size_t back = prediction == from_above ? 0 : 1;
      check_basis(y_ > 0 && x >= back);
      last_endpoint_ = above_[x - back];
    } else if (prediction == from_difference) {
      last_endpoint_ = (last_endpoint_ + books_.endpoint_code.read_symbol(bits_)) % books_.endpoints.size();
    }
    return current_[x] = last_endpoint_;
  }

  // A symbol is an index into the codebook, or past that into a list of recent selectors, or past that a run
  // of the first in the list. The list is kept by an approximate move-to-front.
  size_t next_selector() {
    const size_t count = books_.selectors.size();
    size_t symbol = count;
    if (selector_repeats_ > 0) {
      --selector_repeats_;
    } else if (symbol = books_.selector_code.read_symbol(bits_); symbol == count + history_.size()) {
      const uint32_t run = books_.run_code.read_symbol(bits_);
      selector_repeats_ = (run == 63 ? bits_.read_variable(7) : run) + 2;
      symbol = count;
    }
    if (symbol >= count) {
      const size_t place = symbol - count;
      check_basis(place < history_.size());
      std::swap(history_[place], history_[place / 2]);
      return history_[place / 2];
    }
    if (!history_.empty()) {
      history_[history_next_++] = symbol;
      if (history_next_ == history_.size()) history_next_ /= 2;
    }
    return symbol;
  }

  const Codebooks& books_;
  LsbBitReader bits_;
  size_t y_ = 0;

  std::vector<uint8_t> predictions_;
  uint32_t last_predictions_ = 0;
  uint64_t prediction_repeats_ = 0;
  std::vector<uint16_t> above_;
  std::vector<uint16_t> current_;
  uint16_t last_endpoint_ = 0;

  std::vector<uint16_t> history_;
  size_t history_next_;
  uint64_t selector_repeats_ = 0;
};

struct BasisLzFields {
  uint16_t endpoint_count, selector_count;
  uint32_t endpoint_bytes, selector_bytes, table_bytes, extended_bytes;
};

struct SlicePlaces {
  uint32_t flags, color_offset, color_bytes, alpha_offset, alpha_bytes;
};

Codebooks read_codebooks(const BasisLzFields& fields, FieldReader data) {
  check_basis(fields.endpoint_count > 0 && fields.selector_count > 0);
  Codebooks books;
  books.endpoints =
      read_etc1s_endpoints(LsbBitReader(data.take(fields.endpoint_bytes)), fields.endpoint_count);
  books.selectors =
      read_etc1s_selectors(LsbBitReader(data.take(fields.selector_bytes)), fields.selector_count);
  LsbBitReader tables(data.take(fields.table_bytes));
  for (BasisCode* code :
       {&books.prediction_code, &books.endpoint_code, &books.selector_code, &books.run_code}) {
    *code = read_basis_code(tables);
  }
  books.history_size = tables.read(13);
  return books;
}

}  // namespace

Image decode_etc1s(const BasisLzImage& image, const Level& level) {
  FieldReader global(image.global_data, "KTX2");
  const auto fields = global.read<BasisLzFields>();
  const auto places = global.from(image.index * sizeof(SlicePlaces)).read<SlicePlaces>();
  const Codebooks books = read_codebooks(fields, global.from(image.image_count * sizeof(SlicePlaces)));

  const FieldReader data(image.level_data, "KTX2");
  std::vector<Block> alpha_blocks(divide_up(level.width, 4));
  SliceDecoder color(books, data.from(places.color_offset).take(places.color_bytes), alpha_blocks.size());
  SliceDecoder alpha(books, data.from(places.alpha_offset).take(places.alpha_bytes), alpha_blocks.size());
  return decode_block_rows(level, [&](std::span<Block> blocks) {
    color.read_row(blocks);
    if (places.alpha_bytes == 0) return;
    alpha.read_row(alpha_blocks);
    for (size_t x = 0; x < blocks.size(); ++x) {
      for (int i = 0; i < 16; ++i) blocks[x][i].a = alpha_blocks[x][i].g;
    }
  });
}

}  // namespace rastr::gpu
