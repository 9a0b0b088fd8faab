#pragma once

// The textures that the recorded commands use. The recorded pictures depend on every texel, so nothing here
// may change.

#include <random>
#include <string>
#include <vector>

#include "image/encode.h"
#include "support/image_builders.h"
#include "support/temp_folder.h"

namespace rastr::testing {

// Two gradients and a checkerboard. With `holes`, some squares are transparent.
inline Image chequered(int width, int height, int square, bool holes = false) {
  Image image(width, height);
  for (int y = 0; y < height; ++y) {
    for (int x = 0; x < width; ++x) {
      const bool hole = holes && x / square % 3 == 1 && y / square % 2 == 1;
      image.at(x, y) = {static_cast<uint8_t>(x * 255 / width), static_cast<uint8_t>(y * 255 / height),
                        static_cast<uint8_t>((x / square + y / square) % 2 * 255),
                        static_cast<uint8_t>(hole ? 0 : 255)};
    }
  }
  return image;
}

// The first `count` mipmap levels of a 301x203 image, as random blocks. The levels are unrelated, so a
// picture shows which was read.
inline std::vector<std::string> random_levels(int count, int block_side, int block_bytes) {
  std::minstd_rand random(1);  // the standard fixes its sequence
  std::vector<std::string> levels;
  for (int level = 0; level < count; ++level) {
    const auto blocks = [&](int side) { return ((side >> level) + block_side - 1) / block_side; };
    std::string& bytes = levels.emplace_back(blocks(301) * blocks(203) * block_bytes, '\0');
    for (char& byte : bytes) byte = static_cast<char>(random() >> 8);
  }
  return levels;
}

inline void write_images(const TempFolder& folder) {
  folder.write("images/large.png", encode_image(chequered(640, 512, 40)));
  folder.write("images/holes.png", encode_image(chequered(640, 512, 40, true)));
  folder.write("images/odd.png", encode_image(chequered(301, 203, 25)));
  folder.write("images/sprite.png", encode_image(chequered(8, 8, 1, true)));
  folder.write("images/odd.tga", encode_image(chequered(301, 203, 25), {ImageFormat::tga}));

  const auto dds = [&](const std::string& name, DdsSpec spec, int block_side, int block_bytes) {
    spec.width = 301;
    spec.height = 203;
    std::string data;
    for (const std::string& level : random_levels(static_cast<int>(spec.levels), block_side, block_bytes))
      data += level;
    folder.write("images/" + name, dds_file(spec, data));
  };
  dds("bc1.dds", {.four_cc = "DXT1", .levels = 5}, 4, 8);
  dds("bc3.dds", {.four_cc = "DXT5", .levels = 2}, 4, 16);
  dds("bc7.dds", {.dxgi_format = 98}, 4, 16);
  dds("masks.dds", {.bits = 16, .masks = {0xf800, 0x7e0, 0x1f, 0}, .levels = 5}, 1, 2);
  folder.write("images/uastc.ktx2", ktx2_file({.width = 301, .height = 203}, random_levels(5, 4, 16)));
  folder.write("images/rgb.ktx2",
               ktx2_file({.width = 301, .height = 203, .vulkan_format = 29, .supercompression = 3},
                         random_levels(2, 1, 3)));
  folder.write("images/etc1s.ktx2", etc1s_file(false));

  std::vector<float> ramp;
  std::string rgbe = "#?RADIANCE\n\n-Y 16 +X 32\n";
  for (int i = 0; i < 32 * 16; ++i) {
    ramp.push_back(static_cast<float>(i % 32) / 16);
    rgbe += {static_cast<char>(128 + i % 32 * 4), '\x90', static_cast<char>(255 - i / 32 * 12),
             static_cast<char>(i == 135 ? 135 : 128)};
  }
  folder.write("images/sky.hdr", rgbe);
  folder.write("images/sky.exr",
               exr_file(32, 16, {{"B", {ramp.rbegin(), ramp.rend()}}, {"G", ramp}, {"R", ramp}}, true));
}

}  // namespace rastr::testing
