#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <string_view>

#include "image/image.h"

namespace rastr {

enum class ImageFormat { png, jpeg, bmp, tga, webp };

// By a file name's extension, in any letter case.
std::optional<ImageFormat> image_format_of(std::string_view file_name);

// Takes a file's bytes in order. It throws when they can't be written.
using ByteSink = std::function<void(std::string_view)>;

struct EncodeOptions {
  ImageFormat format = ImageFormat::png;
  std::optional<int> quality{};  // 1 to 100. JPEG's default is 90; WebP is lossless without it
};

// Encodes an image that arrives as strips of rows from the top. The bytes do not depend on how the rows were
// cut up or on the thread count.
template <class Pixel>
class RasterWriter {
 public:
  virtual ~RasterWriter() = default;
  virtual void write_rows(const Raster<Pixel>& rows) = 0;
  virtual void finish() = 0;
};

using ImageWriter = RasterWriter<Rgba8>;

// PNG holds only a strip at a time; the other formats hold the whole image. Throws if the format has no room
// for an image of this size.
std::unique_ptr<ImageWriter> make_image_writer(int width, int height, const EncodeOptions& options,
                                               ByteSink sink);

std::unique_ptr<RasterWriter<uint8_t>> make_grey8_png_writer(int width, int height, ByteSink sink);
std::unique_ptr<RasterWriter<uint16_t>> make_grey16_png_writer(int width, int height, ByteSink sink);

// PFM starts at the bottom row, so the whole image is held until finish().
std::unique_ptr<RasterWriter<float>> make_pfm_writer(int width, int height, ByteSink sink);

std::string encode_image(const Image& image, const EncodeOptions& options = {});

// An animation always loops.
struct Animation {
  int width = 0;
  int height = 0;
  int frame_count = 0;
  int frame_milliseconds = 50;  // 1 to 65535
};

// Takes exactly Animation::frame_count frames.
class AnimationWriter {
 public:
  virtual ~AnimationWriter() = default;
  virtual void write_frame(const Image& frame) = 0;
  virtual void finish() = 0;
};

inline bool can_animate(ImageFormat format) {
  return format == ImageFormat::png || format == ImageFormat::webp;
}

// APNG or animated WebP. Throws for the other formats.
std::unique_ptr<AnimationWriter> make_animation_writer(const Animation& animation,
                                                       const EncodeOptions& options, ByteSink sink);

}  // namespace rastr
