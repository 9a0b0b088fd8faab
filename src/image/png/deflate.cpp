#include "image/png/deflate.h"

#include <array>
#include <bit>

#include "image/png/format.h"

// The numbers here are RFC 1951's.

namespace rastr::png {
namespace {

constexpr int end_of_block = 256;
constexpr int distance_symbols = 30;
constexpr uint32_t min_match = 3;
constexpr uint32_t max_match = 258;

// One below what the format allows, so that a pixel's four literals fit in one BitWriter::put.
constexpr int max_code_length = 14;

struct Bits {
  uint64_t value;
  uint32_t length;

  Bits(uint64_t bits, uint32_t count) : value(bits), length(count) {}
  Bits(Code code) : value(code.bits), length(code.length) {}
};

// Concatenates two bit strings.
Bits operator+(Bits first, Bits second) {
  return {first.value | second.value << first.length, first.length + second.length};
}

// It stores eight bytes at a time, so it needs that much room past the end.
class BitWriter {
 public:
  explicit BitWriter(uint8_t* out) : out_(out) {}

  // At most 56 bits.
  void put(Bits bits) {
    static_assert(std::endian::native == std::endian::little);
    pending_ |= bits.value << count_;
    count_ += bits.length;
    store(out_, pending_);
    out_ += count_ / 8;
    pending_ >>= count_ & 56;
    count_ &= 7;
  }
  void fill_byte() { put({0, -count_ & 7}); }
  uint8_t* end() const { return out_; }

 private:
  uint8_t* out_;
  uint64_t pending_ = 0;
  uint32_t count_ = 0;
};

struct Symbol {
  uint32_t index = 0;
  uint32_t extra = 0;
  uint32_t extra_length = 0;

  Bits in(const Code* codes) const { return Bits(codes[index]) + Bits(extra, extra_length); }
};

// Lengths and distances are both sent like floating-point numbers: the symbol holds the exponent and the
// `kept` bits after the leading one, and the other bits follow it.
Symbol split(uint32_t value, int kept, uint32_t first_symbol) {
  const uint32_t dropped = std::bit_width(value >> (kept + 1));
  return {first_symbol + (dropped << kept) + (value >> dropped), value & ((1U << dropped) - 1), dropped};
}

Symbol length_symbol(uint32_t length) {
  return length == max_match ? Symbol{max_symbols - 1} : split(length - min_match, 2, end_of_block + 1);
}

Symbol distance_symbol(uint32_t distance) {
  return split(distance - 1, 1, 0);
}

// Hands the block to `visitor` as runs of literals, and matches no longer than the format allows.
template <class Visitor>
void visit_block(std::span<const uint8_t> data, std::span<const Match> matches, Visitor& visitor) {
  const uint8_t* at = data.data();
  for (const Match& match : matches) {
    visitor.literals(at, data.data() + match.start);
    const Symbol distance = distance_symbol(match.distance);
    uint32_t rest = match.length;
    if (rest >= max_match + min_match) {
      const uint32_t whole = (rest - min_match) / max_match;
      visitor.matches(length_symbol(max_match), distance, whole);
      rest -= whole * max_match;
    }
    if (rest > max_match) {
      visitor.matches(length_symbol(min_match), distance, 1);
      rest -= min_match;
    }
    visitor.matches(length_symbol(rest), distance, 1);
    at = data.data() + match.start + match.length;
  }
  visitor.literals(at, data.data() + data.size());
}

struct Counter {
  // A table for each byte of a pixel, so that increments of one counter don't form a store-to-load dependency
  // chain.
  std::array<std::array<uint32_t, max_symbols>, 4> symbols{};
  std::array<uint32_t, distance_symbols> distances{};

  void literals(const uint8_t* at, const uint8_t* end) {
    for (; end - at >= 4; at += 4) {
      const auto pixel = load_unaligned<uint32_t>(at);
      ++symbols[0][pixel & 255];
      ++symbols[1][pixel >> 8 & 255];
      ++symbols[2][pixel >> 16 & 255];
      ++symbols[3][pixel >> 24];
    }
    for (; at < end; ++at) ++symbols[0][*at];
  }
  void matches(Symbol length, Symbol distance, uint32_t times) {
    symbols[0][length.index] += times;
    distances[distance.index] += times;
  }
};

struct Codes {
  std::array<Code, max_symbols> symbols;
  std::array<Code, distance_symbols> distances;
  size_t max_bits = 0;  // of the block's content
};

Codes choose_codes(std::span<const uint8_t> data, std::span<const Match> matches) {
  Counter counter;
  visit_block(data, matches, counter);
  auto& [counts, second, third, fourth] = counter.symbols;
  for (int i = 0; i < end_of_block; ++i) counts[i] += second[i] + third[i] + fourth[i];
  counts[end_of_block] = 1;

  Codes codes;
  build_huffman_code(counts, max_code_length, codes.symbols);
  build_huffman_code(counter.distances, max_code_length, codes.distances);
  constexpr size_t max_extra_bits = 5 + 13;
  for (int i = 0; i < max_symbols; ++i) codes.max_bits += size_t{counts[i]} * codes.symbols[i].length;
  for (const uint32_t count : counter.distances) codes.max_bits += count * (max_code_length + max_extra_bits);
  return codes;
}

struct Emitter {
  BitWriter writer;
  const Code* symbols;
  const Code* distances;

