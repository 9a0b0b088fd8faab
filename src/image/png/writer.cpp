#include "image/codecs/writers.h"

#include <algorithm>
#include <cmath>
#include <type_traits>

#include "image/png/chunks.h"
#include "image/png/compressor.h"

namespace rastr {
namespace {

using png::big_endian;

template <class Pixel>
png::Bytes bytes_of(std::span<const Pixel> pixels) {
  return {reinterpret_cast<const uint8_t*>(pixels.data()), pixels.size_bytes()};
}

// Gathers chunks, so that the sink is called seldom.
class ChunkFile {
 public:
  ChunkFile(int width, int height, png::ColorType color, int bit_depth, ByteSink sink)
      : sink_(std::move(sink)), pending_(png::signature) {
    const std::string deflated_and_not_interlaced(3, '\0');
    add("IHDR", big_endian(width) + big_endian(height) + static_cast<char>(bit_depth) +
                    static_cast<char>(color) + deflated_and_not_interlaced);
  }

  void add(std::string_view type, std::string_view content) {
    png::append_chunk(pending_, type, content);
    if (pending_.size() >= flush_size) flush();
  }

  void finish() {
    add("IEND", "");
    if (!pending_.empty()) flush();
  }

 private:
  static constexpr size_t flush_size = 64 << 10;

  void flush() {
    sink_(pending_);
    pending_.clear();
  }

  ByteSink sink_;
  std::string pending_;
};

template <class Pixel>
class PngWriter final : public RasterWriter<Pixel> {
 public:
  PngWriter(int width, int height, ByteSink sink)
      : file_(width, height, std::is_same_v<Pixel, Rgba8> ? png::ColorType::rgba : png::ColorType::grey,
              sixteen_bits ? 16 : 8, std::move(sink)),
        compressor_(width, sizeof(Pixel), [this](png::Bytes piece) {
          file_.add("IDAT", {reinterpret_cast<const char*>(piece.data()), piece.size()});
        }) {}

  void write_rows(const Raster<Pixel>& rows) override {
    Buffer<Pixel> swapped;
    compressor_.add_rows(in_file_order(rows.pixels, swapped));
  }

  std::function<void()> encode_strip(const Raster<Pixel>& rows, int /*top*/,
                                     const Pixel* row_above) override {
    Buffer<Pixel> swapped;
    Buffer<Pixel> swapped_above;
    const std::span<const Pixel> above(row_above, row_above != nullptr ? rows.width : 0);
    png::Compressor::Blocks blocks =
        compressor_.compress(in_file_order(rows.pixels, swapped), in_file_order(above, swapped_above));
    return [this, blocks = std::move(blocks)]() mutable { compressor_.append(blocks); };
  }

  int row_step() const override { return compressor_.group_rows(); }

  void finish() override {
    compressor_.finish();
    file_.finish();
  }

 private:
  static constexpr bool sixteen_bits = std::is_same_v<Pixel, uint16_t>;

  // PNG's 16-bit values are big-endian.
  static png::Bytes in_file_order(std::span<const Pixel> pixels, Buffer<Pixel>& swapped) {
    if constexpr (sixteen_bits) {
      swapped.resize(pixels.size());
      std::ranges::transform(pixels, swapped.begin(),
                             [](uint16_t value) { return __builtin_bswap16(value); });
      pixels = swapped;
    }
    return bytes_of(pixels);
  }

  ChunkFile file_;
  png::Compressor compressor_;
};

// The first frame is the ordinary image, which is what a viewer that knows only PNG shows.
class ApngWriter final : public AnimationWriter {
 public:
  ApngWriter(const Animation& animation, ByteSink sink)
      : animation_(animation),
        file_(animation.width, animation.height, png::ColorType::rgba, 8, std::move(sink)) {
    const std::string loop_for_ever = big_endian(0);
    file_.add("acTL", big_endian(animation.frame_count) + loop_for_ever);
  }

  EncodedFrame encode(const Image& frame, const Image* /*previous*/) const override {
    EncodedFrame pieces;
    png::Compressor compressor(frame.width, sizeof(Rgba8),
                               [&](png::Bytes piece) { pieces.emplace_back(piece.begin(), piece.end()); });
    compressor.add_rows(bytes_of<Rgba8>(frame.pixels));
    compressor.finish();
    return pieces;
  }

  void append(const EncodedFrame& frame) override {
    const bool first = written_ == 0;
    const std::string at_the_origin(8, '\0');
    const std::string replace_the_last(2, '\0');
    file_.add("fcTL", big_endian(sequence_++) + big_endian(animation_.width) + big_endian(animation_.height) +
                          at_the_origin + delay_of(written_++) + replace_the_last);
    for (const std::string& piece : frame)
      file_.add(first ? "IDAT" : "fdAT", first ? piece : big_endian(sequence_++) + piece);
  }

  void finish() override { file_.finish(); }

 private:
  // Seconds, as a fraction of two 16-bit numbers.
  std::string delay_of(int frame) const {
    const auto [frames, seconds] = animation_.frame_rate();
    const bool in_milliseconds =
        animation_.frame_milliseconds == std::floor(animation_.frame_milliseconds) || frames > UINT16_MAX;
    return in_milliseconds ? big_endian(animation_.ticks_of_frame(frame, 1), 2) + big_endian(1000, 2)
                           : big_endian(seconds, 2) + big_endian(frames, 2);
  }

  Animation animation_;
  ChunkFile file_;
  uint32_t sequence_ = 0;
  int written_ = 0;
};

}  // namespace

std::unique_ptr<ImageWriter> make_png_writer(int width, int height, ByteSink sink) {
  return std::make_unique<PngWriter<Rgba8>>(width, height, std::move(sink));
}

std::unique_ptr<RasterWriter<uint8_t>> make_grey8_png_writer(int width, int height, ByteSink sink) {
  return std::make_unique<PngWriter<uint8_t>>(width, height, std::move(sink));
}

std::unique_ptr<RasterWriter<uint16_t>> make_grey16_png_writer(int width, int height, ByteSink sink) {
  return std::make_unique<PngWriter<uint16_t>>(width, height, std::move(sink));
}

std::unique_ptr<AnimationWriter> make_apng_writer(const Animation& animation, ByteSink sink) {
  return std::make_unique<ApngWriter>(animation, std::move(sink));
}

}  // namespace rastr
