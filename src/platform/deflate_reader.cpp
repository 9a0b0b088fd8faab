#include "platform/deflate_reader.h"

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>
#include <cstring>

#include "platform/error.h"
#include "platform/unaligned.h"

namespace rastr {
namespace {

constexpr size_t deflate_history = size_t{32} << 10;  // the furthest that a match reaches back
constexpr int longest_code = 15;

// The next bits of the input, the first in the lowest place. Past its end come zeros.
class DeflateBits {
 public:
  explicit DeflateBits(std::string_view bytes) : next_(bytes.data()), end_(next_ + bytes.size()) {}

  // Leaves at least 56 bits. The branch-free form is Fabian Giesen's.
  [[gnu::always_inline]] void refill() {
    static_assert(std::endian::native == std::endian::little);
    if (end_ - next_ >= 8) [[likely]] {
      bits_ |= load_unaligned<uint64_t>(next_) << count_;
      next_ += (63 - count_) / 8;
      count_ |= 56;
      return;
    }
    for (; count_ < 56; count_ += 8) {
      if (next_ == end_) {
        padding_ += 8;
      } else {
        bits_ |= uint64_t{static_cast<uint8_t>(*next_++)} << count_;
      }
    }
  }

  uint32_t peek(uint32_t count) const { return static_cast<uint32_t>(bits_ & ((uint64_t{1} << count) - 1)); }
  void drop(uint32_t count) {
    bits_ >>= count;
    count_ -= count;
  }
  uint32_t take(uint32_t count) {
    refill();
    const uint32_t value = peek(count);
    drop(count);
    return value;
  }

  // Up to `size` bytes, from the next byte boundary on.
  std::string_view take_bytes(size_t size) {
    if (is_past_end()) return {};
    const char* first = next_ - (count_ - padding_) / 8;
    const std::string_view rest(first, end_);
    *this = DeflateBits(rest.substr(std::min(size, rest.size())));
    return rest.substr(0, size);
  }

  bool is_past_end() const { return padding_ > count_; }

 private:
  const char* next_;
  const char* end_;
  uint64_t bits_ = 0;
  uint32_t count_ = 0;
  uint32_t padding_ = 0;  // how many zero bits were made up
};

// What a Huffman code stands for, in one word so that it stays in a register.
class CodeEntry {
 public:
  enum Kind : uint32_t {
    number = 0,
    literal = 0x1000,
    subtable = 0x2000,
    block_end = 0x4000,
    invalid = 0x8000
  };

  CodeEntry() = default;
  // A number is `value` plus the extra bits that follow its code. A subtable starts at `value`.
  constexpr CodeEntry(Kind kind, uint32_t value, uint32_t extra_bits = 0)
      : word_(value << 16 | kind | extra_bits) {}

  CodeEntry with_code_bits(uint32_t count) const {
    CodeEntry entry = *this;
    entry.word_ += count << 8 | count;
    return entry;
  }

  bool is(Kind kind) const { return kind == number ? (word_ & 0xF000) == 0 : (word_ & kind) != 0; }
  uint32_t value() const { return word_ >> 16; }
  uint32_t all_bits() const { return word_ & 63; }

  uint32_t take_number(DeflateBits& bits) const {
    const uint32_t extra = bits.peek(all_bits()) >> (word_ >> 8 & 15);
    bits.drop(all_bits());
    return value() + extra;
  }

