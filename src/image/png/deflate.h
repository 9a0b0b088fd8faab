#pragma once

#include <cstdint>
#include <span>

#include "image/png/matches.h"
#include "platform/buffer.h"

namespace rastr::png {

// Replaces `out` with `data` as a deflate block with Huffman codes of its own. It ends on a whole byte and is
// not marked as the last, so such blocks can be made independently and concatenated.
void deflate_block(std::span<const uint8_t> data, std::span<const Match> matches, Buffer<uint8_t>& out);

}  // namespace rastr::png
