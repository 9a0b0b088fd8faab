#pragma once

#include <set>
#include <span>

#include "platform/limits.h"
#include "scene/model.h"

namespace rastr {

// Counts the pixels of one scene's textures against the limit. A bitmap counts once, whether or not its
// pixels are kept.
class TextureBudget {
 public:
  explicit TextureBudget(const Limit& limit) : limit_(limit) {}

  uint64_t pixels() const { return pixels_; }
  uint64_t room() const { return limit_.max - std::min(pixels_, limit_.max); }
  bool has_room_for(const Model& model) const;

  // Each throws past the limit.
  void add(uint64_t pixels) { limit_.check(pixels_ += pixels); }
  void add(const BitmapPtr& bitmap);
  void add(const Model& model);

 private:
  Limit limit_;
  uint64_t pixels_ = 0;
  std::set<BitmapPtr> counted_;
};

// A model's image files are fitted to the limit by halving each until neither side is longer than one length.
uint64_t pixels_within(std::span<const BitmapPtr> bitmaps, uint64_t side);
// The next length to try after `side`. It fits them into a quarter of `room`, which leaves enough for baked
// textures, shadow maps and a scene's other models.
uint64_t shorter_side(std::span<const BitmapPtr> bitmaps, uint64_t room, uint64_t side);
// The bitmap itself if it is small enough, or is not a file's.
BitmapPtr fitted_bitmap(const BitmapPtr& bitmap, uint64_t side);

}  // namespace rastr