 private:
  uint32_t word_;
};

// The meanings of the three alphabets' symbols: RFC 1951, sections 3.2.5 and 3.2.7.
CodeEntry literal_or_length_symbol(uint32_t symbol) {
  if (symbol < 256) return {CodeEntry::literal, symbol};
  if (symbol == 256) return {CodeEntry::block_end, 0};
  if (symbol >= 285) return {symbol == 285 ? CodeEntry::number : CodeEntry::invalid, 258};
  const uint32_t rank = symbol - 257;
  if (rank < 8) return {CodeEntry::number, 3 + rank};
  return {CodeEntry::number, 3 + ((4 + rank % 4) << (rank / 4 - 1)), rank / 4 - 1};
}

CodeEntry distance_symbol(uint32_t symbol) {
  if (symbol >= 30) return {CodeEntry::invalid, 0};
  if (symbol < 4) return {CodeEntry::number, 1 + symbol};
  return {CodeEntry::number, 1 + ((2 + symbol % 2) << (symbol / 2 - 1)), symbol / 2 - 1};
}

CodeEntry code_length_symbol(uint32_t symbol) {
  return {CodeEntry::number, symbol};
}

// Decodes a canonical Huffman code by its first `FirstBits` bits. Longer codes go on in a subtable.
template <uint32_t FirstBits, size_t MostSymbols>
class HuffmanTable {
 public:
  // False if the lengths are those of no complete code. A code of one symbol, or none, need not be complete.
  bool build(std::span<const uint8_t> lengths, CodeEntry (*meaning_of)(uint32_t)) {
    std::array<uint32_t, longest_code + 1> counts{};
    for (const uint8_t length : lengths) ++counts[length];
    std::array<uint32_t, longest_code + 1> next_code{};
    uint32_t codes = 0;
    uint32_t longest = 0;
    for (uint32_t length = 1; length <= longest_code; ++length) {
      next_code[length] = 2 * codes;
      codes = 2 * codes + counts[length];
      if (counts[length] > 0) longest = length;
    }
    if (codes > 1U << longest_code || (codes < 1U << longest_code && longest > 1)) return false;

    const uint32_t second_bits = std::max(longest, FirstBits) - FirstBits;
    uint32_t used = 1U << FirstBits;
    std::fill_n(entries_.begin(), used, CodeEntry(CodeEntry::invalid, 0));
    for (uint32_t symbol = 0; symbol < lengths.size(); ++symbol) {
      const uint32_t length = lengths[symbol];
      if (length == 0) continue;
      const uint32_t code = reversed(next_code[length]++, length);
      if (length <= FirstBits) {
        fill(0, FirstBits, code, length, meaning_of(symbol));
        continue;
      }
      CodeEntry& link = entries_[code % (1U << FirstBits)];
      if (!link.is(CodeEntry::subtable)) {
        link = {CodeEntry::subtable, used, second_bits};
        used += 1U << second_bits;
      }
      fill(link.value(), second_bits, code >> FirstBits, length - FirstBits, meaning_of(symbol));
    }
    return true;
  }

  CodeEntry first(const DeflateBits& bits) const { return entries_[bits.peek(FirstBits)]; }
  CodeEntry second(CodeEntry link, DeflateBits& bits) const {
    bits.drop(FirstBits);
    return entries_[link.value() + bits.peek(link.all_bits())];
  }

 private:
  // A code is stored with its highest bit first, and all else with the lowest.
  static uint32_t reversed(uint32_t code, uint32_t length) {
    code = (code & 0x5555) << 1 | (code >> 1 & 0x5555);
    code = (code & 0x3333) << 2 | (code >> 2 & 0x3333);
    code = (code & 0x0F0F) << 4 | (code >> 4 & 0x0F0F);
    return ((code & 0xFF) << 8 | code >> 8) >> (16 - length);
  }

  void fill(uint32_t start, uint32_t table_bits, uint32_t code, uint32_t length, CodeEntry meaning) {
    for (; code < 1U << table_bits; code += 1U << length)
      entries_[start + code] = meaning.with_code_bits(length);
  }

  // In a complete code, each subtable holds at least two symbols.
  std::array<CodeEntry, (1U << FirstBits) + (MostSymbols / 2 << (longest_code - FirstBits))> entries_;
};

// May write 31 bytes past the match's end.
[[gnu::always_inline]] inline void copy_deflate_match(char* out, size_t distance, size_t length) {
  const char* const end = out + length;
  if (distance >= 16) [[likely]] {
    do {
      std::memcpy(out, out - distance, 16);
      std::memcpy(out + 16, out + 16 - distance, 16);
      out += 32;
    } while (out < end);
  } else if (distance == 1) {
    std::memset(out, out[-1], length);
  } else {
    // Only the first `distance` bytes of the pattern are right, and the next store overwrites the rest.
    const auto pattern = load_unaligned<std::array<char, 16>>(out - distance);
    for (; out < end; out += distance) std::memcpy(out, &pattern, sizeof pattern);
  }
}

}  // namespace

class DeflateReader::Decoder {
 public:
  explicit Decoder(std::string_view compressed) : bits_(compressed) {}

