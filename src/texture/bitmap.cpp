#include "texture/bitmap.h"

#include <mutex>

namespace rastr {

Bitmap::Bitmap(Image image, bool encoded_from_linear)
    : Bitmap(image.width, image.height, encoded_from_linear) {
  slices_.push_back(std::move(image));
}

Bitmap::Bitmap(std::vector<Image> slices) : slices_(std::move(slices)) {
  if (!slices_.empty()) size_ = {slices_[0].width, slices_[0].height, slices_.size()};
}

std::vector<Rgba8> Bitmap::sample_pixels() const {
  const Buffer<Rgba8>& pixels = slices()[0].pixels;
  std::vector<Rgba8> sample;
  for (size_t i = 0; i < pixels.size(); i += sample_step()) sample.push_back(pixels[i]);
  return sample;
}

MipmapOptions Bitmap::options_for_pixels(MipmapOptions options) const {
  if (encoded_from_linear_ && options.space == ColorSpace::raw) {
    options.space = ColorSpace::srgb;
    options.border_color = srgb_from_linear(options.border_color);
  }
  return options;
}

const Mipmaps& Bitmap::mipmaps(const MipmapOptions& options) const {
  return built_mipmaps(options, usual_eager_texels);
}

const Mipmaps& Bitmap::built_mipmaps(const MipmapOptions& options, int64_t max_eager_texels) const {
  const std::lock_guard lock(mutex_);
  for (const auto& [built_with, mipmaps] : built_) {
    if (built_with == options) return *mipmaps;
  }
  built_.emplace_back(options, std::make_unique<Mipmaps>(
                                   build_mipmaps(slices(), options_for_pixels(options), max_eager_texels)));
  return *built_.back().second;
}

}  // namespace rastr
