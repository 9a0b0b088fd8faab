#include "render/geometry/bins.h"

#include <bit>
#include <numeric>

namespace rastr {
namespace {

// A counting sort's middle step. Bin b was counted in starts[b + 2]; afterwards starts[b + 1] is its cursor,
// which ends up where the next bin starts. Returns the total.
uint32_t to_cursors(std::vector<uint32_t>& starts) {
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  return starts.back();
}

}  // namespace

void ChunkWriter::bin_figures(Chunk& chunk) {
  std::vector<uint32_t>& starts = chunk.member_starts_;
  starts.assign(layout_.count() + 2, 0);
  const BinLayout layout = layout_;
  for (const Rect& box : boxes_) {
    for (int bin = layout.bin_of(box.y_end() - 1); bin <= layout.bin_of(box.y); ++bin) {
      ++starts[bin + 2];
      columns_[bin].add(box.x, box.x_end());
    }
  }
  chunk.members_.resize(to_cursors(starts));
  for (uint32_t i = 0; i < boxes_.size(); ++i) {
    const int last = layout.bin_of(boxes_[i].y);
    for (int bin = layout.bin_of(boxes_[i].y_end() - 1); bin <= last; ++bin)
      chunk.members_[starts[bin + 1]++] = i;
  }
  chunk.figures_ = figures_;
}

void ChunkWriter::bin_dots(Chunk& chunk) {
  std::vector<uint32_t>& starts = chunk.dot_starts_;
  starts.assign(layout_.count() + 2, 0);
  const BinLayout layout = layout_;
  Columns samples;
  for (size_t i = 0; i < dots_.count; ++i) {
    ++starts[layout.bin_of(dots_.y[i]) + 2];
    samples.add(dots_.sample[i], dots_.sample[i]);
  }
  for (int bin = 0; bin < layout.count(); ++bin) {
    if (starts[bin + 2] != 0)
      columns_[bin].add(samples.begin / grid_->samples(), samples.end / grid_->samples() + 1);
  }
  chunk.dots_.resize(to_cursors(starts));
  for (size_t i = 0; i < dots_.count; ++i) {
    chunk.dots_[starts[layout.bin_of(dots_.y[i]) + 1]++] = {
        dots_.y[i], dots_.sample[i], std::bit_cast<float>(dots_.z_bits[i]), dots_.id[i]};
  }
}

Chunk ChunkWriter::finish() {
  Chunk chunk;
  if (!figures_.empty()) bin_figures(chunk);
  if (dots_.count != 0) bin_dots(chunk);
  figures_.clear();
  boxes_.clear();
  dots_.count = 0;
  return chunk;
}

}  // namespace rastr
