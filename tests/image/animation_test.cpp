// GIF, read back by stb_image, and Y4M against the formulas of BT.601.

#include <gmock/gmock.h>

#include <cmath>
#include <random>

#include "image/decode.h"
#include "image/encode.h"

namespace rastr {
namespace {

Image through_gif(const Image& image) {
  return decode_image(encode_image(image, {ImageFormat::gif}), Limits().image_pixels);
}

TEST(Gif, KeepsFewColoursExactAtAnySize) {
  std::mt19937 random(1);
  for (const int colors : {1, 2, 4, 5, 17, 255, 256}) {
    for (const int side : {1, 3, 16, 61, 200}) {
      Image image(side, side + 1);
      for (Rgba8& pixel : image.pixels) {
        const auto index = static_cast<uint8_t>(random() % colors);
        pixel = {index, static_cast<uint8_t>(index * 7), 9, 255};
      }
      EXPECT_TRUE(through_gif(image) == image) << colors << " colours, side " << side;
    }
  }
}

TEST(Gif, KeepsAGradientCloseAndAFlatBackgroundExact) {
  constexpr Rgba8 flat{33, 77, 201, 255};
  Image image(256, 256, flat);
  for (int y = 0; y < 192; ++y) {
    for (int x = 0; x < 256; ++x)
      image.at(x, y) = {static_cast<uint8_t>(x), static_cast<uint8_t>(y), static_cast<uint8_t>(x / 2), 255};
  }
  const Image result = through_gif(image);
  EXPECT_EQ(result.at(100, 250), flat);
  // 255 equal squares would each be 14 levels wide, and leave an error of 14 / sqrt(12) = 4.
  double squares = 0;
  double block_squares = 0;
  for (int block = 0; block < 32 * 24; ++block) {
    double sum = 0;
    for (int i = 0; i < 64; ++i) {
      const int x = block % 32 * 8 + i % 8;
      const int y = block / 32 * 8 + i / 8;
      const int error = result.at(x, y).g - image.at(x, y).g;
      squares += error * error;
      sum += error;
    }
    block_squares += sum * sum / 64;
  }
  EXPECT_LT(std::sqrt(squares / (256 * 192)), 6.5);
  EXPECT_LT(std::sqrt(block_squares / (256 * 192)), 2) << "the dither evens the error out";
}

TEST(Gif, APixelIsClearOrElseOverWhite) {
  Image image(3, 1);
  image.pixels = {{0, 0, 0, 127}, {0, 0, 0, 204}, {1, 2, 3, 255}};
  const Image result = through_gif(image);
  EXPECT_EQ(result.at(0, 0).a, 0);
  EXPECT_EQ(result.at(1, 0), (Rgba8{51, 51, 51, 255}));
  EXPECT_EQ(result.at(2, 0), image.at(2, 0));
}

TEST(Y4m, HasTheLevelsOfBt601) {
  std::mt19937 random(2);
  for (int i = 0; i < 200; ++i) {
    const auto level = [&](int bit) { return static_cast<uint8_t>(i < 8 ? (i >> bit & 1) * 255 : random()); };
    const Rgba8 color{level(0), level(1), level(2), 255};
    const std::string file = encode_image(Image(3, 3, color), {ImageFormat::y4m});
    const std::string header = "YUV4MPEG2 W3 H3 F20:1 Ip A1:1 C420jpeg XCOLORRANGE=LIMITED\nFRAME\n";
    ASSERT_THAT(file, ::testing::StartsWith(header));
    ASSERT_EQ(file.size(), header.size() + 9 + 4 + 4);
    const double luma = (0.299 * color.r + 0.587 * color.g + 0.114 * color.b) / 255;
    for (size_t at = 0; at < 17; ++at) {
      const double expected = at < 9    ? 16 + 219 * luma
                              : at < 13 ? 128 + 224 * (color.b / 255.0 - luma) / 1.772
                                        : 128 + 224 * (color.r / 255.0 - luma) / 1.402;
      EXPECT_NEAR(static_cast<uint8_t>(file[header.size() + at]), expected, 0.51);
    }
  }
}

TEST(Y4m, AveragesChromaOverFourPixelsAndShowsWhiteThroughAlpha) {
  Image image(2, 2, {0, 0, 0, 0});
  image.at(1, 0) = {0, 0, 255, 255};
  // Blue is 41, 240, 110, and white 235, 128, 128.
  EXPECT_THAT(encode_image(image, {ImageFormat::y4m}), ::testing::EndsWith("\xeb\x29\xeb\xeb\x9c\x7b"));
}

TEST(Animations, RoundedDelaysKeepThePace) {
  const Animation film{1, 1, 24, 1000 / 24.0};
  int hundredths = 0;
  for (int frame = 0; frame < 24; ++frame) hundredths += film.ticks_of_frame(frame, 10);
  EXPECT_EQ(hundredths, 100);
  EXPECT_EQ(film.frame_rate(), std::pair(24, 1));
  EXPECT_EQ((Animation{1, 1, 1, 1000 / 29.97}.frame_rate()), std::pair(2997, 100));
}

TEST(Animations, GifAndY4mPassEachFrameOnAtOnce) {
  for (const ImageFormat format : {ImageFormat::gif, ImageFormat::y4m}) {
    size_t written = 0;
    const auto writer =
        make_animation_writer({4, 4, 3}, {format}, [&](std::string_view bytes) { written += bytes.size(); });
    for (int frame = 0; frame < 3; ++frame) {
      const size_t before = written;
      writer->write_frame(Image(4, 4, {1, 2, 3, 255}));
      EXPECT_GT(written, before);
    }
  }
}

}  // namespace
}  // namespace rastr
