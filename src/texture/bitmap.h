#pragma once

#include <memory>
#include <mutex>
#include <utility>
#include <vector>

#include "image/image.h"
#include "texture/mipmaps.h"

namespace rastr {

// The texels of an image, or of a volume as slices of one size. Threads may share it.
class Bitmap {
 public:
  // `encoded_from_linear`: the file held linear values, which `image` keeps in the sRGB encoding. They are
  // decoded for every use, also as normals or roughness.
  explicit Bitmap(Image image, bool encoded_from_linear = false);
  explicit Bitmap(std::vector<Image> slices) : slices_(std::move(slices)) {}

  const std::vector<Image>& slices() const { return slices_; }
  size_t pixel_count() const { return slices_.empty() ? 0 : slices_.size() * slices_[0].pixels.size(); }

  // Built on first use, and kept.
  const Mipmaps& mipmaps(const MipmapOptions& options) const;

 private:
  std::vector<Image> slices_;
  bool encoded_from_linear_ = false;
  mutable std::mutex mutex_;
  mutable std::vector<std::pair<MipmapOptions, std::unique_ptr<Mipmaps>>> built_;
};

using BitmapPtr = std::shared_ptr<const Bitmap>;

}  // namespace rastr
