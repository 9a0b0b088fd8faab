#pragma once

#include <cstdint>
#include <functional>
#include <span>
#include <vector>

#include "image/png/matches.h"
#include "platform/buffer.h"

namespace rastr::png {

using Bytes = std::span<const uint8_t>;

// Turns an image's rows into PNG's zlib stream. Fixed groups of rows are filtered and compressed
// independently and in parallel, as in pigz, so the bytes depend on neither the thread count nor how the rows
// arrive.
class Compressor {
 public:
  Compressor(int width, size_t pixel_bytes, std::function<void(Bytes piece)> take);

  void add_rows(Bytes rows);
  void finish();

 private:
  struct Group {
    Bytes rows;
    const uint8_t* row_above;
  };
  struct Block {
    Buffer<uint8_t> bytes;
    uint32_t adler = 0;
    size_t filtered_size = 0;
  };
  struct alignas(64) Scratch {
    Buffer<uint8_t> filtered;
    std::vector<Match> matches;
  };

  void compress(std::span<const Group> groups);
  void compress(const Group& group, Scratch& scratch, Block& block) const;
  void hand_over(Block& block);

  size_t pixel_bytes_;
  size_t row_bytes_;
  size_t group_bytes_;
  std::function<void(Bytes)> take_;
  Buffer<uint8_t> last_row_;  // of the last group that was compressed
  Buffer<uint8_t> waiting_;   // the start of the next group
  std::vector<Scratch> scratch_;
  std::vector<Block> blocks_;
  uint32_t adler_ = 1;
  bool started_ = false;
};

}  // namespace rastr::png
