#include "image/frames.h"

#include <gmock/gmock.h>

#include "golden/wording.h"
#include "image/encode.h"
#include "image/png/chunks.h"
#include "support/compare_stills.h"
#include "support/image_builders.h"

namespace rastr::testing {
namespace {

constexpr Rgba8 pure_red{255, 0, 0, 255};
constexpr Rgba8 pure_blue{0, 0, 255, 255};

std::string grey16_png(uint16_t odd_one) {
  Raster<uint16_t> levels(4, 4, 0x1234);
  levels.at(1, 2) = odd_one;
  std::string file;
  const auto writer = make_grey16_png_writer(4, 4, [&](std::string_view bytes) { file += bytes; });
  writer->write_rows(levels);
  writer->finish();
  return file;
}

std::string animation_of(const std::vector<Rgba8>& colors, ImageFormat format, double milliseconds = 50) {
  std::string file;
  const auto writer = make_animation_writer({6, 4, static_cast<int>(colors.size()), milliseconds}, {format},
                                            [&](std::string_view bytes) { file += bytes; });
  for (const Rgba8 color : colors) {
    Image frame(6, 4, {0, 255, 0, 255});
    frame.at(3, 1) = color;
    writer->write_frame(frame);
  }
  writer->finish();
  return file;
}

ImageComparison files_compared(const std::string& a, const std::string& b, double tolerance = 0) {
  const Limit limit = Limits().image_pixels;
  return compare_frames(read_frames(a, limit, "a"), read_frames(b, limit, "b"), {.tolerance = tolerance})
      .comparison;
}

TEST(DeepImages, AreComparedAtSixteenBits) {
  const ImageComparison low_byte = files_compared(grey16_png(0x1234), grey16_png(0x1235));
  EXPECT_FALSE(low_byte.matches);
  EXPECT_EQ(describe_comparison(low_byte, {}), "1 pixel differs, largest difference 1 of 65535 at (1, 2)");
  EXPECT_NEAR(low_byte.psnr, 108.3707, 1e-3);  // 10 log10(65535^2 * 16)
  EXPECT_TRUE(files_compared(grey16_png(0x1234), grey16_png(0x1234 + 514), 2).matches);
  EXPECT_FALSE(files_compared(grey16_png(0x1234), grey16_png(0x1234 + 515), 2).matches);

  for (const std::string name : {"out.tif", "out.pgm"}) {
    const std::string copy =
        converted(grey16_png(0x1235), "in.png", "convert in.png -depth 16 " + name, name);
    EXPECT_TRUE(files_compared(grey16_png(0x1235), copy).identical) << name;
    EXPECT_EQ(files_compared(grey16_png(0x1234), copy).differing_pixels, 1U) << name;
  }
}

TEST(DeepImages, LightAboveWhiteCounts) {
  const auto exr = [](float value) {
    return exr_file(1, 1, {{"R", {value}}, {"G", {0}}, {"B", {0}}}, false);
  };
  EXPECT_FALSE(files_compared(exr(2), exr(4), 2).matches);
  EXPECT_TRUE(files_compared(exr(2), exr(2)).identical);
}

TEST(Animations, AreComparedFrameByFrame) {
  for (const ImageFormat format : {ImageFormat::png, ImageFormat::webp}) {
    const std::string original = animation_of({pure_red, pure_red, pure_red}, ImageFormat::png);
    const auto words = [&](const std::vector<Rgba8>& colors, int milliseconds = 50) {
      const ImageComparison comparison = files_compared(original, animation_of(colors, format, milliseconds));
      EXPECT_EQ(comparison.matches, comparison.identical);
      return describe_comparison(comparison, {});
    };
    EXPECT_EQ(words({pure_red, pure_red, pure_red}), "identical");
    EXPECT_EQ(words({pure_red, pure_blue, pure_red}),
              "1 of 3 frames changed; in frame 2, 1 pixel differs, largest difference 255 at (3, 1)");
    EXPECT_EQ(words({pure_red, pure_red}), "it has 2 frames, not 3");
    EXPECT_EQ(words({pure_red, pure_red, pure_red}, 80), "frame 1 lasts 80 ms, not 50");
  }
}

// ImageMagick cuts the frames down to what changes, with each kind of disposal, and its own reading of the
// result is the reference.
TEST(Animations, GifFramesAreComposedAsImageMagickDoes) {
  const std::string make =
      "convert -delay 5 -size 8x8 -dispose none \\( xc:none -fill lime -draw 'rectangle 0,0 7,3' \\) -size "
      "2x2 "
      "-dispose previous -page +1+1 xc:red -dispose background -page +4+2 xc:blue -dispose none -page +6+6 "
      "xc:white a.gif";
  const std::string gif = converted("", "none", make, "a.gif");
  const auto frames = read_frames(gif, Limits().image_pixels, "a.gif");
  for (int i = 0; i < 4; ++i) {
    const std::string still =
        converted(gif, "a.gif", "convert a.gif -coalesce PNG32:f%d.png", "f" + std::to_string(i) + ".png");
    const ImageFrame frame = frames().value();
    EXPECT_TRUE(compare_images(decode_image(still, Limits().image_pixels), frame.image, {}).identical) << i;
    EXPECT_EQ(frame.milliseconds, 50);
  }
  EXPECT_FALSE(frames());
}

TEST(Animations, ApngFramesAreComposedAsTheSpecificationSays) {
  const auto content_of = [](const Image& image, std::string_view type) {
    const std::string file = encode_image(image);
    png::ChunkReader chunks(file);
    std::string content;
    while (const auto chunk = chunks.next()) content += chunk->type == type ? chunk->content : "";
    return content;
  };
  const auto number = [](int value) { return std::string(3, '\0') + static_cast<char>(value); };
  int sequence = 0;
  const auto frame = [&](const Image& image, int x, char disposal, char blend) {
    const std::string control =
        number(sequence++) + number(image.width) + number(1) + number(x) + number(0) + number(0);
    return png::make_chunk("fcTL", control + disposal + blend) +
           png::make_chunk("fdAT", number(sequence++) + content_of(image, "IDAT"));
  };
  const Image hidden_default(2, 1, {9, 9, 9, 255});
  std::string file = std::string(png::signature) +
                     png::make_chunk("IHDR", content_of(hidden_default, "IHDR")) +
                     png::make_chunk("acTL", number(4) + number(0)) +
                     png::make_chunk("IDAT", content_of(hidden_default, "IDAT"));
  file += frame(Image(2, 1, pure_red), 0, 0, 0);
  file += frame(Image(1, 1, {0, 0, 255, 51}), 1, 2, 1);  // a fifth of blue, blended, and then undone
  file += frame(Image(1, 1, pure_blue), 0, 1, 0);        // and then cleared
  file += frame(Image(1, 1, {0, 0, 0, 0}), 1, 0, 1);
  file += png::make_chunk("IEND", "");

  const auto frames = read_frames(file, Limits().image_pixels, "a.png");
  const std::vector<std::array<Rgba8, 2>> expected{
      {pure_red, pure_red}, {pure_red, {204, 0, 51, 255}}, {pure_blue, pure_red}, {Rgba8{}, pure_red}};
  for (const std::array<Rgba8, 2>& pixels : expected)
    EXPECT_THAT(frames().value().image.pixels, ::testing::ElementsAreArray(pixels));
  EXPECT_FALSE(frames());
}

}  // namespace
}  // namespace rastr::testing
