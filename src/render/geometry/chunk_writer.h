#pragma once

#include <vector>

#include "render/data/bins.h"
#include "render/geometry/culling.h"

namespace rastr {

// A worker's scratch space for making chunks.
class ChunkWriter {
 public:
  ChunkWriter(const BinLayout& layout, const SampleGrid& grid)
      : layout_(layout), grid_(&grid), columns_(layout.count()) {}

  void add(const ScreenPrimitive& primitive, const Draw& draw) {
    const Rect box = pixel_box(primitive, draw, *grid_);
    if (box.empty()) return;
    primitives_.make_room(1);
    primitives_.primitives[primitives_.count] = primitive;
    primitives_.boxes[primitives_.count++] = box;
  }
  PrimitiveList& primitives() { return primitives_; }
  MicroSampleList& micro_samples() { return micro_samples_; }

  // Bins what was added, and starts afresh.
  Chunk finish();
  // For each bin, over all chunks so far.
  const std::vector<Columns>& columns() const { return columns_; }

 private:
  void bin_primitives(Chunk& chunk);
  void bin_micro_samples(Chunk& chunk);

  BinLayout layout_;
  const SampleGrid* grid_;
  PrimitiveList primitives_;
  MicroSampleList micro_samples_;
  std::vector<Columns> columns_;
};

}  // namespace rastr
