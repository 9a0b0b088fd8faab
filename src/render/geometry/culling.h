#pragma once

#include "render/data/screen.h"

namespace rastr {

// Samples that micro-triangles cover, one array for each field.
struct MicroSampleList {
  Buffer<int32_t> y, sample, z_bits, id;  // `sample` counts along the row
  size_t count = 0;

  void make_room(size_t more) {
    if (count + more <= y.size()) return;
    for (Buffer<int32_t>* field : {&y, &sample, &z_bits, &id}) field->resize(2 * (count + more));
  }
};

// Primitives in drawing order, and the pixels that each may touch.
struct PrimitiveList {
  Buffer<ScreenPrimitive> primitives;
  Buffer<Rect> boxes;
  size_t count = 0;

  void make_room(size_t more) {
    if (count + more <= primitives.size()) return;
    primitives.resize(2 * (count + more));
    boxes.resize(primitives.size());
  }
};

// Triangle culling: classifies a block of a draw's filled triangles before any is set up. Most triangles of a
// dense mesh cover no sample, or face away, and end here. Most of the rest cover a few, and leave as
// micro-triangle samples.
struct CullJob {
  static constexpr int block = 512;

  const Draw* draw;
  uint32_t draw_index;
  const ScreenVertex* vertices;
  bool all_inside;  // no vertex is outside any plane
  const SampleGrid* grid;
  size_t first;
  int count;
  PrimitiveList* primitives;
  MicroSampleList* micro_samples;  // null when the draw's fragments must stay in order
};

// The triangles that are left become primitives, unless one of them is large or needs clipping. Then all are
// `kept` for the assembler, so that they stay in order.
struct CullResult {
  std::array<int32_t, CullJob::block + 16> kept;  // in order, counted from CullJob::first
  int kept_count;
  int outside_count;
  int back_face_count;
};

}  // namespace rastr
