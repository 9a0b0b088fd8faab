#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "platform/buffer.h"

namespace rastr {

// The DCT coefficients of one component of a progressive JPEG, which each scan adds to. Most are zero and
// nearly all the others fit a byte, so the rows that are not in use are packed, to about a fifth of their
// size.
class PackedCoefficients {
 public:
  static constexpr size_t block_size = 64;

  // All start as zero.
  PackedCoefficients(size_t blocks_in_row, size_t rows) : blocks_in_row_(blocks_in_row), packed_(rows) {}

  size_t row_size() const { return blocks_in_row_ * block_size; }
  size_t rows() const { return packed_.size(); }

  // Unpacks rows, one after another. They last until the next call, which keeps changes if `writable`.
  int16_t* open_rows(size_t first, size_t count, bool writable);

 private:
  void pack_row(const int16_t* row, std::vector<uint32_t>& packed);
  void unpack_row(const std::vector<uint32_t>& packed, int16_t* row) const;

  size_t blocks_in_row_;
  std::vector<std::vector<uint32_t>> packed_;
  Buffer<uint32_t> scratch_;
  Buffer<int16_t> open_;
  size_t first_open_ = 0;
  size_t written_rows_ = 0;  // of the open ones
};

}  // namespace rastr
