#pragma once

// The arithmetic of mipmaps, a row at a time. Every way of building them goes through it, so all give the
// same texels. Rows are counted from the bottom.

#include <array>
#include <functional>
#include <span>
#include <vector>

#include "texture/mipmaps.h"

namespace rastr {

// From an image's bytes to texels.
class TexelConverter {
 public:
  explicit TexelConverter(const MipmapOptions& options);

  void convert(const Rgba8* from, int count, Texel* to) const;

 private:
  bool is_raw_;
  bool premultiply_;
  std::array<std::array<uint64_t, 256>, 4> fields_{};  // each channel's share of a texel's bits
};

// What the wrap modes put around a level.
struct Apron {
  explicit Apron(const MipmapOptions& options);

  // The texel beyond the edge that `near` lies on. `far` lies on the opposite edge.
  Texel beyond(Wrap wrap, Texel near, Texel far) const {
    return wrap == Wrap::border ? border : wrap == Wrap::repeat ? far : near;
  }
  // Sets row[-1] and row[width].
  void fill_row_ends(Texel* row, int width) const;

  Wrap wrap_u;
  Wrap wrap_v;
  Texel border;
};

// Some columns or rows.
struct TexelRange {
  int begin = 0;
  int end = 0;

  int size() const { return end - begin; }
};

// The texels of the larger level that texel i covers along one axis, and the weight of each. Halving an odd
// size n leaves boxes 2 + 2 / (n - 1) wide, which touch three texels.
struct TexelBox {
  TexelBox(int i, int larger_size);

  int first;
  int count;
  std::array<float, 3> weights;
};

struct WeightedRow {
  const Texel* texels;  // from the first column that is read
  float weight;
};

// For a flat level whose sides are both even.
void halve_even_rows(const Texel* low, const Texel* high, Texel* to, int count);
// For any other. It makes the smaller level's `columns`.
void halve_any_rows(std::span<const WeightedRow> rows, int larger_width, TexelRange columns, Texel* to);

// Makes a rectangle of one level, and all that lies under it in the larger levels, from an image's rows as
// they come. It holds three rows of each level.
class RowCascade {
 public:
  // Gets each row that is made. The texels before and after the row are its to set.
  using Sink = std::function<void(int level, int y, Texel* row)>;

  RowCascade(const TexelConverter& converter, int image_width, int image_height, int level,
             TexelRange columns, TexelRange rows, Sink sink);

  // Takes the whole of each image row under the rectangle, the top one first.
  void push(const Rgba8* row);
  void push_all(const Image& image);

 private:
  struct Stage {
    int width, height;  // of the level
    TexelRange columns, rows;
    size_t ring_start;
  };

  Texel* ring_row(const Stage& stage, int y);
  void halve(const Stage& larger, const Stage& smaller, int y);

  const TexelConverter& converter_;
  Sink sink_;
  std::vector<Stage> stages_;
  Buffer<Texel> rings_;
  int next_y_;
};

}  // namespace rastr
