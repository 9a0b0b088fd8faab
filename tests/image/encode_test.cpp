#include "image/encode.h"

#include <gmock/gmock.h>
#include <webp/demux.h>
#include <zlib.h>

#include <cstring>

#include "image/codecs/stb.h"
#include "image/pictures.h"
#include "image/png/deflate.h"
#include "platform/error.h"
#include "platform/file_bytes.h"
#include "platform/parallel.h"
#include "support/paths.h"

#define STBI_WRITE_NO_STDIO
#define STB_IMAGE_WRITE_STATIC
#define STB_IMAGE_WRITE_IMPLEMENTATION
#include <stb/stb_image_write.h>

namespace rastr::testing {
namespace {

struct Chunk {
  std::string type;
  std::string content;
};

uint32_t number_at(std::string_view bytes, size_t at) {
  uint32_t value = 0;
  for (const char byte : bytes.substr(at, 4)) value = value << 8 | static_cast<uint8_t>(byte);
  return value;
}

std::vector<Chunk> checked_chunks(const std::string& file) {
  EXPECT_EQ(file.substr(0, 8), "\x89PNG\r\n\x1a\n");
  std::vector<Chunk> chunks;
  for (size_t at = 8; at < file.size();) {
    const uint32_t size = number_at(file, at);
    EXPECT_EQ(number_at(file, at + 8 + size),
              crc32(0, reinterpret_cast<const Bytef*>(&file[at + 4]), size + 4));
    chunks.push_back({file.substr(at + 4, 4), file.substr(at + 8, size)});
    at += size + 12;
  }
  return chunks;
}

// By zlib and the PNG specification's own wording of the Paeth filter.
std::string inflate_and_unfilter(const std::string& stream, size_t row_bytes, size_t height, size_t pixel) {
  std::vector<uint8_t> filtered((row_bytes + 1) * height);
  uLongf size = filtered.size();
  EXPECT_EQ(uncompress(filtered.data(), &size, reinterpret_cast<const Bytef*>(stream.data()), stream.size()),
            Z_OK);
  EXPECT_EQ(size, filtered.size());
  std::string result(row_bytes * height, '\0');
  for (size_t y = 0; y < height; ++y) {
    const uint8_t* in = &filtered[y * (row_bytes + 1)];
    auto* out = reinterpret_cast<uint8_t*>(&result[y * row_bytes]);
    EXPECT_EQ(in[0], 4);
    for (size_t i = 0; i < row_bytes; ++i) {
      const int a = i >= pixel ? out[i - pixel] : 0;
      const int b = y > 0 ? (out - row_bytes)[i] : 0;
      const int c = y > 0 && i >= pixel ? (out - row_bytes)[i - pixel] : 0;
      const int pa = std::abs(b - c), pb = std::abs(a - c), pc = std::abs(a + b - 2 * c);
      out[i] = in[i + 1] + (pa <= pb && pa <= pc ? a : pb <= pc ? b : c);
    }
  }
  return result;
}

template <class Pixel>
std::string raw_bytes(const Raster<Pixel>& image) {
  return {reinterpret_cast<const char*>(image.pixels.data()), image.pixels.size() * sizeof(Pixel)};
}

template <class Pixel>
std::string stored_bytes(const std::string& file, const Raster<Pixel>& like) {
  std::string stream;
  for (const Chunk& chunk : checked_chunks(file)) {
    EXPECT_THAT(chunk.type, ::testing::AnyOf("IHDR", "IDAT", "IEND"));
    if (chunk.type == "IDAT") stream += chunk.content;
  }
  return inflate_and_unfilter(stream, like.width * sizeof(Pixel), like.height, sizeof(Pixel));
}

template <class Pixel, class MakeWriter>
std::string written_in_strips(const Raster<Pixel>& image, int strip_height, MakeWriter make_writer) {
  std::string file;
  const auto writer = make_writer(image.width, image.height, [&](std::string_view more) { file += more; });
  for (int y = 0; y < image.height; y += strip_height) {
    Raster<Pixel> strip(image.width, std::min(strip_height, image.height - y));
    std::memcpy(strip.pixels.data(), image.row(y), strip.pixels.size() * sizeof(Pixel));
    writer->write_rows(strip);
  }
  writer->finish();
  return file;
}

std::unique_ptr<ImageWriter> png_writer(int width, int height, ByteSink sink) {
  return make_image_writer(width, height, {}, std::move(sink));
}

TEST(PngWriter, ZlibAndStbReadItAtAwkwardSizes) {
  const std::pair<int, int> sizes[] = {{1, 1},   {2, 3},    {1, 20000}, {9, 9},    {10, 7},   {65, 33},
                                       {129, 5}, {130, 70}, {1001, 67}, {9000, 9}, {70000, 3}};
  for (const auto& [width, height] : sizes) {
    const Image image = patchwork<Rgba8>(width, height, width);
    const std::string file = encode_image(image);
    EXPECT_TRUE(stored_bytes(file, image) == raw_bytes(image)) << width << "x" << height;
    EXPECT_TRUE(raw_bytes(decode_with_stb(file, 0)) == raw_bytes(image));
    EXPECT_TRUE(raw_bytes(decoded(file)) == raw_bytes(image));
  }
}

TEST(PngWriter, SplitsRunsOfEveryLength) {
  for (int width = 1; width < 280; ++width) {
    const Image flat(width, 2, {9, 8, 7, 6});
    EXPECT_EQ(stored_bytes(encode_image(flat), flat), raw_bytes(flat)) << width;
  }
}

TEST(PngWriter, BytesDependOnNeitherStripsNorThreads) {
  const Image image = patchwork<Rgba8>(700, 211, 1);
  set_thread_count(1);
  const std::string whole = encode_image(image);
  for (const int threads : {1, 3}) {
    set_thread_count(threads);
    for (const int strip : {1, 7, 32, 45, 96, 210}) {
      EXPECT_TRUE(written_in_strips(image, strip, png_writer) == whole) << threads << " " << strip;
    }
  }
  set_thread_count(2);
}

TEST(PngWriter, HandsBytesOnAsRowsArrive) {
  size_t written = 0;
  const auto writer = png_writer(512, 1 << 16, [&](std::string_view more) { written += more.size(); });
  writer->write_rows(patchwork<Rgba8>(512, 256, 2));
  EXPECT_GT(written, 0U);
}

TEST(PngWriter, WritesGrey) {
  const auto grey = patchwork<uint8_t>(333, 411, 3);
  const std::string file = written_in_strips(grey, 50, make_grey8_png_writer);
  EXPECT_TRUE(stored_bytes(file, grey) == raw_bytes(grey));
  EXPECT_EQ(decoded(file).at(5, 300).g, grey.at(5, 300));

  const auto deep = patchwork<uint16_t>(333, 211, 4);
  const std::string deep_file = written_in_strips(deep, 50, make_grey16_png_writer);
  std::string big_endian = raw_bytes(deep);
  for (size_t i = 0; i < big_endian.size(); i += 2) std::swap(big_endian[i], big_endian[i + 1]);
  EXPECT_TRUE(stored_bytes(deep_file, deep) == big_endian);
  EXPECT_EQ(decoded(deep_file).at(5, 200).g, deep.at(5, 200) >> 8);
}

TEST(PngWriter, FilesAreAboutAsSmallAsStbs) {
  const Image crate = decoded(std::string(FileBytes::read(crate_path).view()));
  const std::function<Rgba8(int, int)> pictures[] = {
      [&](int x, int y) { return crate.at(x, y); },
      [&](int x, int y) { return crate.at(x / 5, y / 3); },
      [&](int x, int y) { return crate.at(x % 37, y % 41); },
      [](int x, int y) {
        const auto shade = static_cast<uint8_t>(std::max(0, 255 - (x * x + y * y) / 300));
        return Rgba8{shade, static_cast<uint8_t>(shade / 2), 40, 255};
      },
  };
  for (const auto& picture : pictures) {
    Image image(512, 128);
    for (int i = 0; i < 512 * 128; ++i) image.pixels[i] = picture(i % 512, i / 512);
    int stb_size = 0;
    stbi_write_png_to_func([](void* size, void*, int more) { *static_cast<int*>(size) += more; }, &stb_size,
                           512, 128, 4, image.pixels.data(), 0);
    EXPECT_LT(encode_image(image).size(), stb_size * 1.25);
  }
}

TEST(Huffman, LopsidedCountsStillGiveACompleteCodeWithinTheLimit) {
  std::vector<uint32_t> fibonacci{1, 1};
  while (fibonacci.size() < 30) fibonacci.push_back(fibonacci.rbegin()[0] + fibonacci.rbegin()[1]);
  for (const auto& counts : {fibonacci, {0, 0, 5}, {0, 0, 0}}) {
    for (const int limit : {7, 14}) {
      std::vector<png::Code> codes(counts.size());
      png::build_huffman_code(counts, limit, codes);
      int kraft_sum = 0;
      for (size_t i = 0; i < codes.size(); ++i) {
        ASSERT_LE(codes[i].length, limit);
        EXPECT_TRUE(codes[i].length > 0 || counts[i] == 0);
        if (codes[i].length > 0) kraft_sum += 1 << (limit - codes[i].length);
      }
      EXPECT_EQ(kraft_sum, 1 << limit);
    }
  }
}

TEST(Encode, LosslessFormatsKeepEveryChannel) {
  const Image image = patchwork<Rgba8>(61, 47, 5);
  for (const ImageFormat format : {ImageFormat::bmp, ImageFormat::tga, ImageFormat::webp}) {
    const std::string file = written_in_strips(image, 10, [&](int width, int height, ByteSink sink) {
      return make_image_writer(width, height, {format}, std::move(sink));
    });
    EXPECT_TRUE(decoded(file) == image) << static_cast<int>(format);
  }
}

TEST(Encode, JpegIsLaidOverWhite) {
  const Rgba8 pixel = decoded(encode_image(Image(16, 16, {0, 0, 255, 128}), {ImageFormat::jpeg})).at(8, 8);
  EXPECT_NEAR(pixel.r, 127, 2);
  EXPECT_NEAR(pixel.b, 255, 2);
  EXPECT_EQ(pixel.a, 255);
}

TEST(Encode, QualityTradesSize) {
  const Image image = patchwork<Rgba8>(64, 64, 6);
  for (const ImageFormat format : {ImageFormat::jpeg, ImageFormat::webp}) {
    EXPECT_LT(encode_image(image, {format, 10}).size(), encode_image(image, {format, 95}).size());
  }
}

TEST(Encode, RefusesSizesThatAFormatCannotHold) {
  EXPECT_THROW(make_image_writer(16384, 1, {ImageFormat::webp}, {}), Error);
  EXPECT_THROW(make_image_writer(65536, 1, {ImageFormat::jpeg}, {}), Error);
  EXPECT_THROW(make_image_writer(32768, 32768, {ImageFormat::bmp}, {}), Error);
}

TEST(Encode, FormatComesFromTheExtension) {
  EXPECT_EQ(image_format_of("a.b/C.JPeG"), ImageFormat::jpeg);
  EXPECT_EQ(image_format_of("part.stl.png"), ImageFormat::png);
  EXPECT_EQ(image_format_of("a.png/webp"), std::nullopt);
}

TEST(Encode, PfmRunsFromTheBottom) {
  Raster<float> depth(1, 2);
  depth.pixels = {1.0F, -2.0F};
  EXPECT_EQ(written_in_strips(depth, 1, make_pfm_writer),
            std::string("Pf\n1 2\n-1.0\n\0\0\0\xc0\0\0\x80\x3f", 20));
}

std::string animated(const std::vector<Image>& frames, ImageFormat format) {
  std::string file;
  const Animation animation{frames[0].width, frames[0].height, static_cast<int>(frames.size()), 40};
  const auto writer =
      make_animation_writer(animation, {format}, [&](std::string_view more) { file += more; });
  for (const Image& frame : frames) writer->write_frame(frame);
  writer->finish();
  return file;
}

std::vector<Image> three_frames() {
  return {patchwork<Rgba8>(300, 90, 7), patchwork<Rgba8>(300, 90, 8), patchwork<Rgba8>(300, 90, 9)};
}

TEST(Animation, ApngNumbersItsChunksAndHoldsEveryFrame) {
  const std::vector<Image> frames = three_frames();
  const std::string file = animated(frames, ImageFormat::png);
  std::vector<std::string> streams;
  uint32_t sequence = 0;
  for (const auto& [type, content] : checked_chunks(file)) {
    if (type == "acTL") {
      EXPECT_EQ(number_at(content, 0), 3U);
    } else if (type == "fcTL") {
      EXPECT_EQ(number_at(content, 0), sequence++);
      EXPECT_EQ(number_at(content, 20), 40U << 16 | 1000);
      streams.emplace_back();
    } else if (type == "fdAT") {
      EXPECT_EQ(number_at(content, 0), sequence++);
      streams.back() += content.substr(4);
    } else if (type == "IDAT") {
      streams.back() += content;
    }
  }
  ASSERT_EQ(streams.size(), 3U);
  for (int i = 0; i < 3; ++i)
    EXPECT_TRUE(inflate_and_unfilter(streams[i], 1200, 90, 4) == raw_bytes(frames[i]));
  EXPECT_TRUE(decoded(file) == frames[0]);
}

TEST(Animation, WebpHoldsEveryFrame) {
  const std::vector<Image> frames = three_frames();
  const std::string file = animated(frames, ImageFormat::webp);
  const WebPData data{reinterpret_cast<const uint8_t*>(file.data()), file.size()};
  WebPAnimDecoder* decoder = WebPAnimDecoderNew(&data, nullptr);
  for (int i = 0; i < 3; ++i) {
    uint8_t* canvas = nullptr;
    int end_time = 0;
    ASSERT_TRUE(WebPAnimDecoderGetNext(decoder, &canvas, &end_time));
    EXPECT_EQ(end_time, 40 * (i + 1));
    EXPECT_EQ(std::memcmp(canvas, frames[i].pixels.data(), 300 * 90 * 4), 0);
  }
  WebPAnimDecoderDelete(decoder);
  EXPECT_TRUE(decoded(file) == frames[0]);
  EXPECT_THROW(animated(frames, ImageFormat::jpeg), Error);
}

}  // namespace
}  // namespace rastr::testing
