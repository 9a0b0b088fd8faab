#include "texture/bitmap.h"

namespace rastr {

Bitmap::Bitmap(Image image, bool encoded_from_linear) : encoded_from_linear_(encoded_from_linear) {
  slices_.push_back(std::move(image));
}

const Mipmaps& Bitmap::mipmaps(const MipmapOptions& options) const {
  const std::lock_guard lock(mutex_);
  for (const auto& [built_with, mipmaps] : built_) {
    if (built_with == options) return *mipmaps;
  }
  MipmapOptions actual = options;
  if (encoded_from_linear_ && options.space == ColorSpace::raw) {
    actual.space = ColorSpace::srgb;
    actual.border_color = srgb_from_linear(options.border_color);
  }
  built_.emplace_back(options, std::make_unique<Mipmaps>(build_mipmaps(slices_, actual, true)));
  return *built_.back().second;
}

}  // namespace rastr
