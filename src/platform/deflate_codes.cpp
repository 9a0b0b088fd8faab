#include "platform/deflate_codes.h"

#include <algorithm>
#include <bit>

namespace rastr::deflate {
namespace {

// These give a symbol's entry, as for a code of no bits. RFC 1951, section 3.2.5, has the values.

Entry literal_or_length(uint32_t symbol) {
  if (symbol < 256) return symbol << 16 | literal_flag;
  if (symbol == 256) return end_flag;
  if (symbol > 285) return invalid_flag;
  if (symbol == 285) return 258 << 16;
  const uint32_t rank = symbol - 257;
  const uint32_t extra = rank < 4 ? 0 : rank / 4 - 1;
  return (3 + (rank < 4 ? rank : (4 + rank % 4) << extra)) << 16 | extra;
}

Entry distance(uint32_t symbol) {
  if (symbol > 29) return invalid_flag;
  const uint32_t extra = symbol < 2 ? 0 : symbol / 2 - 1;
  return (1 + (symbol < 2 ? symbol : (2 + symbol % 2) << extra)) << 16 | extra;
}

Entry with_code(Entry entry, uint32_t bits) {
  return entry + bits + (bits << 8);
}

// Codes are stored from their highest bit, so they are counted up in reverse.
uint32_t next_code(uint32_t code, int length) {
  const uint32_t carry = std::bit_floor(code ^ ((1U << length) - 1));
  return (code & (carry - 1)) | carry;
}

// As in zlib, a code must be complete, unless it has at most one symbol, of one bit.
template <class AnyTable, class Meaning>
bool fill_table(std::span<const uint8_t> lengths, AnyTable& table, const Meaning& meaning) {
  std::array<uint16_t, longest_code + 2> ends{};
  for (const uint8_t length : lengths) ++ends[length + 1];
  int longest = 0;
  int unused = 1;
  for (int length = 1; length <= longest_code; ++length) {
    unused = 2 * unused - ends[length + 1];
    if (ends[length + 1] != 0) longest = length;
    ends[length + 1] += ends[length];
  }
  if (unused < 0 || (unused > 0 && longest > 1)) return false;
  std::array<uint16_t, 288> sorted;
  for (size_t symbol = 0; symbol < lengths.size(); ++symbol) sorted[ends[lengths[symbol]]++] = symbol;

  // A code fills every entry that it is the low bits of, so the table is doubled for each length.
  constexpr int index_bits = AnyTable::index_bits;
  Entry* const entries = table.entries.data();
  entries[0] = invalid_flag;
  uint32_t code = 0;
  for (int length = 1; length <= index_bits; ++length) {
    std::copy_n(entries, 1 << (length - 1), entries + (1 << (length - 1)));
    for (int i = ends[length - 1]; i < ends[length]; ++i, code = next_code(code, length))
      entries[code] = with_code(meaning(sorted[i]), length);
  }

  uint32_t used = 1 << index_bits;
  for (int length = index_bits + 1; length <= longest; ++length) {
    const uint32_t subtable_size = 1 << (longest - index_bits);
    for (int i = ends[length - 1]; i < ends[length]; ++i, code = next_code(code, length)) {
      Entry& link = entries[code & ((1 << index_bits) - 1)];
      if ((link & subtable_flag) == 0) {
        link = used << 16 | subtable_flag | (longest - index_bits) << 8 | index_bits;
        used += subtable_size;
      }
      for (uint32_t at = code >> index_bits; at < subtable_size; at += 1 << (length - index_bits))
        entries[(link >> 16) + at] = with_code(meaning(sorted[i]), length - index_bits);
    }
  }
  return true;
}

constexpr Entry all_flags = literal_flag | subtable_flag | end_flag | invalid_flag;

uint8_t bits_of(Entry entry) {
  return static_cast<uint8_t>(entry);
}

uint8_t code_bits_of(Entry entry) {
  return entry >> 8 & 15;
}

// Fills the shortcuts whose low bits are `start`, which holds all of the entry's bits.
void add_shortcuts(Codes& codes, uint32_t start, Entry entry) {
  using Kind = Shortcut::Kind;
  const uint8_t used = bits_of(entry);
  const int left = LiteralTable::index_bits - used;
  const auto fill = [&](const auto& shortcut_for) {
    for (uint32_t rest = 0; rest < 1U << left; ++rest)
      codes.shortcuts[start | rest << used] = shortcut_for(rest);
  };
  if ((entry & literal_flag) != 0) {
    return fill([&](uint32_t rest) {
      const Entry next = codes.literals.look_up(rest);
      const bool fits = (next & literal_flag) != 0 && bits_of(next) <= left;
      return Shortcut{Kind::literals, static_cast<uint8_t>(used + (fits ? bits_of(next) : 0)), 0,
                      static_cast<uint16_t>(fits ? 2 : 1),
                      static_cast<uint16_t>(entry >> 16 | next >> 16 << 8)};
    });
  }
  const auto length = static_cast<uint16_t>((entry >> 16) + (start >> code_bits_of(entry)));
  fill([&](uint32_t rest) {
    const Entry next = codes.distances.look_up(rest);
    const bool fits = (next & all_flags) == 0 && code_bits_of(next) <= left;
    const bool is_short = length <= std::min(next >> 16, Shortcut::longest_short_match);
    return Shortcut{!fits      ? Kind::none
                    : is_short ? Kind::short_match
                               : Kind::match,
                    static_cast<uint8_t>(used + bits_of(next)),
                    static_cast<uint8_t>(used + code_bits_of(next)), length,
                    static_cast<uint16_t>(next >> 16)};
  });
}

}  // namespace

bool Codes::build(std::span<const uint8_t> literal_lengths, std::span<const uint8_t> distance_lengths) {
  if (!fill_table(literal_lengths, literals, literal_or_length) ||
      !fill_table(distance_lengths, distances, distance))
    return false;
  for (uint32_t index = 0; index < shortcuts.size(); ++index) {
    const Entry entry = literals.entries[index];
    if ((entry & all_flags & ~literal_flag) != 0 || bits_of(entry) > LiteralTable::index_bits) {
      shortcuts[index].kind = Shortcut::Kind::none;
    } else if (index >> bits_of(entry) == 0) {
      add_shortcuts(*this, index, entry);
    }
  }
  return true;
}

bool build_table(std::span<const uint8_t> lengths, CodeLengthTable& table) {
  return fill_table(lengths, table, [](uint32_t symbol) { return symbol << 16; });
}

}  // namespace rastr::deflate
