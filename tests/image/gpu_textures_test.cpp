// Blocks are assembled by hand, and their texels follow from the Khronos Data Format Specification.

#include <gmock/gmock.h>

#include <algorithm>

#include "image/encoded_image.h"
#include "image/pictures.h"
#include "platform/error.h"
#include "support/image_builders.h"

namespace rastr::testing {
namespace {

using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::ThrowsMessage;

// As 0xRRGGBBAA.
std::vector<uint32_t> texels_of(const std::string& file, size_t count = 4, int halvings = 0) {
  const Image image = decode_reduced_image(file, halvings, Limits{}.texture_pixels);
  std::vector<uint32_t> texels;
  for (const Rgba8 texel : image.pixels)
    texels.push_back(uint32_t{texel.r} << 24 | texel.g << 16 | texel.b << 8 | texel.a);
  texels.resize(count);
  return texels;
}

// The first row has the indices 0, 1, 2 and 3.
std::string s3tc_block(uint16_t first, uint16_t second) {
  return BitPacker().add(first, 16).add(second, 16).add(0xe4, 8).bytes(8);
}

// The first row has the indices 0, 1, 2 and 7.
std::string rgtc_block(uint8_t first, uint8_t second) {
  return BitPacker().add(first, 8).add(second, 8).add(07210, 12).bytes(8);
}

std::string solid_uastc_block(uint32_t abgr) {
  return BitPacker().add(0x17, 5).add(abgr, 32).bytes(16);
}

TEST(Dds, S3tcHasFourColoursOrThreeAndAHole) {
  EXPECT_THAT(texels_of(dds_file({.four_cc = "DXT1"}, s3tc_block(0xf800, 0x001f))),
              ElementsAre(0xff0000ff, 0x0000ffff, 0xaa0055ff, 0x5500aaff));
  EXPECT_THAT(texels_of(dds_file({.four_cc = "DXT1"}, s3tc_block(0, 0x8000))),
              ElementsAre(0xff, 0x840000ff, 0x420000ff, 0));
  EXPECT_THAT(
      texels_of(dds_file({.four_cc = "DXT3"}, BitPacker().add(0xf810, 16).bytes(8) + s3tc_block(0, 0xf800))),
      ElementsAre(0, 0xff000011, 0x55000088, 0xaa0000ff));
  EXPECT_THAT(texels_of(dds_file({.dxgi_format = 78}, rgtc_block(0x70, 0) + s3tc_block(0, 0))),
              ElementsAre(0x70, 0, 0x60, 0x10));
}

TEST(Dds, OneChannelIsGreyAndTwoAreANormalMap) {
  EXPECT_THAT(texels_of(dds_file({.four_cc = "ATI1"}, rgtc_block(0, 0x50))),
              ElementsAre(0xff, 0x505050ff, 0x101010ff, 0xffffffff));
  EXPECT_THAT(texels_of(dds_file({.four_cc = "BC4S"}, rgtc_block(127, 0x80)), 2),
              ElementsAre(0xffffffff, 0xff));
  // The normals (0, 0, 1) and (0.6, 0, 0.8).
  EXPECT_THAT(texels_of(dds_file({.four_cc = "ATI2"}, rgtc_block(128, 204) + rgtc_block(128, 128)), 2),
              ElementsAre(0x8080ffff, 0xcc80e5ff));
}

TEST(Dds, Bc7InterpolatesAndPartitions) {
  // Mode 6, from (0, 0, 0, 254) to (255, 1, 1, 255), at the weights 0, 64, 34 and 4.
  BitPacker one;
  one.add(64, 7).add(0, 7).add(127, 7).add(0, 28).add(127, 7).add(127, 7).add(2, 2).add(0, 3).add(0x18f, 12);
  EXPECT_THAT(texels_of(dds_file({.dxgi_format = 98}, one.bytes(16))),
              ElementsAre(0xfe, 0xff0101ff, 0x870101ff, 0x100000fe));
  // Mode 2 with partition 0, whose third row is the subsets 0, 2, 2 and 1. They are red, green and blue.
  BitPacker three;
  three.add(4, 3).add(0, 6).add(1023, 30).add(1023 << 10, 30).add(1023 << 20, 30);
  const std::vector<uint32_t> texels = texels_of(dds_file({.dxgi_format = 98}, three.bytes(16)), 12);
  EXPECT_THAT(std::vector(texels.begin() + 8, texels.end()),
              ElementsAre(0xff0000ff, 0x0000ffff, 0x0000ffff, 0x00ff00ff));
}

TEST(Dds, MasksPlaceTheChannels) {
  const auto texel = [](uint32_t flags, uint32_t bits, const std::vector<uint32_t>& masks, uint32_t value) {
    return texels_of(dds_file({1, 1, "", 0, flags, bits, masks}, BitPacker().add(value, 32).bytes()), 1)[0];
  };
  EXPECT_EQ(texel(0x41, 32, {0xff0000, 0xff00, 0xff, 0xff000000}, 0x44112233), 0x11223344U);
  EXPECT_EQ(texel(0x40, 32, {0xff, 0xff00, 0xff0000, 0xff000000}, 0x00332211), 0x112233ffU);
  EXPECT_EQ(texel(0x41, 16, {0xf00, 0xf0, 0xf, 0xf000}, 0x4123), 0x11223344U);
  EXPECT_EQ(texel(0x20001, 16, {0xff, 0, 0, 0xff00}, 0x4411), 0x11111144U);
}

TEST(GpuTextures, AReducedImageComesFromTheFilesOwnLevel) {
  const std::string red = s3tc_block(0xf800, 0).substr(0, 4) + std::string(4, '\0');
  const std::string blue = s3tc_block(0x001f, 0).substr(0, 4) + std::string(4, '\0');
  for (const std::string& file : {dds_file({.four_cc = "DXT1", .levels = 2}, red + blue),
                                  ktx2_file({.vulkan_format = 134}, {red, blue})}) {
    EXPECT_THAT(texels_of(file, 1), ElementsAre(0xff0000ff));
    EXPECT_THAT(texels_of(file, 5, 1), ElementsAre(0xffff, 0xffff, 0xffff, 0xffff, 0));
    EXPECT_THAT(texels_of(file, 2, 2), ElementsAre(0xffff, 0));
  }
}

TEST(GpuTextures, TheHeaderGivesTheSizeOfAReducedImage) {
  // The files hold 23x11 and 11x5 texels. Smaller sizes are made from the second, and round up.
  const std::vector<std::string> levels{std::string(size_t{23} * 11 * 4, 'a'),
                                        std::string(size_t{11} * 5 * 4, 'b')};
  const std::vector<std::pair<int, int>> sizes{{23, 11}, {11, 5}, {6, 3}, {3, 2}, {2, 1}, {1, 1}};
  for (const std::string& file :
       {dds_file({.width = 23, .height = 11, .dxgi_format = 28, .levels = 2}, levels[0] + levels[1]),
        ktx2_file({.width = 23, .height = 11, .vulkan_format = 43}, levels)}) {
    for (int halvings = 0; halvings < 6; ++halvings) {
      const EncodedImage encoded(FileBytes(file), halvings, Limits{}.texture_pixels);
      const Image image = encoded.decode();
      EXPECT_EQ(std::pair(encoded.width(), encoded.height()), sizes[halvings]);
      EXPECT_EQ(std::pair(image.width, image.height), sizes[halvings]);
    }
  }
}

TEST(Ktx2, Etc1sIsABaseColourPlusAModifier) {
  // (20, 10, 5) and (21, 12, 8) widened to 8 bits, and ETC1's tables 1 and 3.
  constexpr int bases[2][3] = {{165, 82, 41}, {173, 99, 66}};
  constexpr int modifiers[2][4] = {{-17, -5, 5, 17}, {-42, -13, 13, 42}};
  for (const bool alpha : {false, true}) {
    const Image image = decoded(etc1s_file(alpha));
    ASSERT_EQ(image.pixels.size(), 64U);
    for (int i = 0; i < 64; ++i) {
      const int x = i % 8;
      const int y = i / 8;
      const int endpoint = x / 4 == y / 4 ? 0 : 1;
      const auto channel = [&](int c) {
        return static_cast<uint8_t>(bases[endpoint][c] + modifiers[endpoint][(y < 4 ? x : y) % 4]);
      };
      EXPECT_EQ(image.at(x, y),
                (Rgba8{channel(0), channel(1), channel(2), alpha ? channel(1) : uint8_t{255}}))
          << i;
    }
  }
}

TEST(Ktx2, UastcModes) {
  const auto first_row = [](const BitPacker& block) { return texels_of(ktx2_file({}, {block.bytes(16)})); };
  // Mode 1: red runs from 0 to 255, at the weights 0, 21, 43 and 64.
  EXPECT_THAT(first_row(BitPacker().add(0x35, 21).add(0x20201010ff00, 48).add(0, 1).add(0x39, 6)),
              ElementsAre(0x001020ff, 0x541020ff, 0xab1020ff, 0xff1020ff));
  // Mode 17: luminance and alpha have a plane of weights each.
  EXPECT_THAT(first_row(BitPacker().add(0x25, 29).add(0xff00ff00, 32).add(0, 2).add(0xfc3, 12)),
              ElementsAre(0, 0xffffff00, 0xff, 0xffffffff));
  // Mode 7, pattern 1 (0010): quint 4 over the bits 2 gives 58, and quint 1 over the bits 1 gives 249.
  EXPECT_THAT(first_row(BitPacker().add(0x07, 20).add(1, 5).add(4, 14).add(1, 14).add(2, 18).add(1, 18)),
              ElementsAre(0x3a0000ff, 0x3a0000ff, 0xf90000ff, 0x3a0000ff));
  // Mode 10: trit 2 over the bits 5 gives 212.
  EXPECT_THAT(first_row(BitPacker().add(0x02, 20).add(2, 13).add(5, 24).add(1, 8)),
              ::testing::Each(0xd40000ff));
  // The reserved mode gives the error colour.
  EXPECT_THAT(first_row(BitPacker().add(0x45, 7)), ::testing::Each(0xff00ffff));
}

TEST(Ktx2, TheDescriptorSaysWhatTheChannelsHold) {
  const auto texel = [](uint8_t channels) {
    return texels_of(ktx2_file({.sample_channels = {channels}}, {solid_uastc_block(0x80cccccc)}), 1)[0];
  };
  EXPECT_EQ(texel(3), 0xcccccc80U);  // RGBA
  EXPECT_EQ(texel(0), 0xccccccffU);  // RGB
  EXPECT_EQ(texel(5), 0xcc80e5ffU);  // RRRG
}

TEST(Ktx2, SupercompressionOrientationAndSwizzle) {
  const std::string texels = BitPacker().add(0x0807060504030201, 64).add(0x100f0e0d0c0b0a09, 64).bytes();
  Ktx2Spec spec{.width = 2, .height = 2, .vulkan_format = 43, .color_model = 1};
  for (const uint32_t scheme : {0, 2, 3}) {
    spec.supercompression = scheme;
    EXPECT_THAT(texels_of(ktx2_file(spec, {texels})),
                ElementsAre(0x01020304, 0x05060708, 0x090a0b0c, 0x0d0e0f10));
  }
  spec.metadata = {{"KTXorientation", "ru"}, {"KTXswizzle", "b0r1"}};
  EXPECT_THAT(texels_of(ktx2_file(spec, {texels})),
              ElementsAre(0x0b0009ff, 0x0f000dff, 0x030001ff, 0x070005ff));
}

TEST(Ktx2, AZlibStreamsChecksumIsChecked) {
  std::string file = ktx2_file({.vulkan_format = 43, .supercompression = 3}, {std::string(64, 'a')});
  EXPECT_THAT(texels_of(file, 1), ElementsAre(0x61616161));
  file.back() ^= 1;
  EXPECT_THAT([&] { decoded(file); }, ThrowsMessage<Error>(HasSubstr("KTX2 image is damaged")));
}

TEST(GpuTextures, NameWhatIsNotReadOrNotThere) {
  EXPECT_THAT([] { decoded(dds_file({.dxgi_format = 95}, std::string(16, 'a'))); },
              ThrowsMessage<Error>(HasSubstr("BC6H")));
  EXPECT_THAT([] { decoded(ktx2_file({.vulkan_format = 157}, {"a"})); },
              ThrowsMessage<Error>(HasSubstr("Vulkan format 157")));
  EXPECT_THAT(
      [] {
        decoded(dds_file({9000, 9000, "DXT1"}, "a"));
      },
      ThrowsMessage<Error>(HasSubstr("too small for 9000x9000")));
}

}  // namespace
}  // namespace rastr::testing
