#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "image/image.h"

namespace rastr {

enum class ImageFormat { png, jpeg, bmp, tga, webp, gif, y4m };

// By a file name's extension, in any letter case.
std::optional<ImageFormat> image_format_of(std::string_view file_name);

// Takes a file's bytes in order. It throws when they can't be written.
using ByteSink = std::function<void(std::string_view)>;

struct EncodeOptions {
  ImageFormat format = ImageFormat::png;
  std::optional<int> quality{};  // 1 to 100. JPEG's default is 90; WebP is lossless without it
};

// Encodes an image that arrives as strips of rows, either all through write_rows() or all through
// encode_strip(). The bytes do not depend on which, on how the rows were cut up, or on the thread count.
template <class Pixel>
class RasterWriter {
 public:
  virtual ~RasterWriter() = default;

  // Takes strips of any height, in order from the top.
  virtual void write_rows(const Raster<Pixel>& rows) = 0;

  // Threads may encode strips at once, in any order. `top` is a multiple of row_step(), a power of two.
  // `row_above` lies in a Raster, and is null at the top. Call the functions that this returns one at a time,
  // in order from the top: they write what it has encoded.
  virtual std::function<void()> encode_strip(const Raster<Pixel>& rows, int top, const Pixel* row_above) = 0;
  virtual int row_step() const { return 1; }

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
  double frame_milliseconds = 50;  // 1 to 65535
  bool opaque = false;             // whether a format without partial transparency may do without any

  // So many frames in so many seconds, in lowest terms.
  std::pair<int, int> frame_rate() const;
  // For how many whole ticks a frame is shown. Its start and end are rounded, so that the errors do not add
  // up.
  int ticks_of_frame(int index, int tick_milliseconds) const;
};

// A frame between the two steps of an AnimationWriter, in pieces whose meaning is the format's.
using EncodedFrame = std::vector<std::string>;

// Takes exactly Animation::frame_count frames. All but WebP pass each on as it comes.
class AnimationWriter {
 public:
  virtual ~AnimationWriter() = default;

  // Whether encode() does better when it is given the frame before.
  virtual bool uses_previous() const { return false; }
  // Threads may encode frames at once, in any order, and while others are appended.
  virtual EncodedFrame encode(const Image& frame, const Image* previous) const = 0;
  virtual void append(const EncodedFrame& frame) = 0;
  virtual void finish() = 0;

  void write_frame(const Image& frame) { append(encode(frame, nullptr)); }
};

// Whether a sequence in this format always goes into one file.
inline bool always_animates(ImageFormat format) {
  return format == ImageFormat::gif || format == ImageFormat::y4m;
}

inline bool can_animate(ImageFormat format) {
  return format == ImageFormat::png || format == ImageFormat::webp || always_animates(format);
}

// Throws unless can_animate().
std::unique_ptr<AnimationWriter> make_animation_writer(const Animation& animation,
                                                       const EncodeOptions& options, ByteSink sink);

}  // namespace rastr
