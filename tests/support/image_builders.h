#pragma once

// Writers of small image files, in the formats that rastr only reads.

#include <cstdint>
#include <map>
#include <string>
#include <string_view>
#include <vector>

#include "image/image.h"
#include "math/vectors.h"
#include "support/sample_files.h"

namespace rastr::testing {

// Packs fields from each byte's least significant bit.
class BitPacker {
 public:
  BitPacker& add(uint64_t value, int count);
  // A Huffman code, which starts from its most significant bit.
  BitPacker& add_code(uint32_t code, int count);
  // Padded with zeros to at least `size` bytes.
  std::string bytes(size_t size = 0) const;

 private:
  std::vector<bool> bits_;
};

struct DdsSpec {
  uint32_t width = 4;
  uint32_t height = 4;
  std::string four_cc{};     // or
  uint32_t dxgi_format = 0;  // or
  uint32_t flags = 0x40;
  uint32_t bits = 0;
  std::vector<uint32_t> masks{0, 0, 0, 0};
  uint32_t levels = 1;
};

std::string dds_file(const DdsSpec& spec, const std::string& data);

struct Ktx2Spec {
  uint32_t width = 4;
  uint32_t height = 4;
  uint32_t vulkan_format = 0;
  uint8_t color_model = 166;                // UASTC
  std::vector<uint8_t> sample_channels{3};  // RGBA
  uint32_t supercompression = 0;            // Zstandard and zlib are applied here
  std::map<std::string, std::string> metadata{};
  std::string global_data{};
};

std::string ktx2_file(const Ktx2Spec& spec, const std::vector<std::string>& levels);

// 8x8 ETC1S texels. The top left and bottom right blocks have the 5-bit colour (20, 10, 5) and intensity
// table 1, and the other two (21, 12, 8) and table 3. A texel's selector is its x in the top blocks, and its
// y in the bottom ones. With `alpha`, the same slice also serves as the second.
std::string etc1s_file(bool alpha);

// Uncompressed scan lines of halves or floats. Values must be exact in the type.
std::string exr_file(int width, int height, const std::map<std::string, std::vector<float>>& channels,
                     bool half);

// Runs a shell command in a new folder that holds `input` as the file `name`, and returns the file `result`.
std::string converted(const std::string& input, const std::string& name, const std::string& command,
                      const std::string& result);

// Small valid files that between them reach most of each decoder.
std::vector<SampleFile> sample_images();

}  // namespace rastr::testing
