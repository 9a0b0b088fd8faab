#pragma once

#include <cstdint>

#include "render/data/stats.h"
#include "render/geometry/chunk_writer.h"
#include "render/geometry/clip.h"

namespace rastr {

// Takes a draw's primitives, one at a time, through clipping, culling and the polygon mode to screen
// primitives.
class Assembler {
 public:
  Assembler(const VertexJob& job, uint32_t draw_index, const SampleGrid& grid, ChunkWriter& writer,
            RenderStats& stats)
      : job_(job),
        draw_(*job.draw),
        draw_index_(draw_index),
        multisampled_(grid.samples() > 1),
        writer_(writer),
        stats_(stats) {}

  void add_triangle(size_t primitive);
  void add_line(size_t primitive);
  void add_point(size_t primitive);

 private:
  int32_t id_of(size_t primitive, bool back) const {
    return static_cast<int32_t>(draw_.first_id + 2 * primitive + (back ? 1 : 0));
  }
  bool is_culled(size_t primitive, bool back);
  void add_polygon(size_t primitive, const Clipped& polygon);
  void outline_polygon(size_t primitive, const Clipped& polygon, bool back);
  void emit(const ScreenVertex& a, const ScreenVertex& b, const ScreenVertex& c, int32_t id);
  void emit_line(const ScreenVertex& from, const ScreenVertex& to, int32_t id);
  void emit_point(uint32_t vertex, int32_t id);

  const VertexJob& job_;
  const Draw& draw_;
  uint32_t draw_index_;
  bool multisampled_;
  ChunkWriter& writer_;
  RenderStats& stats_;
  float depth_offset_ = 0;  // of the polygon in hand
};

}  // namespace rastr
