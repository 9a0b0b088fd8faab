#pragma once

#include "render/geometry/screen.h"

namespace rastr {

// Samples that tiny triangles cover, one array for each field.
struct DotList {
  Buffer<int32_t> y, sample, z_bits, id;  // `sample` counts along the row
  size_t count = 0;

  void make_room(size_t more) {
    if (count + more <= y.size()) return;
    for (Buffer<int32_t>* field : {&y, &sample, &z_bits, &id}) field->resize(2 * (count + more));
  }
};

// Figures in drawing order, and the pixels that each may touch.
struct FigureList {
  Buffer<ScreenFigure> figures;
  Buffer<Rect> boxes;
  size_t count = 0;

  void make_room(size_t more) {
    if (count + more <= figures.size()) return;
    figures.resize(2 * (count + more));
    boxes.resize(figures.size());
  }
};

// Sorts a block of a draw's filled triangles before any is set up. Most triangles of a dense mesh cover no
// sample, or face away, and end here. Most of the rest cover a few, and leave as dots.
struct SieveJob {
  static constexpr int block = 512;

  const Draw* draw;
  uint32_t draw_index;
  const ScreenVertex* vertices;
  const SampleGrid* grid;
  size_t first;
  int count;
  FigureList* figures;
  DotList* dots;  // null when the draw's fragments must stay in order
};

// The triangles that are left become figures, unless one of them is large or needs clipping. Then all are
// `kept` for the assembler, so that they stay in order.
struct Sifted {
  std::array<int32_t, SieveJob::block + 16> kept;  // in order, counted from SieveJob::first
  int kept_count;
  int outside_count;
  int back_face_count;
};

}  // namespace rastr
