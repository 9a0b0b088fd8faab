#include <gmock/gmock.h>

#include "image/decode.h"
#include "image/encode.h"
#include "platform/error.h"
#include "support/gltf_builder.h"
#include "support/image_builders.h"

namespace rastr::testing {
namespace {

using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::ThrowsMessage;

Image decode_odd_file(const std::string& bytes) {
  return decode_image(bytes, Limits().texture_pixels);
}

// One uncompressed pixel, with these further fields of 16-bit numbers.
std::string tiff_of_one_pixel(const std::string& pixel, std::map<uint16_t, std::vector<uint16_t>> fields) {
  fields.insert({{256, {1}}, {257, {1}}, {273, {8}}});
  std::string data = pixel + std::string(8 - pixel.size(), '\0');
  std::string directory = bytes_of<uint16_t>({static_cast<uint16_t>(fields.size())});
  for (auto [tag, values] : fields) {
    directory += bytes_of<uint16_t>({tag, 3, static_cast<uint16_t>(values.size()), 0});
    if (values.size() > 2) {
      const auto offset = static_cast<uint16_t>(8 + data.size());
      data += bytes_of(values);
      values = {offset};
    }
    values.resize(2);
    directory += bytes_of(values);
  }
  return "II" + bytes_of<uint16_t>({42, static_cast<uint16_t>(8 + data.size()), 0}) + data + directory +
         std::string(4, '\0');
}

TEST(OddImage, ATiffPaletteMayHoldBytes) {
  const auto with_palette = [](const std::vector<uint16_t>& palette) {
    return decode_odd_file(tiff_of_one_pixel("\x80", {{258, {1}}, {262, {3}}, {320, palette}})).pixels;
  };
  EXPECT_THAT(with_palette({0, 255, 0, 51, 0, 0}), ElementsAre(Rgba8{255, 51, 0, 255}));
  EXPECT_THAT(with_palette({0, 65535, 0, 51 * 257, 0, 0}), ElementsAre(Rgba8{255, 51, 0, 255}));
}

TEST(OddImage, ATiffWithSamplesOfDifferentSizesIsRefused) {
  const std::string file = tiff_of_one_pixel("ab", {{258, {5, 6, 5}}, {262, {2}}, {277, {3}}});
  EXPECT_THAT([&] { decode_odd_file(file); }, ThrowsMessage<Error>(HasSubstr("different sizes")));
}

TEST(OddImage, APsdLosesItsWhiteMatteOnlyIfItHasOne) {
  using namespace std::string_literals;
  const auto pixel_of = [](const std::string& planes) {
    const std::string header = "8BPS\0\1\0\0\0\0\0\0\0\4\0\0\0\1\0\0\0\1\0\x08\0\3"s;
    return decode_odd_file(header + std::string(14, '\0') + planes).pixels;
  };
  // Red at an alpha of a fifth: over white, and then as it is.
  EXPECT_THAT(pixel_of("\xff\xcc\xcc\x33"), ElementsAre(Rgba8{255, 0, 0, 51}));
  EXPECT_THAT(pixel_of("\xff\x10\x20\x33"), ElementsAre(Rgba8{255, 16, 32, 51}));
}

TEST(OddImage, APsdGivesBackWhatWasEncoded) {
  Image image(9, 5, {200, 90, 30, 255});
  image.at(3, 2) = {1, 2, 3, 255};
  for (const std::string options : {"-compress None", "-compress RLE", "-compress RLE -depth 16"}) {
    const std::string command = "convert a.png -type truecolor " + options + " b.psd";
    EXPECT_TRUE(decode_odd_file(converted(encode_image(image), "a.png", command, "b.psd")) == image)
        << options;
  }
  const Image grey(4, 4, {70, 70, 70, 255});
  const std::string command = "convert a.png -type grayscale b.psd";
  EXPECT_TRUE(decode_odd_file(converted(encode_image(grey), "a.png", command, "b.psd")) == grey);
}

TEST(OddImage, ADamagedAvifPrintsNothing) {
  std::string file = converted(encode_image(Image(16, 16, {200, 90, 30, 255})), "a.png",
                               "avifenc --speed 10 a.png b.avif", "b.avif");
  const size_t data = file.find("mdat") + 4;
  file.replace(data, std::string::npos, file.size() - data, '\x6a');
  ::testing::internal::CaptureStderr();
  EXPECT_THROW(decode_odd_file(file), Error);
  EXPECT_EQ(::testing::internal::GetCapturedStderr(), "");
}

}  // namespace

}  // namespace rastr::testing
