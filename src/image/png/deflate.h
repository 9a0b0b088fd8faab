#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "platform/buffer.h"

namespace rastr::png {

// `length` bytes at `start` repeat those `distance` before them. The length is at least 4, and has no bound.
struct Match {
  uint32_t start;
  uint32_t length;
  uint32_t distance;
};

// Finds LZ77 matches in rows of `row_bytes`, each led by its filter byte. It steps four bytes at a time,
// since filtered pixels repeat whole or not at all.
void find_matches(std::span<const uint8_t> rows, size_t row_bytes, std::vector<Match>& matches);

// Replaces `out` with `data` as a deflate block with Huffman codes of its own. It ends on a whole byte and is
// not marked as the last, so such blocks can be made independently and concatenated.
void deflate_block(std::span<const uint8_t> data, std::span<const Match> matches, Buffer<uint8_t>& out);

struct Code {
  uint16_t bits = 0;  // the first to be sent is the lowest
  uint16_t length = 0;
};

inline constexpr int max_symbols = 286;

// Fills in the canonical Huffman code of RFC 1951 for symbols that occur `counts` times. The code is always
// complete, as decoders demand, even when fewer than two symbols occur.
void build_huffman_code(std::span<const uint32_t> counts, int max_length, std::span<Code> codes);

}  // namespace rastr::png
