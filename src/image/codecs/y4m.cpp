#include "image/codecs/writers.h"

#include <algorithm>
#include <array>

#include "platform/parallel.h"

namespace rastr {
namespace {

using ChannelWeights = std::array<int, 3>;

// BT.601's weights times 219 / 255 for luma and 224 / 255 for chroma, in units of 2^-16.
constexpr ChannelWeights luma_weights{16829, 33039, 6416};
constexpr ChannelWeights blue_difference_weights{-9714, -19070, 28784};
constexpr ChannelWeights red_difference_weights{28784, -24103, -4681};

char weighted_level(const ChannelWeights& weights, const ChannelWeights& rgb, int offset, int shift) {
  const int sum = weights[0] * rgb[0] + weights[1] * rgb[1] + weights[2] * rgb[2];
  return static_cast<char>((sum + (offset << shift) + (1 << (shift - 1))) >> shift);
}

class Y4mWriter final : public AnimationWriter {
 public:
  Y4mWriter(const Animation& animation, ByteSink sink) : sink_(std::move(sink)) {
    const auto [frames, seconds] = animation.frame_rate();
    header_ = "YUV4MPEG2 W" + std::to_string(animation.width) + " H" + std::to_string(animation.height) +
              " F" + std::to_string(frames) + ":" + std::to_string(seconds) +
              " Ip A1:1 C420jpeg XCOLORRANGE=LIMITED\n";
  }

  EncodedFrame encode(const Image& frame, const Image* /*previous*/) const override {
    const size_t width = frame.width;
    const size_t height = frame.height;
    const size_t columns = (width + 1) / 2;
    const size_t rows = (height + 1) / 2;
    EncodedFrame planes(1);
    planes[0].resize(width * height + 2 * columns * rows);
    char* const luma = planes[0].data();
    char* const blue = luma + width * height;
    char* const red = blue + columns * rows;
    parallel_ranges(rows, 64, [&](size_t begin, size_t end) {
      for (size_t row = begin; row < end; ++row) {
        const size_t upper = 2 * row * width;
        const size_t lower = std::min(2 * row + 1, height - 1) * width;
        for (size_t column = 0; column < columns; ++column) {
          const size_t left = 2 * column;
          const size_t right = std::min(left + 1, width - 1);
          ChannelWeights sum{};
          for (const size_t at : {upper + left, upper + right, lower + left, lower + right}) {
            const Rgba8 pixel = frame.pixels[at].a == 255 ? frame.pixels[at] : over_white(frame.pixels[at]);
            luma[at] = weighted_level(luma_weights, {pixel.r, pixel.g, pixel.b}, 16, 16);
            sum = {sum[0] + pixel.r, sum[1] + pixel.g, sum[2] + pixel.b};
          }
          blue[row * columns + column] = weighted_level(blue_difference_weights, sum, 128, 18);
          red[row * columns + column] = weighted_level(red_difference_weights, sum, 128, 18);
        }
      }
    });
    return planes;
  }

  void append(const EncodedFrame& frame) override {
    sink_(header_ + "FRAME\n");
    header_.clear();
    sink_(frame[0]);
  }

  void finish() override {}

 private:
  ByteSink sink_;
  std::string header_;  // until the first frame
};

}  // namespace

std::unique_ptr<AnimationWriter> make_y4m_writer(const Animation& animation, ByteSink sink) {
  return std::make_unique<Y4mWriter>(animation, std::move(sink));
}

}  // namespace rastr
