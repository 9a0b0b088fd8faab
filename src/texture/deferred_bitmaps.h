#pragma once

#include <atomic>
#include <memory>
#include <mutex>
#include <set>
#include <vector>

#include "image/encoded_image.h"
#include "texture/bitmap.h"

namespace rastr {

class DeferredBitmap;

// The large textures of one model, which are decoded only when it is known what the pictures need of them.
//
// Until load(), their mipmaps hold no texels: they note that they were asked for, and which of their tiles
// a render reads. Those mipmaps must be out of use by load(). After it the bitmaps act as any other, and
// need this object no longer. A tile that was not foreseen costs a second decoding, and is still right.
class DeferredBitmaps {
 public:
  enum class Keep { tiles_read, all_texels };

  static bool is_worth_deferring(uint64_t width, uint64_t height);

  // Threads may share these two. The second is for an image that a reader has made itself.
  BitmapPtr add(EncodedImage image);
  BitmapPtr add(Image image);

  bool empty() const { return bitmaps_.empty(); }
  void clear();

  // Of the largest levels of all the mipmaps that were asked for.
  uint64_t texels_asked_for() const;

  // Decodes those of `bitmaps` that are deferred, so that a render before load() gets their real texels.
  void load_early(const std::set<const Bitmap*>& bitmaps);

  // Decodes the images concurrently. One that nothing needs is only checked. Returns false if any is
  // damaged: the model must then be read again without deferring, to be drawn without that texture.
  [[nodiscard]] bool load(Keep keep);

 private:
  // What the bitmaps have spent on keeping whole images that a reader has looked at.
  std::shared_ptr<std::atomic<size_t>> kept_pixels_ = std::make_shared<std::atomic<size_t>>(0);
  std::mutex mutex_;
  std::vector<std::shared_ptr<DeferredBitmap>> bitmaps_;
  size_t file_bytes_ = 0;
};

}  // namespace rastr