  // Empty only at the end. The next call overwrites it.
  std::string_view decode_piece() {
    if (out_ >= limit()) {
      std::memcpy(window_.data(), out_ - deflate_history, deflate_history);
      out_ = window_.data() + deflate_history;
    }
    const char* const start = out_;
    while (out_ < limit() && !(block_ == Block::none && is_last_block_)) {
      if (block_ == Block::none) start_block();
      if (block_ == Block::stored) copy_stored_bytes();
      if (block_ == Block::coded) decode_symbols();
      if (bits_.is_past_end()) refuse();
    }
    return {start, out_};
  }

 private:
  enum class Block { none, stored, coded };
  static constexpr size_t piece_end = size_t{128} << 10;
  static constexpr size_t literal_symbols = 288;
  static constexpr size_t distance_symbols = 32;

  const char* limit() const { return window_.data() + piece_end; }

  [[noreturn]] static void refuse_as_cut_off() {
    throw Error("the file is cut off: its compressed data ends early");
  }
  [[noreturn]] void refuse() const {
    if (bits_.is_past_end()) refuse_as_cut_off();
    throw Error("the compressed data is damaged");
  }

  std::string_view take_bytes(size_t size) {
    const std::string_view bytes = bits_.take_bytes(size);
    if (bytes.size() < size) refuse_as_cut_off();
    return bytes;
  }

  void start_block() {
    is_last_block_ = bits_.take(1) != 0;
    const uint32_t type = bits_.take(2);
    block_ = type == 0 ? Block::stored : Block::coded;
    if (type == 0) {
      const auto [size, inverse] = load_unaligned<std::array<uint16_t, 2>>(take_bytes(4).data());
      if ((size ^ inverse) != UINT16_MAX) refuse();
      stored_bytes_ = size;
    } else if (type == 1) {
      use_fixed_codes();
    } else if (type == 2) {
      read_dynamic_codes();
    } else {
      refuse();
    }
  }

  void copy_stored_bytes() {
    const std::string_view bytes = take_bytes(std::min<size_t>(stored_bytes_, limit() - out_));
    out_ += bytes.copy(out_, bytes.size());
    stored_bytes_ -= bytes.size();
    if (stored_bytes_ == 0) block_ = Block::none;
  }

  void set_codes(std::span<const uint8_t> lengths, size_t literal_count) {
    if (!literals_.build(lengths.first(literal_count), literal_or_length_symbol) ||
        !distances_.build(lengths.subspan(literal_count), distance_symbol))
      refuse();
  }

  // An empty block of this kind takes only ten bits, so the tables are kept from one to the next.
  void use_fixed_codes() {
    if (has_fixed_codes_) return;
    std::array<uint8_t, literal_symbols + distance_symbols> lengths{};
    for (size_t i = 0; i < lengths.size(); ++i)
      lengths[i] = i < 144 ? 8 : i < 256 ? 9 : i < 280 ? 7 : i < literal_symbols ? 8 : 5;
    set_codes(lengths, literal_symbols);
    has_fixed_codes_ = true;
  }

