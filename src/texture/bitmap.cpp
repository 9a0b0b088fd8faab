#include "texture/bitmap.h"

#include <algorithm>

namespace rastr {

Bitmap::Bitmap(Image image) : size_(image.width, image.height, 1) {
  slices_.push_back(std::move(image));
}

Bitmap::Bitmap(std::vector<Image> slices) : slices_(std::move(slices)) {
  if (!slices_.empty()) size_ = {slices_[0].width, slices_[0].height, slices_.size()};
}

Bitmap::Bitmap(EncodedImage file) : size_(file.width(), file.height(), 1), file_(std::move(file)) {}

bool Bitmap::is_pageable() const {
  // Narrower images have no lazy levels, and those of a billion texels no mipmaps at all.
  return size_.z == 1 && std::min(size_.x, size_.y) >= 64 && std::max(size_.x, size_.y) > 256 &&
         pixel_count() < size_t{1} << 29;
}

bool Bitmap::decode() const {
  if (is_decoded_) return true;
  const std::lock_guard lock(pixels_mutex_);
  if (is_decoded_ || is_damaged_) return is_decoded_;
  try {
    slices_.push_back(file_->decode());
    is_decoded_ = is_sound_ = true;
  } catch (const Error& error) {
    damage_ = error;
    is_damaged_ = true;
  }
  release_any_file_pages(file_->file().view());
  return is_decoded_;
}

bool Bitmap::try_streaming(const std::function<void()>& step) const {
  try {
    if (!is_damaged_) step();
    return !is_damaged_;
  } catch (const Error&) {
    decode();
    return false;
  }
}

void Bitmap::note_sound() const {
  if (is_sound_) return;
  file_->file().check_intact();
  release_any_file_pages(file_->file().view());
  is_sound_ = true;
}

bool Bitmap::check() const {
  if (!is_sound_) {
    try_streaming([&] {
      file_->check();
      note_sound();
    });
  }
  return is_sound_;
}

const std::vector<Image>& Bitmap::slices() const {
  if (!decode()) throw Error(*damage_);
  return slices_;
}

bool Bitmap::is_opaque() const {
  if (!may_have_alpha()) return true;
  const Buffer<Rgba8>& pixels = slices()[0].pixels;
  const std::lock_guard lock(pixels_mutex_);
  if (!is_opaque_) is_opaque_ = std::ranges::all_of(pixels, [](Rgba8 pixel) { return pixel.a == 255; });
  return *is_opaque_;
}

std::unique_ptr<RowReader> Bitmap::rows() const {
  return is_decoded_ ? rows_of(slices()[0]) : file_->rows();
}

const std::vector<Rgba8>& Bitmap::sample_pixels() const {
  const auto take_sample = [&] {
    const std::lock_guard lock(pixels_mutex_);
    if (!sample_.empty()) return;
    const std::unique_ptr<RowReader> reader = rows();
    const int step = static_cast<int>(static_cast<size_t>(width()) * height() / 16384 | 1);
    std::vector<Rgba8> sample;
    for (int y = 0, x = 0; y < height(); ++y, x -= width()) {
      for (const Rgba8* row = reader->next_row(); x < width(); x += step) sample.push_back(row[x]);
    }
    note_sound();
    sample_ = std::move(sample);
  };
  if (!try_streaming(take_sample) && !slices().empty()) take_sample();
  return sample_;
}

MipmapOptions Bitmap::options_for_pixels(MipmapOptions options) const {
  if (file_ && file_->linear() && options.space == ColorSpace::raw) {
    options.space = ColorSpace::srgb;
    options.border_color = srgb_from_linear(options.border_color);
  }
  return options;
}

const Mipmaps* Bitmap::built_mipmaps(const MipmapOptions& options) const {
  const std::lock_guard lock(mipmaps_mutex_);
  const auto found = std::ranges::find(built_, options, &decltype(built_)::value_type::first);
  return found != built_.end() ? found->second.get() : nullptr;
}

const Mipmaps& Bitmap::mipmaps(const MipmapOptions& options, int64_t max_eager_texels) const {
  const std::lock_guard lock(mipmaps_mutex_);
  for (const auto& [built_with, mipmaps] : built_) {
    if (built_with == options) return *mipmaps;
  }
  built_.emplace_back(options, std::make_unique<Mipmaps>(
                                   build_mipmaps(slices(), options_for_pixels(options), max_eager_texels)));
  return *built_.back().second;
}

}  // namespace rastr
