#pragma once

#include <span>
#include <vector>

#include "render/geometry/screen.h"
#include "render/geometry/sieve.h"

namespace rastr {

// The image's rows from the top in groups of 2^shift. A bin is one band, or several in a very tall image.
struct BinLayout {
  int image_height;
  int shift;

  int bin_of(int y) const { return (image_height - 1 - y) >> shift; }
  int count() const { return bin_of(0) + 1; }
};

// One sample of a tiny triangle.
struct Dot {
  int32_t y, sample;
  float z;
  int32_t id;
};

// The columns that a bin's figures may touch.
struct Columns {
  int begin = INT32_MAX;
  int end = 0;

  void add(int first, int past) {
    begin = std::min(begin, first);
    end = std::max(end, past);
  }
};

// What one geometry task leaves for the bands: figures in drawing order, and dots in none.
class Chunk {
 public:
  const Buffer<ScreenFigure>& figures() const { return figures_; }
  std::span<const uint32_t> figures_in(int bin) const { return slice(members_, member_starts_, bin); }
  std::span<const Dot> dots_in(int bin) const { return slice(dots_, dot_starts_, bin); }

 private:
  friend class ChunkWriter;

  template <class T>
  static std::span<const T> slice(const Buffer<T>& all, const std::vector<uint32_t>& starts, int bin) {
    if (all.empty()) return {};
    return {all.data() + starts[bin], all.data() + starts[bin + 1]};
  }

  Buffer<ScreenFigure> figures_;
  Buffer<uint32_t> members_;
  Buffer<Dot> dots_;
  std::vector<uint32_t> member_starts_, dot_starts_;
};

// A worker's scratch space for making chunks.
class ChunkWriter {
 public:
  ChunkWriter(const BinLayout& layout, const SampleGrid& grid)
      : layout_(layout), grid_(&grid), columns_(layout.count()) {}

  void add(const ScreenFigure& figure, const Draw& draw) {
    const Rect box = pixel_box(figure, draw, *grid_);
    if (box.empty()) return;
    figures_.make_room(1);
    figures_.figures[figures_.count] = figure;
    figures_.boxes[figures_.count++] = box;
  }
  FigureList& figures() { return figures_; }
  DotList& dots() { return dots_; }

  // Bins what was added, and starts afresh.
  Chunk finish();
  // For each bin, over all chunks so far.
  const std::vector<Columns>& columns() const { return columns_; }

 private:
  void bin_figures(Chunk& chunk);
  void bin_dots(Chunk& chunk);

  BinLayout layout_;
  const SampleGrid* grid_;
  FigureList figures_;
  DotList dots_;
  std::vector<Columns> columns_;
};

}  // namespace rastr
