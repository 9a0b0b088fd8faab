#include "image/codecs/jpeg_coefficients.h"

#include <algorithm>
#include <array>
#include <bit>
#include <cstring>

#include "platform/unaligned.h"

// A block is split into its coefficients' low bytes and their high bytes, with each sign moved to the lowest
// bit. That makes 32 words. Packed, it is a word that marks those that are not zero, and then those.

namespace rastr {
namespace {

using BlockWords = std::array<uint32_t, 32>;
using Coefficients = uint16_t __attribute__((vector_size(16)));
using CoefficientBytes = uint8_t __attribute__((vector_size(16)));

void split_block(const int16_t* block, BlockWords& words) {
  const auto folded = [&](int first) {
    const auto values = load_unaligned<Coefficients>(block + first);
    return reinterpret_cast<CoefficientBytes>((values << 1) ^ -(values >> 15));
  };
  for (int i = 0; i < 4; ++i) {
    const CoefficientBytes a = folded(16 * i);
    const CoefficientBytes b = folded(16 * i + 8);
    const auto low = __builtin_shufflevector(a, b, 0, 2, 4, 6, 8, 10, 12, 14, 16, 18, 20, 22, 24, 26, 28, 30);
    const auto high =
        __builtin_shufflevector(a, b, 1, 3, 5, 7, 9, 11, 13, 15, 17, 19, 21, 23, 25, 27, 29, 31);
    std::memcpy(&words[4 * i], &low, sizeof low);
    std::memcpy(&words[16 + 4 * i], &high, sizeof high);
  }
}

void join_block(const BlockWords& words, int16_t* block) {
  const auto unfold = [&](CoefficientBytes bytes, int first) {
    const auto folded = reinterpret_cast<Coefficients>(bytes);
    const Coefficients values = (folded >> 1) ^ -(folded & 1);
    std::memcpy(block + first, &values, sizeof values);
  };
  for (int i = 0; i < 4; ++i) {
    const auto a = load_unaligned<CoefficientBytes>(&words[4 * i]);
    const auto b = load_unaligned<CoefficientBytes>(&words[16 + 4 * i]);
    unfold(__builtin_shufflevector(a, b, 0, 16, 1, 17, 2, 18, 3, 19, 4, 20, 5, 21, 6, 22, 7, 23), 16 * i);
    unfold(__builtin_shufflevector(a, b, 8, 24, 9, 25, 10, 26, 11, 27, 12, 28, 13, 29, 14, 30, 15, 31),
           16 * i + 8);
  }
}

uint32_t marks_of(const BlockWords& words) {
  using Words = uint32_t __attribute__((vector_size(16)));
  Words marks{};
#pragma GCC unroll 8
  for (int i = 0; i < 32; i += 4)
    marks |= reinterpret_cast<Words>(load_unaligned<Words>(&words[i]) != 0) & (Words{1, 2, 4, 8} << i);
  return marks[0] | marks[1] | marks[2] | marks[3];
}

}  // namespace

void PackedCoefficients::pack_row(const int16_t* row, std::vector<uint32_t>& packed) {
  scratch_.resize(blocks_in_row_ * (1 + BlockWords().size()));
  uint32_t* out = scratch_.data();
  for (const int16_t* block = row; block < row + row_size(); block += block_size) {
    BlockWords words;
    split_block(block, words);
    uint32_t marks = *out++ = marks_of(words);
    for (; marks != 0; marks &= marks - 1) *out++ = words[std::countr_zero(marks)];
  }
  packed.assign(scratch_.data(), out);
}

void PackedCoefficients::unpack_row(const std::vector<uint32_t>& packed, int16_t* row) const {
  if (packed.empty()) std::fill_n(row, row_size(), 0);
  for (auto in = packed.begin(); in != packed.end(); row += block_size) {
    BlockWords words{};
    for (uint32_t marks = *in++; marks != 0; marks &= marks - 1) words[std::countr_zero(marks)] = *in++;
    join_block(words, row);
  }
}

int16_t* PackedCoefficients::open_rows(size_t first, size_t count, bool writable) {
  for (size_t i = 0; i < written_rows_; ++i) pack_row(&open_[i * row_size()], packed_[first_open_ + i]);
  open_.resize(std::max(open_.size(), count * row_size()));
  for (size_t i = 0; i < count; ++i) unpack_row(packed_[first + i], &open_[i * row_size()]);
  first_open_ = first;
  written_rows_ = writable ? count : 0;
  return open_.data();
}

}  // namespace rastr
