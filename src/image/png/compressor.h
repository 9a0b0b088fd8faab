#pragma once

#include <cstdint>
#include <functional>
#include <span>
#include <vector>

#include "platform/buffer.h"

namespace rastr::png {

using Bytes = std::span<const uint8_t>;

// Turns an image's rows into PNG's zlib stream. Fixed groups of rows are filtered and compressed
// independently and in parallel, as in pigz, so the bytes depend on neither the thread count nor how the rows
// arrive.
class Compressor {
 public:
  // A group of rows, compressed.
  struct Block {
    Buffer<uint8_t> bytes;
    uint32_t adler = 0;
    size_t filtered_size = 0;
  };
  using Blocks = std::vector<Block>;

  Compressor(int width, size_t pixel_bytes, std::function<void(Bytes piece)> take);

  // Takes any number of rows, in order.
  void add_rows(Bytes rows);

  // Or these two take them: compress() on any thread, and append() in order. The rows start a group, and end
  // one or the image. `row_above` is empty at the top.
  Blocks compress(Bytes rows, Bytes row_above) const;
  void append(Blocks& blocks);
  int group_rows() const { return static_cast<int>(group_bytes_ / row_bytes_); }

  void finish();

 private:
  // The index-th group of `rows`. `row_above` is the row above the first group.
  Block compress_group(Bytes rows, const uint8_t* row_above, size_t index) const;
  void append(Block& block);

  size_t pixel_bytes_;
  size_t row_bytes_;
  size_t group_bytes_;
  std::function<void(Bytes)> take_;
  Buffer<uint8_t> last_row_;  // of the last group that add_rows() compressed; zeros before the first
  Buffer<uint8_t> waiting_;   // the start of its next group
  uint32_t adler_ = 1;
  bool started_ = false;
};

}  // namespace rastr::png