  void literals(const uint8_t* at, const uint8_t* end) {
    BitWriter local = writer;  // stays in registers, where a member might alias the bytes stored
    const Code* codes = symbols;
    for (; end - at >= 4; at += 4) {
      local.put((Bits(codes[at[0]]) + codes[at[1]]) + (Bits(codes[at[2]]) + codes[at[3]]));
    }
    for (; at < end; ++at) local.put(codes[*at]);
    writer = local;
  }
  void matches(Symbol length, Symbol distance, uint32_t times) {
    const Bits bits = length.in(symbols) + distance.in(distances);
    for (; times > 0; --times) writer.put(bits);
  }
};

// Code lengths are sent with three more symbols: repeat the last, a few zeros, and many zeros.
std::vector<Symbol> run_length_code(std::span<const uint8_t> lengths) {
  std::vector<Symbol> symbols;
  symbols.reserve(lengths.size());
  for (size_t at = 0; at < lengths.size();) {
    const uint8_t length = lengths[at];
    const uint32_t longest = length == 0 ? 138 : 6;
    uint32_t run = 1;
    while (run < longest && at + run < lengths.size() && lengths[at + run] == length) ++run;
    if (run >= 3 && length == 0) {
      symbols.push_back(run >= 11 ? Symbol{18, run - 11, 7} : Symbol{17, run - 3, 3});
    } else if (run >= 3 && at > 0 && lengths[at - 1] == length) {
      symbols.push_back({16, run - 3, 2});
    } else {
      symbols.push_back({length});
      run = 1;
    }
    at += run;
  }
  return symbols;
}

void write_header(const Codes& codes, BitWriter& writer) {
  static constexpr std::array<uint8_t, 19> order{16, 17, 18, 0, 8,  7, 9,  6, 10, 5,
                                                 11, 4,  12, 3, 13, 2, 14, 1, 15};
  std::array<uint8_t, max_symbols + distance_symbols> lengths;
  for (int i = 0; i < max_symbols; ++i) lengths[i] = codes.symbols[i].length;
  for (int i = 0; i < distance_symbols; ++i) lengths[max_symbols + i] = codes.distances[i].length;
  const std::vector<Symbol> symbols = run_length_code(lengths);

  std::array<uint32_t, order.size()> counts{};
  for (const Symbol& symbol : symbols) ++counts[symbol.index];
  std::array<Code, order.size()> length_codes;
  build_huffman_code(counts, 7, length_codes);

  const Bits not_last_and_dynamic(0b100, 3);
  writer.put(not_last_and_dynamic + Bits(max_symbols - 257, 5) + Bits(distance_symbols - 1, 5) +
             Bits(order.size() - 4, 4));
  for (const uint8_t symbol : order) writer.put({length_codes[symbol].length, 3});
  for (const Symbol& symbol : symbols) writer.put(symbol.in(length_codes.data()));
}

// An empty stored block pads to a byte boundary, as zlib's sync flush does.
void write_ending(const Codes& codes, BitWriter& writer) {
  writer.put(Bits(codes.symbols[end_of_block]) + Bits(0, 3));
  writer.fill_byte();
  writer.put({0xffff0000, 32});
}

}  // namespace

void deflate_block(std::span<const uint8_t> data, std::span<const Match> matches, Buffer<uint8_t>& out) {
  constexpr size_t room_for_header_and_ending = 400;
  const Codes codes = choose_codes(data, matches);
  out.clear();
  out.resize(codes.max_bits / 8 + room_for_header_and_ending);
  Emitter emitter{BitWriter(out.data()), codes.symbols.data(), codes.distances.data()};
  write_header(codes, emitter.writer);
  visit_block(data, matches, emitter);
  write_ending(codes, emitter.writer);
  out.resize(emitter.writer.end() - out.data());
}

}  // namespace rastr::png