  void read_dynamic_codes() {
    constexpr std::array<uint8_t, 19> order{16, 17, 18, 0, 8, 7, 9, 6, 10, 5, 11, 4, 12, 3, 13, 2, 14, 1, 15};
    const size_t literal_count = 257 + bits_.take(5);
    const size_t count = literal_count + 1 + bits_.take(5);
    std::array<uint8_t, order.size()> length_code{};
    for (const uint8_t symbol : std::span(order).first(4 + bits_.take(4)))
      length_code[symbol] = static_cast<uint8_t>(bits_.take(3));
    HuffmanTable<7, 0> length_table;  // its codes are too short for subtables
    if (!length_table.build(length_code, code_length_symbol)) refuse();

    std::array<uint8_t, literal_symbols + distance_symbols> lengths{};
    for (size_t i = 0; i < count;) {
      bits_.refill();
      const CodeEntry entry = length_table.first(bits_);
      const uint32_t symbol = entry.take_number(bits_);
      const size_t repeats = symbol < 16    ? 1
                             : symbol == 16 ? 3 + bits_.take(2)
                             : symbol == 17 ? 3 + bits_.take(3)
                                            : 11 + bits_.take(7);
      if (entry.is(CodeEntry::invalid) || (symbol == 16 && i == 0) || repeats > count - i) refuse();
      std::fill_n(&lengths[i], repeats,
                  static_cast<uint8_t>(symbol < 16    ? symbol
                                       : symbol == 16 ? lengths[i - 1]
                                                      : 0));
      i += repeats;
    }
    has_fixed_codes_ = false;
    set_codes(std::span(lengths).first(count), literal_count);
  }

  // Each turn starts with 56 bits, and a match takes at most 48. The state is in local variables, because the
  // compiler must assume that a store through a char pointer changes any member.
  void decode_symbols() {
    DeflateBits bits = bits_;
    char* out = out_;
    const auto put_literal = [&](CodeEntry literal) {
      bits.drop(literal.all_bits());
      *out++ = static_cast<char>(literal.value());
      return literals_.first(bits);
    };
    bool is_damaged = false;
    bits.refill();
    for (CodeEntry entry = literals_.first(bits); out < limit();) {
      if (entry.is(CodeEntry::literal)) {
        entry = put_literal(entry);
        if (entry.is(CodeEntry::literal)) entry = put_literal(entry);
        if (entry.is(CodeEntry::literal)) entry = put_literal(entry);
        bits.refill();
        if (entry.is(CodeEntry::literal)) continue;
      }
      if (!entry.is(CodeEntry::number)) [[unlikely]] {
        if (entry.is(CodeEntry::subtable)) entry = literals_.second(entry, bits);
        if (entry.is(CodeEntry::literal)) {
          entry = put_literal(entry);
          bits.refill();
          continue;
        }
        if (!entry.is(CodeEntry::number)) {
          bits.drop(entry.all_bits());
          is_damaged = entry.is(CodeEntry::invalid);
          block_ = Block::none;
          break;
        }
      }
      const size_t length = entry.take_number(bits);
      entry = distances_.first(bits);
      if (entry.is(CodeEntry::subtable)) [[unlikely]]
        entry = distances_.second(entry, bits);
      const size_t distance = entry.take_number(bits);
      // An invalid code gives the distance 0.
      if (distance - 1 >= static_cast<size_t>(out - window_.data())) [[unlikely]] {
        is_damaged = true;
        break;
      }
      bits.refill();
      entry = literals_.first(bits);  // its load overlaps the copy
      copy_deflate_match(out, distance, length);
      out += length;
    }
    bits_ = bits;
    out_ = out;
    if (is_damaged) refuse();
  }

  DeflateBits bits_;
  Block block_ = Block::none;
  bool is_last_block_ = false;
  bool has_fixed_codes_ = false;
  size_t stored_bytes_ = 0;
  HuffmanTable<11, literal_symbols> literals_;
  HuffmanTable<8, distance_symbols> distances_;
  // A turn of decode_symbols() may end past the limit, by three literals and a match.
  std::array<char, piece_end + 3 + 258 + 32> window_;
  char* out_ = window_.data();
};

DeflateReader::DeflateReader(std::string_view compressed) : decoder_(std::make_unique<Decoder>(compressed)) {}

DeflateReader::~DeflateReader() = default;

size_t DeflateReader::read(std::span<char> out) {
  size_t written = 0;
  while (written < out.size()) {
    if (decoded_.empty()) decoded_ = decoder_->decode_piece();
    if (decoded_.empty()) break;
    const size_t count = decoded_.copy(&out[written], out.size() - written);
    decoded_.remove_prefix(count);
    written += count;
  }
  return written;
}

}  // namespace rastr
