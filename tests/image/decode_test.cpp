#include "image/decode.h"

#include <gmock/gmock.h>

#include <cstdlib>

#include "image/codecs/jpeg.h"
#include "image/codecs/jpeg_coefficients.h"
#include "image/codecs/stb.h"
#include "image/encode.h"
#include "image/pictures.h"
#include "image/png/reader.h"
#include "platform/error.h"
#include "platform/file_bytes.h"
#include "support/image_builders.h"
#include "support/paths.h"
#include "support/temp_folder.h"

namespace rastr::testing {
namespace {

using ::testing::ElementsAre;
using ::testing::HasSubstr;
using namespace std::string_literals;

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
      {"-sampling-factor 1x1 -quality 100 -interlace JPEG JPEG:f", 0},
      {"-colorspace gray JPEG:f", 0},
      {"-colorspace CMYK JPEG:f", 1},
      {"BMP3:f", 0},
      {"-orient BottomLeft -compress RLE TGA:f", 0},
      {"GIF:f", 0},
      {"PPM:f", 0},
      {"-depth 4 PPM:f", 0},
      {"-colorspace gray -depth 16 PGM:f", 1},
      {"-quality 80 WEBP:f", 0},
      {"-define dds:compression=dxt1 DDS:f", 1},
      {holes + "-define dds:compression=dxt5 DDS:f", 1},
      {holes + "-define dds:compression=none DDS:f", 0},
      {"-compress None -define tiff:rows-per-strip=5 TIFF:f", 0},
      {"-resize 300x200! -compress LZW -define tiff:rows-per-strip=150 TIFF:f", 0},
      {holes + "-compress RLE -interlace plane TIFF:f", 0},
      {"-compress Zip -depth 16 -define tiff:endian=msb -define tiff:tile-geometry=16x16 TIFF:f", 1},
      {"-compress Zstd TIFF64:f", 0},
      {"-compress JPEG -define tiff:rows-per-strip=16 TIFF:f", 0},
      {"-compress None -colors 13 -type palette TIFF:f", 1},
      {"-compress None -monochrome -define quantum:polarity=min-is-white TIFF:f", 0},
      {"-colorspace gray -depth 12 -compress None TIFF:f", 1},
      {"-colorspace CMYK TIFF:f", 1},
      {"-orient RightTop TIFF:f", 0},
      {"-orient LeftBottom TIFF:f", 0},
  };
  const TempFolder folder;
  for (const auto& [recipe, tolerance] : kinds) {
    SCOPED_TRACE(recipe);
    std::string script = "cd " + folder.path() + " && convert " + crate_path + " -sample 37x23! -depth 8 ";
    script += recipe + " && convert " +
              (recipe.ends_with("TGA:f")   ? "TGA:f"
               : recipe.ends_with("DDS:f") ? "DDS:f"
                                           : "f") +
              " -auto-orient";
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
    if (const std::string file = folder.read("f"); is_png(file)) {
      EXPECT_TRUE(decode_with_stb(file, 0) == image);
    } else if (is_jpeg(file)) {
      EXPECT_TRUE(read_all_rows(*jpeg_rows(file, 0, /*max_unpacked_samples=*/0)) == image);
    }
  }
}

int largest_difference(const Image& a, const Image& b) {
  if (a.width != b.width || a.height != b.height) return 256;
  int largest = 0;
  for (size_t i = 0; i < a.pixels.size(); ++i) {
    const Rgba8 p = a.pixels[i];
    const Rgba8 q = b.pixels[i];
    largest = std::max(
        {largest, std::abs(p.r - q.r), std::abs(p.g - q.g), std::abs(p.b - q.b), std::abs(p.a - q.a)});
  }
  return largest;
}

Image gradient_image(int width, int height) {
  Image image(width, height);
  for (int y = 0; y < height; ++y) {
    for (int x = 0; x < width; ++x) {
      image.at(x, y) = {static_cast<uint8_t>(40 + 2 * x), static_cast<uint8_t>(30 + 3 * y),
                        static_cast<uint8_t>(200 - x - y), 255};
    }
  }
  return image;
}

TEST(Decode, AnAvifGivesBackWhatWasEncoded) {
  const auto error_after = [](const Image& image, const std::string& options) {
    const std::string command = "avifenc --speed 10 " + options + " a.png b.avif 2>&1";
    return largest_difference(decoded(converted(encode_image(image), "a.png", command, "b.avif")), image);
  };
  Image image = gradient_image(37, 23);
  image.at(3, 4).a = 100;
  EXPECT_EQ(error_after(image, "--lossless"), 0);
  for (const std::string options :
       {"--yuv 420", "--yuv 422 --range limited --cicp 1/13/1", "--depth 10 --cicp 9/13/9"}) {
    EXPECT_LE(error_after(image, "--min 0 --max 0 --minalpha 0 --maxalpha 0 " + options), 3) << options;
  }
  EXPECT_LE(error_after(Image(5, 5, {90, 90, 90, 255}), "--min 0 --max 0 --yuv 400"), 1);
  // A quarter turn anticlockwise, and then left and right change places.
  const std::string turned = converted(
      encode_image(image), "a.png", "avifenc --speed 10 --lossless --irot 1 --imir 1 a.png b.avif", "b.avif");
  EXPECT_EQ(decoded(turned).at(22 - 4, 36 - 3), image.at(3, 4));
}

