#include "texture/bitmap.h"

namespace rastr {

Bitmap::Bitmap(Image image) {
  slices_.push_back(std::move(image));
}

const Mipmaps& Bitmap::mipmaps(const MipmapOptions& options) const {
  const std::lock_guard lock(mutex_);
  for (const auto& [built_with, mipmaps] : built_) {
    if (built_with == options) return *mipmaps;
  }
  built_.emplace_back(options, std::make_unique<Mipmaps>(build_mipmaps(slices_, options)));
  return *built_.back().second;
}

}  // namespace rastr
