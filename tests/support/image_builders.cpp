#include "support/image_builders.h"

#include <zlib.h>
#include <zstd.h>

#include <bit>
#include <cstdlib>
#include <random>
#include <stdexcept>

#include "image/encode.h"
#include "support/gltf_builder.h"
#include "support/temp_folder.h"

namespace rastr::testing {
namespace {

std::string words32(const std::vector<size_t>& values) {
  return bytes_of(std::vector<uint32_t>(values.begin(), values.end()));
}

std::string supercompressed(const std::string& data, uint32_t scheme) {
  if (scheme < 2) return data;
  std::string out(2 * data.size() + 100, '\0');
  uLongf size = out.size();
  if (scheme == 2) {
    size = ZSTD_compress(out.data(), out.size(), data.data(), data.size(), 3);
  } else {
    compress(reinterpret_cast<Bytef*>(out.data()), &size, reinterpret_cast<const Bytef*>(data.data()),
             data.size());
  }
  return out.substr(0, size);
}

// A BasisLZ Huffman table in which each of 2^width symbols is its own code. The code for the lengths has one
// symbol, `width`, of one bit.
void add_plain_table(BitPacker& bits, int width) {
  bits.add(uint64_t{1} << width, 14).add(21, 5);
  for (const int symbol : {17, 18, 19, 20, 0, 8, 7, 9, 6, 10, 5, 11, 4, 12, 3, 13, 2, 14, 1, 15, 16})
    bits.add(symbol == width ? 1 : 0, 3);
  for (int i = 0; i < 1 << width; ++i) bits.add(0, 1);
}

uint16_t exact_half(float value) {
  const auto bits = std::bit_cast<uint32_t>(value * 0x1p-112F);
  return (bits >> 16 & 0x8000) | (bits >> 13 & 0x7fff);
}

std::string seeded_noise(size_t size) {
  std::mt19937 random(size);
  std::string bytes(size, '\0');
  for (char& byte : bytes) byte = static_cast<char>(random());
  return bytes;
}

}  // namespace

BitPacker& BitPacker::add(uint64_t value, int count) {
  for (int i = 0; i < count; ++i) bits_.push_back((value >> i & 1) != 0);
  return *this;
}

BitPacker& BitPacker::add_code(uint32_t code, int count) {
  for (int i = count - 1; i >= 0; --i) add(code >> i, 1);
  return *this;
}

std::string BitPacker::bytes(size_t size) const {
  std::string packed(std::max(size, (bits_.size() + 7) / 8), '\0');
  for (size_t i = 0; i < bits_.size(); ++i)
    packed[i / 8] = static_cast<char>(packed[i / 8] | (bits_[i] ? 1 << i % 8 : 0));
  return packed;
}

std::string dds_file(const DdsSpec& spec, const std::string& data) {
  const std::string code = spec.dxgi_format != 0 ? "DX10" : spec.four_cc;
  return "DDS " + words32({124, 0x21007, spec.height, spec.width, 0, 0, spec.levels}) +
         std::string(44, '\0') + words32({32, code.empty() ? spec.flags : 4}) +
         (code.empty() ? words32({0}) : code) + words32({spec.bits}) + bytes_of(spec.masks) +
         words32({0x1000, 0, 0, 0, 0}) +
         (spec.dxgi_format != 0 ? words32({spec.dxgi_format, 3, 0, 1, 0}) : "") + data;
}

std::string ktx2_file(const Ktx2Spec& spec, const std::vector<std::string>& levels) {
  const size_t block_size = 24 + 16 * spec.sample_channels.size();
  std::string descriptor =
      words32({4 + block_size, 0, block_size << 16 | 2, spec.color_model | 0x20100U, 0, 0, 0});
  for (const size_t channel : spec.sample_channels) descriptor += words32({channel << 24, 0, 0, 0});
  std::string metadata;
  for (const auto& [key, value] : spec.metadata) {
    metadata.append(words32({key.size() + value.size() + 2})).append(key).append(1, '\0').append(value);
    metadata.append(4 - metadata.size() % 4, '\0');
  }
  const size_t start = 80 + 24 * levels.size();
  std::string file =
      "\xabKTX 20\xbb\r\n\x1a\n" +
      words32({spec.vulkan_format, 1, spec.width, spec.height, 0, 0, 1, levels.size(), spec.supercompression,
               start, descriptor.size(), start + descriptor.size(), metadata.size()}) +
      bytes_of<uint64_t>({start + descriptor.size() + metadata.size(), spec.global_data.size()});
  std::string body = descriptor + metadata + spec.global_data;
  for (const std::string& level : levels) {
    const std::string stored = supercompressed(level, spec.supercompression);
    file += bytes_of<uint64_t>({start + body.size(), stored.size(), level.size()});
    body += stored;
  }
  return file + body;
}

std::string etc1s_file(bool alpha) {
  BitPacker endpoints;
  for (const int width : {5, 5, 5, 3}) add_plain_table(endpoints, width);
  endpoints.add(0, 1);  // not grey
  // Differences modulo 8 and 32, from intensity 0 and the colour (16, 16, 16).
  endpoints.add_code(1, 3).add_code(4, 5).add_code(26, 5).add_code(21, 5);
  endpoints.add_code(2, 3).add_code(1, 5).add_code(2, 5).add_code(3, 5);
  const std::string selectors = BitPacker().add(4, 3).add(0xe4e4e4e4, 32).add(0xffaa5500, 32).bytes();
  BitPacker tables;
  for (const int width : {8, 1, 3, 1}) add_plain_table(tables, width);
  tables.add(2, 13);  // the size of the selector history

  BitPacker blocks;
  blocks.add_code(3 | 3 << 2 | 0 << 4 | 2 << 6, 8);  // two differences, as the last block, and as above left
  blocks.add_code(0, 1).add_code(0, 3);
  blocks.add_code(1, 1).add_code(0, 3);
  blocks.add_code(1, 3);
  blocks.add_code(2 + 1, 3);  // the history's second place, where the last selector went
  const std::string slice = blocks.bytes();

  Ktx2Spec spec{.width = 8, .height = 8, .color_model = 163, .sample_channels = {0}, .supercompression = 1};
  if (alpha) spec.sample_channels.push_back(15);
  spec.global_data =
      words32({2 << 16 | 2, endpoints.bytes().size(), selectors.size(), tables.bytes().size(), 0}) +
      words32({0, 0, slice.size(), 0, alpha ? slice.size() : 0}) + endpoints.bytes() + selectors +
      tables.bytes();
  return ktx2_file(spec, {slice});
}

std::string exr_file(int width, int height, const std::map<std::string, std::vector<float>>& channels,
                     bool half) {
  std::string file("v/1\1\2\0\0\0", 8);
  const auto attribute = [&](const std::string& name, const std::string& type, const std::string& value) {
    file += name + '\0' + type + '\0' + words32({value.size()}) + value;
  };
  std::string list;
  for (const auto& channel : channels) list += channel.first + '\0' + words32({half ? 1U : 2U, 0, 1, 1});
  attribute("channels", "chlist", list + '\0');
  attribute("compression", "compression", std::string(1, '\0'));
  constexpr int top = -3;
  for (const char* name : {"dataWindow", "displayWindow"})
    attribute(name, "box2i", bytes_of<int>({5, top, width + 4, top + height - 1}));
  attribute("lineOrder", "lineOrder", std::string(1, '\0'));
  attribute("pixelAspectRatio", "float", bytes_of<float>({1}));
  attribute("screenWindowCenter", "v2f", bytes_of<float>({0, 0}));
  attribute("screenWindowWidth", "float", bytes_of<float>({1}));
  file += '\0';

  const size_t start = file.size() + 8 * height;
  std::string chunks;
  for (int y = 0; y < height; ++y) {
    std::string line;
    for (const auto& channel : channels) {
      for (int x = 0; x < width; ++x) {
        const float value = channel.second[y * width + x];
        line += half ? bytes_of<uint16_t>({exact_half(value)}) : bytes_of<float>({value});
      }
    }
    file += bytes_of<uint64_t>({start + chunks.size()});
    chunks += bytes_of<int>({top + y, static_cast<int>(line.size())}) + line;
  }
  return file + chunks;
}

std::string converted(const std::string& input, const std::string& name, const std::string& command,
                      const std::string& result) {
  const TempFolder folder;
  folder.write(name, input);
  const std::string script = "cd " + folder.path() + " && (" + command + ") >/dev/null";
  if (std::system(script.c_str()) != 0) throw std::runtime_error("failed: " + command);
  return folder.read(result);
}

std::vector<SampleFile> sample_images() {
  using std::string_literals::operator""s;
  std::vector<SampleFile> files{
      {"dds", "bc1.dds",
       dds_file({.width = 7, .height = 5, .four_cc = "DXT1", .levels = 2}, seeded_noise(40))},
      {"dds", "bc7.dds", dds_file({.width = 8, .height = 8, .dxgi_format = 98}, seeded_noise(64))},
      {"dds", "masks.dds",
       dds_file({.flags = 0x41, .bits = 16, .masks = {0x7c00, 0x3e0, 0x1f, 0x8000}}, seeded_noise(32))},
      {"ktx2", "etc1s.ktx2", etc1s_file(true)},
      {"ktx2", "uastc.ktx2", ktx2_file({.width = 15, .height = 14}, {seeded_noise(256), seeded_noise(64)})},
      {"ktx2", "plain.ktx2",
       ktx2_file({.vulkan_format = 97,
                  .supercompression = 2,
                  .metadata = {{"KTXorientation", "ru"}, {"KTXswizzle", "bgr1"}}},
                 {seeded_noise(128)})},
      {"radiance", "runs.hdr",
       "#?RADIANCE\n\n-Y 2 +X 8\n\2\2\0\10\210a\204b\4cdef\210g\210\200abc\200\1\1\1\7"s},
      {"pnm", "deep.ppm", "P6 # comment\n2 2 1000\n" + seeded_noise(24)},
  };

  Image picture(12, 9);
  std::vector<float> ramp;
  for (size_t i = 0; i < picture.pixels.size(); ++i) {
    picture.pixels[i] = {static_cast<uint8_t>(i / 4 * 9), 90, static_cast<uint8_t>(i % 3 * 80), 200};
    const size_t step = i % 3 + i / 48 * 2;
    ramp.push_back(1 + static_cast<float>(step) / 1024);
  }
  const std::string png = encode_image(picture);
  files.push_back({"png", "rgba.png", png});
  const auto add = [&](const std::string& format, const std::string& name, const std::string& command) {
    const std::string exr = exr_file(12, 9, {{"A", ramp}, {"B", ramp}, {"G", ramp}, {"R", ramp}}, true);
    const bool is_exr = format == "exr";
    files.push_back(
        {format, name,
         converted(is_exr ? exr : png, is_exr ? "in.exr" : "in.png", command + " " + name, name)});
  };
  add("png", "palette.png", "convert in.png -strip -colors 4 -define png:format=png8");
  add("tiff", "lzw.tif", "convert in.png -compress LZW -define tiff:rows-per-strip=4");
  add("tiff", "tiles.tif",
      "convert in.png -compress Zip -depth 16 -interlace plane -define tiff:tile-geometry=16x16");
  add("tiff", "palette.tif", "convert in.png -alpha off -colors 4 -depth 2 -type palette -compress RLE");
  add("tiff", "jpeg.tif", "convert in.png -alpha off -type truecolor -compress JPEG");
  add("avif", "alpha.avif", "avifenc --speed 10 --yuv 420 in.png");
  for (const std::string scheme : {"rle", "zip", "piz", "pxr24", "b44a", "dwaa"})
    add("exr", scheme + ".exr", "exrmaketiled -z " + scheme + " in.exr");
  return files;
}

}  // namespace rastr::testing
