#pragma once

#include <atomic>
#include <memory>
#include <mutex>
#include <optional>
#include <vector>

#include "image/encoded_image.h"
#include "platform/parallel.h"
#include "texture/mipmaps.h"

namespace rastr {

// The texels of an image, or of a volume as slices of one size. One that is made from a file is a handle: it
// knows its size, and decodes no more than it is asked for. Threads may share it.
class Bitmap {
 public:
  // Larger levels are lazy. A large picture reads smaller ones too densely for that to pay.
  static constexpr int64_t usual_eager_texels = int64_t{2048} * 2048;

  explicit Bitmap(Image image);
  explicit Bitmap(std::vector<Image> slices);
  explicit Bitmap(EncodedImage file);

  int width() const { return size_.x; }
  int height() const { return size_.y; }
  size_t pixel_count() const { return static_cast<size_t>(size_.x) * size_.y * size_.z; }
  const std::optional<EncodedImage>& file() const { return file_; }
  // False when every pixel is known to be opaque without a look at them.
  bool may_have_alpha() const { return !file_ || file_->may_have_alpha(); }
  // Whether it pays to find out which tiles a picture reads before it is decoded.
  bool is_pageable() const;
  bool is_decoded() const { return is_decoded_; }  // and held whole
  // The Error that decoding has met so far, if any. It names no file.
  const Error* damage() const { return is_damaged_ ? &*damage_ : nullptr; }

  // Both return false if the file is damaged. The first keeps the pixels, and the second only makes sure,
  // unless an earlier decoding has.
  bool decode() const;
  bool check() const;
  bool is_checked() const { return is_sound_ || is_damaged_; }

  // The rest throw if the file is damaged. All but sample_pixels() decode it and keep the pixels.
  const std::vector<Image>& slices() const;
  bool is_opaque() const;
  // Some 16,000 pixels, spread evenly over the first slice.
  const std::vector<Rgba8>& sample_pixels() const;
  // Built on first use, and kept.
  const Mipmaps& mipmaps(const MipmapOptions& options, int64_t max_eager_texels = usual_eager_texels) const;
  // Null if they are not built yet.
  const Mipmaps* built_mipmaps(const MipmapOptions& options) const;
  // From the top, and without keeping the image.
  std::unique_ptr<RowReader> rows() const;

 private:
  friend class BitmapLoader;

  // Runs a step of decoding row by row. That is stricter than decoding whole, so if it fails, decode()
  // decides whether the file is damaged, and this returns false.
  bool try_streaming(const std::function<void()>& step) const;
  void note_sound() const;
  // A file of linear values is kept in the sRGB encoding, and is decoded for every use, also as normals.
  MipmapOptions options_for_pixels(MipmapOptions options) const;

  glm::ivec3 size_{0};
  std::optional<EncodedImage> file_;
  mutable std::atomic<bool> is_decoded_ = !file_;
  mutable std::atomic<bool> is_sound_ = !file_;
  mutable std::atomic<bool> is_damaged_ = false;
  mutable std::atomic<bool> is_streamed_ = false;  // a BitmapLoader has begun to make mipmaps from its rows

  mutable std::mutex pixels_mutex_;  // for the next four
  mutable std::optional<Error> damage_;
  mutable std::vector<Image> slices_;
  mutable std::vector<Rgba8> sample_;
  mutable std::optional<bool> is_opaque_;

  mutable CooperativeMutex mipmaps_mutex_;
  mutable std::vector<std::pair<MipmapOptions, std::unique_ptr<Mipmaps>>> built_;
};

using BitmapPtr = std::shared_ptr<const Bitmap>;

}  // namespace rastr