TEST(Decode, TiffOfFloatsIsLinearAndTiffOfYcbcrIsConverted) {
  const Image image = gradient_image(37, 23);
  const std::string floats =
      "convert a.png -colorspace RGB -define quantum:format=floating-point -compress Zip -define "
      "tiff:predictor=3 -depth ";
  for (const std::string& command :
       {floats + "32 b.tif", floats + "16 b.tif",
        "convert a.png -type truecolor a.tif && tiffcp -c jpeg:100 -r 16 a.tif b.tif"s}) {
    EXPECT_LE(largest_difference(decoded(converted(encode_image(image), "a.png", command, "b.tif")), image),
              4)
        << command;
  }
}

TEST(Decode, ATgaMayRunFromTheRightOrLeaveItsFourthByteUnused) {
  const auto pixels = [](char descriptor, const std::string& data) {
    return decoded("\0\0\2\0\0\0\0\0\0\0\0\0\2\0\1\0\x20"s + descriptor + data).pixels;
  };
  EXPECT_THAT(pixels(0x18, "\1\2\3\4\5\6\7\0"s), ElementsAre(Rgba8{7, 6, 5, 0}, Rgba8{3, 2, 1, 4}));
  EXPECT_THAT(pixels(0, "\1\2\3\0\5\6\7\0"s), ElementsAre(Rgba8{3, 2, 1, 255}, Rgba8{7, 6, 5, 255}));
  EXPECT_THAT(pixels(0, "\1\2\3\4\5\6\7\0"s), ElementsAre(Rgba8{3, 2, 1, 4}, Rgba8{7, 6, 5, 0}));
  EXPECT_THAT(pixels(8, "\1\2\3\0\5\6\7\0"s), ElementsAre(Rgba8{3, 2, 1, 0}, Rgba8{7, 6, 5, 0}));
}

// The mean of a box of a gradient is the value at its centre.
TEST(Decode, AReducedImageHoldsTheMeansOfBoxes) {
  for (const ImageFormat format : all_formats) {
    for (const int halvings : {1, 4}) {
      const int box = 1 << halvings;
      const Image image = decode_reduced_image(encode_image(gradient_image(64, 48), {format}), halvings,
                                               Limits{}.texture_pixels);
      ASSERT_EQ(image.width, 64 / box);
      ASSERT_EQ(image.height, 48 / box);
      EXPECT_NEAR(image.at(3, 2).r, 40 + 2 * (3.5 * box - 0.5), format == ImageFormat::jpeg ? 3 : 0.5);
      EXPECT_NEAR(image.at(3, 2).g, 30 + 3 * (2.5 * box - 0.5), format == ImageFormat::jpeg ? 3 : 0.5);
    }
  }
  Image holed(3, 1, {200, 0, 0, 255});
  holed.at(1, 0) = {0, 255, 0, 0};
  EXPECT_THAT(decode_reduced_image(encode_image(holed), 1, Limits{}.texture_pixels).pixels,
              ElementsAre(Rgba8{200, 0, 0, 128}, Rgba8{200, 0, 0, 255}));
}

// Between them these use all five filters, with three channels and with four.
TEST(Decode, ThePngFastPathAgreesWithStb) {
  for (const char* name : {"crate-base", "desktop-window", "jellyfish256", "effect-2d", "nasa1"}) {
    const FileBytes file = FileBytes::read(std::string("/usr/share/glmark2/textures/") + name + ".png");
    EXPECT_TRUE(read_all_rows(*png_rows(file.view(), 0)) == decode_with_stb(file.view(), 0)) << name;
  }
}

TEST(Decode, PackedJpegCoefficientsKeepEveryValue) {
  std::mt19937 random(1);
  PackedCoefficients packed(3, 8);
  std::vector<int16_t> expected(8 * packed.row_size());
  for (int i = 0; i < 200; ++i) {
    const size_t first = random() % 7;
    const bool writes = i % 3 != 0;
    int16_t* const rows = packed.open_rows(first, 2, writes);
    int16_t* const kept = &expected[first * packed.row_size()];
    ASSERT_TRUE(std::equal(rows, rows + 2 * packed.row_size(), kept)) << i;
    for (int k = 0; writes && k < 5; ++k) {
      const size_t at = random() % (2 * packed.row_size());
      rows[at] = kept[at] = static_cast<int16_t>(static_cast<int16_t>(random()) >> random() % 16);
    }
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
    EXPECT_THAT(error_of(file, {99, "--raise", "pixels", ErrorKind::image_pixels}), HasSubstr("--raise"));
    EXPECT_EQ(error_of(file, {100, "--raise", "pixels", ErrorKind::image_pixels}), "");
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
