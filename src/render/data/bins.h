#pragma once

#include <algorithm>
#include <span>
#include <vector>

#include "render/data/screen.h"

namespace rastr {

// The image's rows from the top in groups of 2^shift. A bin is one band, or several in a very tall image.
struct BinLayout {
  int image_height;
  int shift;

  int bin_of(int y) const { return (image_height - 1 - y) >> shift; }
  int count() const { return bin_of(0) + 1; }
};

// One sample of a micro-triangle, which covers so few that they are cheaper to bin than the triangle.
struct MicroSample {
  int32_t y, sample;
  float z;
  int32_t id;
};

// The columns that a bin's primitives may touch.
struct Columns {
  int begin = INT32_MAX;
  int end = 0;

  void add(int first, int past) {
    begin = std::min(begin, first);
    end = std::max(end, past);
  }
};

// What one geometry task leaves for the bands: primitives in drawing order, and micro-triangle samples in
// none.
class Chunk {
 public:
  const Buffer<ScreenPrimitive>& primitives() const { return primitives_; }
  std::span<const uint32_t> primitives_in(int bin) const { return slice(members_, member_starts_, bin); }
  std::span<const MicroSample> micro_samples_in(int bin) const {
    return slice(micro_samples_, micro_sample_starts_, bin);
  }

 private:
  friend class ChunkWriter;

  template <class T>
  static std::span<const T> slice(const Buffer<T>& all, const std::vector<uint32_t>& starts, int bin) {
    if (all.empty()) return {};
    return {all.data() + starts[bin], all.data() + starts[bin + 1]};
  }

  Buffer<ScreenPrimitive> primitives_;
  Buffer<uint32_t> members_;
  Buffer<MicroSample> micro_samples_;
  std::vector<uint32_t> member_starts_, micro_sample_starts_;
};

using RunChunks = std::vector<Chunk>;

// A plan's primitives on the screen, binned for the bands.
struct Geometry {
  BinLayout layout;
  std::vector<std::vector<RunChunks>> shots;  // for each run of each shot
  std::vector<Columns> columns;               // for each bin
};

}  // namespace rastr
