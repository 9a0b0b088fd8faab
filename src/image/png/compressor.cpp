#include "image/png/compressor.h"

#include <libdeflate.h>
#include <zlib.h>

#include <algorithm>
#include <array>

#include "image/png/deflate.h"
#include "image/png/filter.h"
#include "image/png/format.h"
#include "platform/parallel.h"

namespace rastr::png {
namespace {

// A group of rows is large enough to amortise its Huffman tables, and small enough to stay in the L2 cache.
// The renderer's strips are multiples of 32 rows, so a group size that divides 32 avoids copying rows.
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
  std::vector<Group> groups;
  const uint8_t* above = last_row_.data();
  const auto add_group = [&](Bytes group) {
    groups.push_back({group, above});
    above = group.last(row_bytes_).data();
  };
  if (!waiting_.empty()) {
    const size_t had = waiting_.size();
    waiting_.resize(std::min(group_bytes_, had + rows.size()));
    std::copy_n(rows.begin(), waiting_.size() - had, waiting_.begin() + had);
    if (waiting_.size() < group_bytes_) return;
    rows = rows.subspan(group_bytes_ - had);
    add_group(waiting_);
  }
  for (; rows.size() >= group_bytes_; rows = rows.subspan(group_bytes_)) add_group(rows.first(group_bytes_));

  if (!groups.empty()) {
    compress(groups);
    std::copy_n(above, row_bytes_, last_row_.begin());
  }
  waiting_.resize(rows.size());
  std::copy(rows.begin(), rows.end(), waiting_.begin());
}

void Compressor::finish() {
  if (!waiting_.empty()) compress(std::array{Group{waiting_, last_row_.data()}});
  // An empty last block with the fixed code, and the checksum.
  std::array<uint8_t, 6> ending{0x03, 0x00};
  store(&ending[2], __builtin_bswap32(adler_));
  take_(ending);
}

void Compressor::compress(std::span<const Group> groups) {
  scratch_.resize(worker_count());
  blocks_.resize(std::max(blocks_.size(), groups.size()));
  parallel_for(groups.size(),
               [&](size_t i, int worker) { compress(groups[i], scratch_[worker], blocks_[i]); });
  for (size_t i = 0; i < groups.size(); ++i) hand_over(blocks_[i]);
}

void Compressor::compress(const Group& group, Scratch& scratch, Block& block) const {
  const size_t rows = group.rows.size() / row_bytes_;
  Buffer<uint8_t>& filtered = scratch.filtered;
  filtered.resize(rows * (row_bytes_ + 1));
  filter_rows(group.rows, group.row_above, {row_bytes_, pixel_bytes_}, filtered.data());
  block.adler = libdeflate_adler32(1, filtered.data(), filtered.size());
  block.filtered_size = filtered.size();
  find_matches(filtered, row_bytes_ + 1, scratch.matches);
  deflate_block(filtered, scratch.matches, block.bytes);
}

void Compressor::hand_over(Block& block) {
  if (!started_) block.bytes.insert(block.bytes.begin(), {0x78, 0x01});  // zlib's header: a 32 KB window
  started_ = true;
  adler_ = adler32_combine(adler_, block.adler, static_cast<z_off_t>(block.filtered_size));
  take_(block.bytes);
}

}  // namespace rastr::png
