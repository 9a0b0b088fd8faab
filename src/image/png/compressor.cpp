#include "image/png/compressor.h"

#include <libdeflate.h>
#include <zlib.h>

#include <algorithm>
#include <array>

#include "image/png/deflate.h"
#include "image/png/filter.h"
#include "image/png/format.h"
#include "platform/pipeline.h"

namespace rastr::png {
namespace {

// A group of rows is large enough to amortise its Huffman tables, and small enough to stay in the L2 cache.
// It has a power of two of them, as the renderer's bands have.
size_t rows_per_group(size_t row_bytes) {
  size_t rows = 32;
  while (rows > 1 && rows * row_bytes > 256 << 10) rows /= 2;
  while (rows * row_bytes < 64 << 10) rows *= 2;
  return rows;
}

}  // namespace

Compressor::Compressor(int width, size_t pixel_bytes, std::function<void(Bytes)> take)
    : pixel_bytes_(pixel_bytes),
      row_bytes_(width * pixel_bytes),
      group_bytes_(rows_per_group(row_bytes_) * row_bytes_),
      take_(std::move(take)),
      last_row_(row_bytes_, 0) {}

void Compressor::add_rows(Bytes rows) {
  const auto add_whole_groups = [this](Bytes whole) {
    parallel_in_order(
        whole.size() / group_bytes_, size_t{4} * worker_count(),
        [&](size_t index) { return compress_group(whole, last_row_.data(), index); },
        [&](Block& block) { append(block); });
    if (!whole.empty()) std::ranges::copy(whole.last(row_bytes_), last_row_.begin());
  };
  const auto keep_waiting = [&](size_t size) {
    waiting_.resize(waiting_.size() + size);
    std::ranges::copy(rows.first(size), waiting_.end() - static_cast<ptrdiff_t>(size));
    rows = rows.subspan(size);
  };
  if (!waiting_.empty()) {
    keep_waiting(std::min(rows.size(), group_bytes_ - waiting_.size()));
    if (waiting_.size() < group_bytes_) return;
    add_whole_groups(waiting_);
    waiting_.clear();
  }
  const size_t rest = rows.size() % group_bytes_;
  add_whole_groups(rows.first(rows.size() - rest));
  rows = rows.last(rest);
  keep_waiting(rest);
}

Compressor::Blocks Compressor::compress(Bytes rows, Bytes row_above) const {
  const uint8_t* above = row_above.empty() ? last_row_.data() : row_above.data();
  Blocks blocks((rows.size() + group_bytes_ - 1) / group_bytes_);
  parallel_for(blocks.size(),
               [&](size_t index, int /*worker*/) { blocks[index] = compress_group(rows, above, index); });
  return blocks;
}

void Compressor::append(Blocks& blocks) {
  for (Block& block : blocks) append(block);
}

void Compressor::finish() {
  Blocks last = compress(waiting_, last_row_);
  append(last);
  // An empty last block with the fixed code, and the checksum.
  std::array<uint8_t, 6> ending{0x03, 0x00};
  store(&ending[2], __builtin_bswap32(adler_));
  take_(ending);
}

Compressor::Block Compressor::compress_group(Bytes rows, const uint8_t* row_above, size_t index) const {
  const size_t start = index * group_bytes_;
  const Bytes group = rows.subspan(start, std::min(group_bytes_, rows.size() - start));
  if (index > 0) row_above = &rows[start - row_bytes_];
  // Kept from one group to the next, so that they stay in the thread's cache.
  thread_local Buffer<uint8_t> filtered;
  thread_local std::vector<Match> matches;
  filtered.resize(group.size() / row_bytes_ * (row_bytes_ + 1));
  filter_rows(group, row_above, {row_bytes_, pixel_bytes_}, filtered.data());
  find_matches(filtered, row_bytes_ + 1, matches);
  Block block{{}, libdeflate_adler32(1, filtered.data(), filtered.size()), filtered.size()};
  deflate_block(filtered, matches, block.bytes);
  return block;
}

void Compressor::append(Block& block) {
  if (!started_) block.bytes.insert(block.bytes.begin(), {0x78, 0x01});  // zlib's header: a 32 KB window
  started_ = true;
  adler_ = adler32_combine(adler_, block.adler, static_cast<z_off_t>(block.filtered_size));
  take_(block.bytes);
}

}  // namespace rastr::png
