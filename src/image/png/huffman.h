#pragma once

#include <cstdint>
#include <span>

namespace rastr::png {

struct Code {
  uint16_t bits = 0;  // the first to be sent is the lowest
  uint16_t length = 0;
};

inline constexpr int max_symbols = 286;

// Fills in the canonical Huffman code of RFC 1951 for symbols that occur `counts` times. The code is always
// complete, as decoders demand, even when fewer than two symbols occur.
void build_huffman_code(std::span<const uint32_t> counts, int max_length, std::span<Code> codes);

}  // namespace rastr::png
