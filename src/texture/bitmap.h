#pragma once

#include <memory>
#include <utility>
#include <vector>

#include "image/image.h"
#include "platform/parallel.h"
#include "texture/mipmaps.h"

namespace rastr {

// The texels of an image, or of a volume as slices of one size. Threads may share it.
class Bitmap {
 public:
  // `encoded_from_linear`: the file held linear values, which `image` keeps in the sRGB encoding. They are
  // decoded for every use, also as normals or roughness.
  explicit Bitmap(Image image, bool encoded_from_linear = false);
  explicit Bitmap(std::vector<Image> slices);
  virtual ~Bitmap() = default;

  int width() const { return size_.x; }
  int height() const { return size_.y; }
  size_t pixel_count() const { return static_cast<size_t>(size_.x) * size_.y * size_.z; }
  // False when every pixel is known to be opaque without a look at them.
  virtual bool may_have_alpha() const { return true; }

  // A deferred bitmap has to decode and keep its whole image for this, and throws an Error if that fails.
  virtual const std::vector<Image>& slices() const { return slices_; }
  // Some 16,000 pixels, spread evenly over the first slice.
  virtual std::vector<Rgba8> sample_pixels() const;

  // Built on first use, and kept.
  virtual const Mipmaps& mipmaps(const MipmapOptions& options) const;

 protected:
  // Larger levels are lazy. A large picture reads smaller ones too densely for that to pay.
  static constexpr int64_t usual_eager_texels = int64_t{2048} * 2048;

  Bitmap(int width, int height, bool encoded_from_linear)
      : size_(width, height, 1), encoded_from_linear_(encoded_from_linear) {}

  size_t sample_step() const { return static_cast<size_t>(size_.x) * size_.y / 16384 | 1; }
  // What `options` come to for pixels that are kept as these are.
  MipmapOptions options_for_pixels(MipmapOptions options) const;
  const Mipmaps& built_mipmaps(const MipmapOptions& options, int64_t max_eager_texels) const;

 private:
  glm::ivec3 size_{0};
  std::vector<Image> slices_;
  bool encoded_from_linear_ = false;
  mutable CooperativeMutex mutex_;
  mutable std::vector<std::pair<MipmapOptions, std::unique_ptr<Mipmaps>>> built_;
};

using BitmapPtr = std::shared_ptr<const Bitmap>;

}  // namespace rastr
