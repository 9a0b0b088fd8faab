#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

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

}  // namespace rastr::png
