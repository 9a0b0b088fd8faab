#pragma once

#include <array>
#include <cstdint>
#include <span>

// Tables that decode deflate's Huffman codes. The next bits of the stream index a table, and a code that is
// longer than the index goes on in a subtable.

namespace rastr::deflate {

// An entry holds, from its lowest bit up:
//   8 bits   how many bits to consume: the code, and the extra bits after it
//   4 bits   the length of the code alone, or the width of a subtable's index
//   4 bits   the flags below
//   16 bits  the least length or distance, or the literal, or where the subtable starts
using Entry = uint32_t;
inline constexpr Entry literal_flag = 1 << 15;
inline constexpr Entry subtable_flag = 1 << 14;
inline constexpr Entry end_flag = 1 << 13;  // of the block
inline constexpr Entry invalid_flag = 1 << 12;

inline constexpr int longest_code = 15;

// A subtable serves at least two symbols.
template <int IndexBits, int Symbols>
struct Table {
  static constexpr int index_bits = IndexBits;
  std::array<Entry, (1 << IndexBits) + (Symbols / 2 << (longest_code - IndexBits))> entries;

  Entry look_up(uint64_t bits) const { return entries[bits & ((1 << IndexBits) - 1)]; }
};

using LiteralTable = Table<11, 288>;  // of literals and lengths
using DistanceTable = Table<8, 32>;
using CodeLengthTable = Table<7, 0>;

// From each symbol's code length. False if those make no prefix code.
bool build_table(std::span<const uint8_t> lengths, CodeLengthTable& table);

// What one look-up can settle, where the codes are short: two literals, or a match's length together with its
// distance code. That covers nine in ten of the matches in a PNG.
struct Shortcut {
  enum class Kind : uint8_t { short_match, literals, match, none };  // a short match is one plain copy
  static constexpr uint32_t longest_short_match = 16;

  Kind kind;
  uint8_t bits;       // all that it consumes
  uint8_t code_bits;  // those before the distance's extra bits
  uint16_t length;
  uint16_t value;  // the least distance, or the literals
};

// The codes of a block.
struct Codes {
  // False if either list of code lengths makes no prefix code.
  bool build(std::span<const uint8_t> literal_lengths, std::span<const uint8_t> distance_lengths);

  const Shortcut& shortcut(uint64_t bits) const { return shortcuts[bits % shortcuts.size()]; }

  std::array<Shortcut, 1 << LiteralTable::index_bits> shortcuts;
  LiteralTable literals;
  DistanceTable distances;
};

}  // namespace rastr::deflate
