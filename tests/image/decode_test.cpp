#include "image/decode.h"

#include <gmock/gmock.h>

#include <cstdlib>

#include "image/codecs/stb.h"
#include "image/encode.h"
#include "image/pictures.h"
#include "image/png/reader.h"
#include "platform/error.h"
#include "platform/file_bytes.h"
#include "support/paths.h"
#include "support/temp_folder.h"

namespace rastr::testing {
namespace {

using ::testing::HasSubstr;

std::string error_of(const std::string& bytes, const Limit& limit = Limits{}.texture_pixels) {
  try {
    decode_image(bytes, limit);
  } catch (const Error& error) {
    return error.what();
  }
  return "";
}

constexpr ImageFormat all_formats[] = {ImageFormat::png, ImageFormat::jpeg, ImageFormat::bmp,
                                       ImageFormat::tga, ImageFormat::webp};

// ImageMagick writes each kind of file, and says what its pixels are.
TEST(Decode, AgreesWithImageMagickOnEveryKindOfTexture) {
  const std::string holes =
      "\\( +clone -colorspace gray -threshold 30% \\) -alpha off -compose CopyOpacity -composite ";
  const std::pair<std::string, int> kinds[] = {
      {"-resize 1x1! PNG24:f", 0},
      {"PNG24:f", 0},
      {holes + "PNG32:f", 0},
      {"-interlace PNG PNG24:f", 0},
      {"-colorspace gray -define png:color-type=0 PNG:f", 0},
      {"-monochrome PNG:f", 0},
      {holes + "-colorspace gray -define png:color-type=4 PNG:f", 0},
      {holes + "-colors 30 PNG8:f", 0},
      {"-fill red -draw 'point 3,3' -transparent red -define png:color-type=2 PNG24:f", 0},
      {"-depth 16 -gamma 1.1 PNG48:f", 1},
      {"JPEG:f", 0},
      {"-sampling-factor 2x2 -interlace JPEG JPEG:f", 0},
      {"-colorspace gray JPEG:f", 0},
      {"-colorspace CMYK JPEG:f", 1},
      {"BMP3:f", 0},
      {"-orient BottomLeft -compress RLE TGA:f", 0},
      {"GIF:f", 0},
      {"PPM:f", 0},
      {"-quality 80 WEBP:f", 0},
  };
  const TempFolder folder;
  for (const auto& [recipe, tolerance] : kinds) {
    SCOPED_TRACE(recipe);
    std::string script = "cd " + folder.path() + " && convert " + crate_path + " -sample 37x23! -depth 8 ";
    script += recipe + " && convert " + (recipe.ends_with("TGA:f") ? "TGA:f -auto-orient" : "f");
    script += " -colorspace sRGB -depth 8 RGBA:expected";
    ASSERT_EQ(std::system(script.c_str()), 0);
    const Image image = decoded(folder.read("f"));
    const std::string expected = folder.read("expected");
    ASSERT_EQ(image.pixels.size() * 4, expected.size());
    int largest = 0;
    const auto* bytes = reinterpret_cast<const uint8_t*>(image.pixels.data());
    for (size_t i = 0; i < expected.size(); ++i) {
      const bool unseen = i % 4 != 3 && bytes[i | 3] == 0;
      if (!unseen) largest = std::max(largest, std::abs(bytes[i] - static_cast<uint8_t>(expected[i])));
    }
    EXPECT_LE(largest, tolerance);
  }
}

// Between them these use all five filters, with three channels and with four.
TEST(Decode, ThePngFastPathAgreesWithStb) {
  const Limit limit = Limits{}.texture_pixels;
  for (const char* name : {"crate-base", "desktop-window", "jellyfish256", "effect-2d", "nasa1"}) {
    const FileBytes file = FileBytes::read(std::string("/usr/share/glmark2/textures/") + name + ".png");
    const std::optional<Image> image = decode_plain_png(file.view(), limit);
    EXPECT_TRUE(image == decode_with_stb(file.view(), limit)) << name;
  }
}

TEST(Decode, ATruncatedFileIsAnErrorUnlessItsPixelsAreAllThere) {
  const Image image = patchwork<Rgba8>(9, 7, 1);
  for (const ImageFormat format : all_formats) {
    const std::string file = encode_image(image, {format});
    const Image whole = decoded(file);
    for (size_t size = 0; size < file.size(); ++size) {
      const std::string part = file.substr(0, size);
      EXPECT_TRUE(!error_of(part).empty() || decoded(part) == whole)
          << static_cast<int>(format) << " " << size;
    }
  }
}

TEST(Decode, ADamagedByteGivesAnImageOrAnError) {
  for (const ImageFormat format : all_formats) {
    const std::string file = encode_image(patchwork<Rgba8>(9, 7, 2), {format});
    for (size_t at = 0; at < file.size(); ++at) {
      std::string damaged = file;
      damaged[at] = static_cast<char>(~damaged[at]);
      EXPECT_TRUE(!error_of(damaged).empty() || !decoded(damaged).empty());
    }
  }
}

TEST(Decode, ChecksTheLimitAndTheFilesSizeFirst) {
  for (const ImageFormat format : all_formats) {
    const std::string file = encode_image(Image(10, 10, {}), {format});
    EXPECT_THAT(error_of(file, {99, "--raise", "pixels"}), HasSubstr("--raise"));
    EXPECT_EQ(error_of(file, {100, "--raise", "pixels"}), "");
  }
  const std::string huge_tga("\0\0\2\0\0\0\0\0\0\0\0\0\0\x40\0\x40\x20\0", 18);
  EXPECT_THAT(error_of(huge_tga), HasSubstr("too small for 16384x16384"));
  std::string huge_chunk = encode_image(Image(10, 10, {}));
  huge_chunk[huge_chunk.find("IDAT") - 4] = 0x30;
  EXPECT_THAT(error_of(huge_chunk), HasSubstr("claims more data"));
}

TEST(Decode, SaysWhenItIsNoImage) {
  EXPECT_THAT(error_of("<html>not found</html>"), HasSubstr("not a PNG, JPEG"));
  EXPECT_THAT(error_of(""), HasSubstr("empty"));
}

}  // namespace
}  // namespace rastr::testing
