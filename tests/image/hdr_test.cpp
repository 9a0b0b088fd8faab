#include "image/decode.h"

#include <gmock/gmock.h>

#include <cmath>
#include <limits>

#include "image/encode.h"
#include "image/pictures.h"
#include "platform/error.h"
#include "support/image_builders.h"

namespace rastr::testing {
namespace {

using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::ThrowsMessage;
using namespace std::string_literals;

std::vector<float> reds_of(const std::string& file) {
  std::vector<float> reds;
  for (const Vec3& pixel : decode_hdr_image(file, {}).pixels) reds.push_back(pixel.r);
  return reds;
}

TEST(Radiance, AValueIsItsMantissaTimesAPowerOfTwo) {
  const Raster<Vec3> image =
      decode_hdr_image("#?RGBE\nFORMAT=32-bit_rle_rgbe\n\n-Y 1 +X 2\n\x80\x40\x20\x81\xc0\0\0\x8a"s, {});
  EXPECT_THAT(image.pixels, ElementsAre(Vec3(1, 0.5, 0.25), Vec3(768, 0, 0)));
}

TEST(Radiance, BothKindsOfRun) {
  EXPECT_THAT(reds_of("#?RADIANCE\n\n-Y 1 +X 8\n\2\2\0\10\x86\5\2\6\7\x88\0\x88\0\x88\x88"s),
              ElementsAre(5, 5, 5, 5, 5, 5, 6, 7));
  EXPECT_THAT(reds_of("#?RADIANCE\n\n-Y 1 +X 4\n\5\0\0\x88\1\1\1\2\6\0\0\x88"s), ElementsAre(5, 5, 5, 6));
}

TEST(Radiance, TheSizeLineGivesTheOrientation) {
  const auto reds = [](const std::string& line) {
    return reds_of("#?RADIANCE\n\n" + line + "\n\1\0\0\x88\2\0\0\x88\3\0\0\x88\4\0\0\x88"s);
  };
  EXPECT_THAT(reds("-Y 2 +X 2"), ElementsAre(1, 2, 3, 4));
  EXPECT_THAT(reds("+Y 2 +X 2"), ElementsAre(3, 4, 1, 2));
  EXPECT_THAT(reds("-Y 2 -X 2"), ElementsAre(2, 1, 4, 3));
  EXPECT_THAT(reds("+X 2 +Y 2"), ElementsAre(2, 4, 1, 3));
}

// OpenEXR's own tools compress the file, in tiles and in scan lines, and then decompress it to say what it
// holds.
TEST(Exr, AgreesWithOpenExrOnEveryCompression) {
  constexpr int width = 203;
  constexpr int height = 77;
  for (const bool half : {true, false}) {
    std::mt19937 random(1);
    std::map<std::string, std::vector<float>> channels;
    for (const std::string name : {"A", "B", "G", "R", "Z"}) {
      for (int i = 0; i < width * height; ++i) {
        // Smooth, flat and noisy stretches. The floats' low bits take PIZ past 14 bits.
        const float smooth = static_cast<float>((i % width + i / width * (name[0] % 5)) % 1024) / 128;
        const float noise =
            half ? static_cast<float>(random() % 64) / 16 : static_cast<float>(random() % 1000000) / 3e5F;
        channels[name].push_back(name == "A"      ? static_cast<float>(1 + i / 50 % 2) / 2
                                 : i % width < 20 ? 0.5F
                                 : i % width < 70 ? smooth
                                                  : noise);
      }
    }
    const std::string plain = exr_file(width, height, channels, half);
    const std::vector<float> reds = reds_of(plain);
    for (size_t i = 0; i < reds.size(); ++i) ASSERT_EQ(reds[i], channels["R"][i] / channels["A"][i]);

    for (const std::string scheme : {"rle", "zip", "piz", "pxr24", "b44", "b44a", "dwaa", "dwab"}) {
      for (const std::string& command : {"exrmaketiled -t 190 70 -m -z " + scheme + " a.exr b.exr",
                                         "exrmultiview -z " + scheme + " left a.exr right a.exr b.exr"}) {
        SCOPED_TRACE(command);
        const std::string file = converted(plain, "a.exr", command, "b.exr");
        const Raster<Vec3> image = decode_hdr_image(file, {});
        const Raster<Vec3> expected =
            decode_hdr_image(converted(file, "b.exr", "exrmaketiled -z none b.exr c.exr", "c.exr"), {});
        ASSERT_EQ(image.pixels.size(), reds.size());
        float worst = 0;
        for (size_t i = 0; i < 3 * reds.size(); ++i) {
          const float right = expected.pixels[i / 3][static_cast<int>(i % 3)];
          worst = std::max(worst,
                           std::abs(image.pixels[i / 3][static_cast<int>(i % 3)] - right) / (right + 0.01F));
        }
        // DWA rounds to a half before a steep curve, so the inverse DCT's last bit can show.
        EXPECT_LE(worst, scheme.starts_with("dwa") ? 0.01F : 0);
      }
    }
  }
}

TEST(Exr, FindsTheColourAmongLayersAndParts) {
  EXPECT_THAT(decode_hdr_image(exr_file(1, 1, {{"Y", {3}}}, true), {}).pixels, ElementsAre(Vec3(3)));
  const std::string layers = exr_file(
      1, 1, {{"V.AO.G", {9}}, {"V.Combined.B", {3}}, {"V.Combined.G", {2}}, {"V.Combined.R", {1}}}, true);
  EXPECT_THAT(decode_hdr_image(layers, {}).pixels, ElementsAre(Vec3(1, 2, 3)));
  const std::string parts = converted(exr_file(2, 1, {{"Y", {3, 4}}}, true), "a.exr",
                                      "exrmultipart -combine -i a.exr::one a.exr::two -o b.exr", "b.exr");
  EXPECT_THAT(reds_of(parts), ElementsAre(3, 4));
}

// The channel list has "Diffuse.R" before "R", but DWA stores the unnamed layer first.
TEST(Exr, DwaFindsTheColourBesideOtherLayers) {
  std::map<std::string, std::vector<float>> channels;
  for (const std::string name : {"R", "G", "B"}) {
    channels[name].assign(size_t{32} * 32, 0.5F);
    channels["Diffuse." + name].assign(size_t{32} * 32, 4);
  }
  const std::string file =
      converted(exr_file(32, 32, channels, true), "a.exr", "exrmaketiled -z dwaa a.exr b.exr", "b.exr");
  EXPECT_THAT(reds_of(file), ::testing::Each(::testing::FloatNear(0.5F, 0.01F)));
}

TEST(Exr, ATextureIsEncodedAsSrgb) {
  const std::string file = exr_file(2, 1, {{"Y", {0.5F, 7}}}, true);
  EXPECT_THAT(decoded(file).pixels, ElementsAre(Rgba8{188, 188, 188, 255}, Rgba8{255, 255, 255, 255}));
  EXPECT_TRUE(read_image_info(file).linear);
}

TEST(HdrImage, EveryValueIsFiniteAndNotNegative) {
  constexpr float infinity = std::numeric_limits<float>::infinity();
  EXPECT_THAT(reds_of(exr_file(4, 1, {{"Y", {std::nanf(""), -2, infinity, -infinity}}}, false)),
              ElementsAre(0, 0, largest_hdr_value, 0));
}

TEST(HdrImage, AnOrdinaryImageIsDecodedFromSrgb) {
  EXPECT_THAT(reds_of(encode_image(Image(1, 1, {128, 0, 0, 255}))),
              ElementsAre(::testing::FloatNear(0.21586F, 1e-5F)));
}

TEST(HdrImage, AHugeOrCutOffFileIsAnError) {
  EXPECT_THAT([] { reds_of("#?RADIANCE\n\n-Y 99999 +X 99999\n"); },
              ThrowsMessage<Error>(HasSubstr("--max-texture-pixels")));
  EXPECT_THAT([] { reds_of("#?RADIANCE\n\n-Y 9999 +X 9999\nabcd"); },
              ThrowsMessage<Error>(HasSubstr("cut short")));
  EXPECT_THAT([] { reds_of("#?RADIANCE\n\n512 1024\n"); }, ThrowsMessage<Error>(HasSubstr("size line")));
}

}  // namespace
}  // namespace rastr::testing
