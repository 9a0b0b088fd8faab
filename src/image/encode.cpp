#include "image/encode.h"

#include <algorithm>
#include <array>
#include <bit>
#include <climits>
#include <cmath>
#include <numeric>

#include "image/codecs/stb.h"
#include "image/codecs/webp.h"
#include "image/codecs/writers.h"
#include "platform/error.h"
#include "platform/number_text.h"
#include "platform/strings.h"

namespace rastr {
namespace {

constexpr int default_jpeg_quality = 90;

// For the formats that can't be written a strip at a time.
template <class Pixel>
class WholeImageWriter final : public RasterWriter<Pixel> {
 public:
  using Encode = std::function<void(const Raster<Pixel>&)>;

  WholeImageWriter(int width, int height, Encode encode)
      : image_(width, height), encode_(std::move(encode)) {}

  void write_rows(const Raster<Pixel>& rows) override {
    encode_strip(rows, rows_taken_, nullptr);
    rows_taken_ += rows.height;
  }
  std::function<void()> encode_strip(const Raster<Pixel>& rows, int top,
                                     const Pixel* /*row_above*/) override {
    std::copy(rows.pixels.begin(), rows.pixels.end(), image_.row(top));
    return [] {};
  }
  void finish() override { encode_(image_); }

 private:
  Raster<Pixel> image_;
  int rows_taken_ = 0;
  Encode encode_;
};

// JPEG and TGA store a side in 16 bits, and stb_image_write counts bytes in an int.
void check_stb_size(int width, int height) {
  if (std::max(width, height) <= UINT16_MAX && int64_t{width} * height < INT_MAX / 5) return;
  throw Error(size_text(width, height) + " is too large for JPEG, BMP or TGA; write a PNG");
}

std::string encode_whole(const Image& image, const EncodeOptions& options) {
  if (options.format == ImageFormat::webp) return encode_webp(image, options.quality);
  if (options.format == ImageFormat::bmp) return encode_bmp(image);
  if (options.format == ImageFormat::tga) return encode_tga(image);
  return encode_jpeg(image, options.quality.value_or(default_jpeg_quality));
}

}  // namespace

std::optional<ImageFormat> image_format_of(std::string_view file_name) {
  static constexpr std::array<std::pair<std::string_view, ImageFormat>, 8> extensions{{
      {".png", ImageFormat::png},
      {".jpg", ImageFormat::jpeg},
      {".jpeg", ImageFormat::jpeg},
      {".bmp", ImageFormat::bmp},
      {".tga", ImageFormat::tga},
      {".webp", ImageFormat::webp},
      {".gif", ImageFormat::gif},
      {".y4m", ImageFormat::y4m},
  }};
  const std::string lower = to_lower(std::string(file_name));
  for (const auto& [extension, format] : extensions) {
    if (lower.ends_with(extension)) return format;
  }
  return std::nullopt;
}

std::unique_ptr<ImageWriter> make_image_writer(int width, int height, const EncodeOptions& options,
                                               ByteSink sink) {
  if (options.format == ImageFormat::png) return make_png_writer(width, height, std::move(sink));
  if (always_animates(options.format)) {
    const std::shared_ptr writer = make_animation_writer({width, height, 1}, options, std::move(sink));
    return std::make_unique<WholeImageWriter<Rgba8>>(width, height, [writer](const Image& image) {
      writer->write_frame(image);
      writer->finish();
    });
  }
  if (options.format == ImageFormat::webp) {
    check_webp_size(width, height);
  } else {
    check_stb_size(width, height);
  }
  return std::make_unique<WholeImageWriter<Rgba8>>(
      width, height,
      [options, sink = std::move(sink)](const Image& image) { sink(encode_whole(image, options)); });
}

std::unique_ptr<RasterWriter<float>> make_pfm_writer(int width, int height, ByteSink sink) {
  static_assert(std::endian::native == std::endian::little, "the scale of -1 means little-endian");
  return std::make_unique<WholeImageWriter<float>>(
      width, height, [sink = std::move(sink)](const Raster<float>& image) {
        sink("Pf\n" + std::to_string(image.width) + " " + std::to_string(image.height) + "\n-1.0\n");
        for (int y = image.height - 1; y >= 0; --y) {
          sink({reinterpret_cast<const char*>(image.row(y)), image.width * sizeof(float)});
        }
      });
}

std::string encode_image(const Image& image, const EncodeOptions& options) {
  std::string bytes;
  const auto writer =
      make_image_writer(image.width, image.height, options, [&](std::string_view more) { bytes += more; });
  writer->write_rows(image);
  writer->finish();
  return bytes;
}

std::pair<int, int> Animation::frame_rate() const {
  const auto frames = static_cast<int>(std::lround(1e6 / frame_milliseconds));
  const int common = std::gcd(frames, 1000);
  return {frames / common, 1000 / common};
}

int Animation::ticks_of_frame(int index, int tick_milliseconds) const {
  const auto start = [&](int frame) { return std::llround(frame * frame_milliseconds / tick_milliseconds); };
  return static_cast<int>(start(index + 1) - start(index));
}

std::unique_ptr<AnimationWriter> make_animation_writer(const Animation& animation,
                                                       const EncodeOptions& options, ByteSink sink) {
  if (!can_animate(options.format)) throw Error("an animation needs a .png, .webp, .gif or .y4m file");
  if (options.format == ImageFormat::gif) return make_gif_writer(animation, std::move(sink));
  if (options.format == ImageFormat::y4m) return make_y4m_writer(animation, std::move(sink));
  if (options.format == ImageFormat::png) return make_apng_writer(animation, std::move(sink));
  return make_webp_animation_writer(animation, options.quality, std::move(sink));
}

}  // namespace rastr
