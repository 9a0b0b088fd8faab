#include "render/geometry/chunk_writer.h"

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

void ChunkWriter::bin_primitives(Chunk& chunk) {
  std::vector<uint32_t>& starts = chunk.member_starts_;
  starts.assign(layout_.count() + 2, 0);
  const BinLayout layout = layout_;
  // Most primitives are in one bin or two, and which can't be predicted. So the first and last are done
  // without a branch, and a primitive in one bin writes its place there twice.
  const std::span<const Rect> boxes(primitives_.boxes.data(), primitives_.count);
  uint32_t* counts = starts.data() + 2;
  Columns* columns = columns_.data();
  for (const Rect box : boxes) {
    const int first = layout.bin_of(box.y_end() - 1);
    const int last = layout.bin_of(box.y);
    const auto add = [&](int bin, bool counted) {
      counts[bin] += counted ? 1 : 0;
      columns[bin].add(box.x, box.x_end());
    };
    add(first, true);
    for (int bin = first + 1; bin < last; ++bin) add(bin, true);
    add(last, last != first);
  }
  chunk.members_.resize(to_cursors(starts));
  uint32_t* cursors = starts.data() + 1;
  uint32_t* members = chunk.members_.data();
  for (uint32_t i = 0; i < boxes.size(); ++i) {
    const int first = layout.bin_of(boxes[i].y_end() - 1);
    const int last = layout.bin_of(boxes[i].y);
    const uint32_t in_first = cursors[first];
    const uint32_t in_last = cursors[last];
    members[in_first] = members[in_last] = i;
    cursors[first] = in_first + 1;
    cursors[last] = in_last + 1;
    for (int bin = first + 1; bin < last; ++bin) members[cursors[bin]++] = i;
  }
  chunk.primitives_.resize(boxes.size());
  std::copy_n(primitives_.primitives.data(), boxes.size(), chunk.primitives_.data());
}

void ChunkWriter::bin_micro_samples(Chunk& chunk) {
  std::vector<uint32_t>& starts = chunk.micro_sample_starts_;
  starts.assign(layout_.count() + 2, 0);
  const BinLayout layout = layout_;
  Columns samples;
  for (size_t i = 0; i < micro_samples_.count; ++i) {
    ++starts[layout.bin_of(micro_samples_.y[i]) + 2];
    samples.add(micro_samples_.sample[i], micro_samples_.sample[i]);
  }
  for (int bin = 0; bin < layout.count(); ++bin) {
    if (starts[bin + 2] != 0)
      columns_[bin].add(samples.begin / grid_->samples(), samples.end / grid_->samples() + 1);
  }
  chunk.micro_samples_.resize(to_cursors(starts));
  for (size_t i = 0; i < micro_samples_.count; ++i) {
    chunk.micro_samples_[starts[layout.bin_of(micro_samples_.y[i]) + 1]++] = {
        micro_samples_.y[i], micro_samples_.sample[i], std::bit_cast<float>(micro_samples_.z_bits[i]),
        micro_samples_.id[i]};
  }
}

Chunk ChunkWriter::finish() {
  Chunk chunk;
  if (primitives_.count != 0) bin_primitives(chunk);
  if (micro_samples_.count != 0) bin_micro_samples(chunk);
  primitives_.count = 0;
  micro_samples_.count = 0;
  return chunk;
}

}  // namespace rastr
