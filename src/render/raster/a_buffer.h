#pragma once

#include "render/data/run_job.h"

HWY_BEFORE_NAMESPACE();
namespace rastr::RASTR_SIMD {

// Every visible fragment of a run in one tile of a band, sorted by depth in each sample: an A-buffer
// (Carpenter, 1984). It is stored a layer at a time, so that a vector of samples is filled, sorted and read
// at once.
class ABuffer {
 public:
  // The tile starts and ends on multiples of 16 pixels, and so on whole vectors.
  static constexpr int narrowest_tile = 16;

  ABuffer(const RunJob& run, const Rect& tile);

  // Scans, tests and sorts. It returns false, with the band as it was, if the fragments overflow the memory
  // set aside and the tile can still be split.
  bool fill();

  int layers() const { return layers_; }
  // Copies a layer, counted from the farthest, to the band's visibility buffer. Returns the part of the tile
  // that has fragments in it; the rest is not written.
  Rect expose(int layer) const;

  // A Scanner calls this with each span of covered samples.
  template <class ForEachVector>
  HWY_INLINE void take(int x, int y, int /*pixels*/, const ForEachVector& for_each_vector) {
    const int in_tile = sample_at(x, y);
    const int in_band = band_.sample_at(x, y);
    for_each_vector([&](int i, Mask covered, Float depth)
                        RASTR_INLINE { put(in_tile + i, in_band + i, covered, depth); });
  }

 private:
  int sample_at(int x, int y) const { return ((y - tile_.y) * tile_.width + x - tile_.x) * band_.samples; }
  void put(int in_tile, int in_band, Mask covered, Float depth);
  bool add_layer();
  void sort_few(int at, Int counts);
  void sort_many(int at);

  const RunJob& run_;
  Band& band_;
  LayerStore& store_;
  Rect tile_;
  int samples_;
  size_t layer_stride_;
  int layers_ = 0;
  bool overflowed_ = false;

  // The primitive being scanned.
  const Draw* draw_ = nullptr;
  int32_t id_ = 0;
  float slope_ = 0;
};

}  // namespace rastr::RASTR_SIMD
HWY_AFTER_NAMESPACE();
