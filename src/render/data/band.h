#pragma once

#include <array>
#include <vector>

#include "render/data/bins.h"
#include "render/data/frame.h"
#include "render/data/plan.h"

namespace rastr {

// Red, green, blue and alpha, each in an array of its own.
class ColorPlanes {
 public:
  ColorPlanes() = default;
  // The odd cache line keeps the four from competing for the same cache sets.
  explicit ColorPlanes(size_t size) : size_((size | 1023) + 1 + 48), values_(4 * size_) {}

  bool empty() const { return values_.empty(); }
  float* channel(int c) { return values_.data() + c * size_; }

 private:
  size_t size_ = 0;
  Buffer<float> values_;
};

// How a band holds colours until it is resolved. In a picture that is one deferred run, each sample is
// written at most once, which allows the last two.
enum class ColorStore {
  pixels,   // floats, at one sample a pixel
  samples,  // floats for each of a pixel's samples
  encoded,  // the picture's own bytes, at one sample a pixel
  sums,     // each fragment adds its share straight to its pixel
};

struct ColorBuffer {
  Vec4 background;  // in the working space
  ColorPlanes pixels;
  Buffer<int32_t> encoded;  // in its place, for ColorStore::encoded
  ColorPlanes samples;      // only for ColorStore::samples
  ColorPlanes layer;        // the shaded samples of one transparent layer; only for layered runs
  std::array<ColorPlanes, 2> accumulated;
};

// Room for the transparent fragments of a tile of the band. It grows as needed.
struct LayerStore {
  Buffer<int32_t> counts;  // for each sample
  Buffer<int32_t> ids;     // for each layer and sample, like the next two
  Buffer<float> depths;
  Buffer<float> slopes;  // of depth over the screen, which tell faces in one plane
};

// A worker's buffers for a few whole rows, used again for band after band. Rows run upwards, and every array
// has room for a vector to run past the end of a row.
struct Band {
  Band(const Plan& plan, int max_rows);

  Rect area;  // the rows, and the columns that anything touches, in window coordinates
  int samples;
  int pixel_stride;
  ColorStore store;

  Buffer<float> depth;
  Buffer<float> painted_depth;  // the painter's, until its run is done
  Buffer<int32_t> ids;
  Buffer<int32_t> stencil;
  LayerStore layers;
  std::vector<ColorBuffer> colors;  // the picture, then the further targets

  // For each pixel, when the scene asks for them.
  Buffer<float> distances;
  Buffer<Rgba8> normals;
  Buffer<uint32_t> object_ids;

  // Before the first row, so that a vector may start before it.
  static constexpr int lead = 64;

  int pixel_at(int x, int y) const { return lead + (y - area.y) * pixel_stride + x; }
  int sample_at(int x, int y) const { return pixel_at(x, y) * samples; }
  // Where fragments merge: one colour for each sample.
  ColorPlanes& sample_colors(size_t buffer) {
    return store == ColorStore::samples ? colors[buffer].samples : colors[buffer].pixels;
  }
  bool has_pixel_outputs() const { return !distances.empty() || !normals.empty() || !object_ids.empty(); }
};

// Draws rows y to y + height of the plan into `frame`.
struct BandJob {
  const Plan& plan;
  const Geometry& geometry;
  const SampleGrid& grid;
  Band& band;
  int y, height;
  Frame& frame;

  int bin() const { return geometry.layout.bin_of(y); }
};

}  // namespace rastr
