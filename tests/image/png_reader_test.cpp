#include <gmock/gmock.h>
#include <zlib.h>

#include <random>

#include "image/codecs/stb.h"
#include "image/decode.h"
#include "image/encoded_image.h"
#include "image/pictures.h"
#include "image/png/reader.h"
#include "image/png/unfilter.h"
#include "platform/error.h"

namespace rastr::testing {
namespace {

using ::testing::HasSubstr;
using ::testing::ThrowsMessage;

std::string big_endian_word(uint32_t value) {
  return {char(value >> 24), char(value >> 16), char(value >> 8), char(value)};
}

std::string png_chunk(const std::string& type, const std::string& content) {
  const std::string checked = type + content;
  return big_endian_word(content.size()) + checked +
         big_endian_word(crc32(0, reinterpret_cast<const Bytef*>(checked.data()), checked.size()));
}

// Section 9 of the PNG specification, with a random filter for each row.
std::string filtered_rows(const std::string& raw, size_t row_bytes, size_t pixel_bytes,
                          std::mt19937& random) {
  std::string rows;
  for (size_t start = 0; start < raw.size(); start += row_bytes) {
    const uint32_t filter = random() % 5;
    rows += static_cast<char>(filter);
    for (size_t i = start; i < start + row_bytes; ++i) {
      const bool has_left = i >= start + pixel_bytes;
      const int a = has_left ? uint8_t(raw[i - pixel_bytes]) : 0;
      const int b = start > 0 ? uint8_t(raw[i - row_bytes]) : 0;
      const int c = has_left && start > 0 ? uint8_t(raw[i - row_bytes - pixel_bytes]) : 0;
      const auto from = [&](int value) { return std::abs(a + b - c - value); };
      const int paeth = from(a) <= from(b) && from(a) <= from(c) ? a : from(b) <= from(c) ? b : c;
      rows += static_cast<char>(raw[i] - std::array{0, a, b, (a + b) / 2, paeth}[filter]);
    }
  }
  return rows;
}

// From few values, so that colour keys match and Paeth's predictor has ties.
std::string random_samples(size_t count, std::mt19937& random) {
  const uint32_t values = std::array{2U, 7U, 256U}[random() % 3];
  std::string bytes(count, 0);
  for (char& byte : bytes) byte = static_cast<char>(random() % values);
  return bytes;
}

struct PngKind {
  int color, depth, channels;
};

constexpr PngKind png_kinds[] = {{0, 1, 1}, {0, 2, 1},  {0, 4, 1}, {0, 8, 1},  {0, 16, 1},
                                 {2, 8, 3}, {2, 16, 3}, {3, 1, 1}, {3, 2, 1},  {3, 4, 1},
                                 {3, 8, 1}, {4, 8, 2},  {6, 8, 4}, {4, 16, 2}, {6, 16, 4}};

std::string random_png(PngKind kind, size_t width, size_t height, std::mt19937& random) {
  const size_t row_bytes = (width * kind.channels * kind.depth + 7) / 8;
  const std::string rows = filtered_rows(random_samples(row_bytes * height, random), row_bytes,
                                         (kind.channels * kind.depth + 7) / 8, random);
  std::string data(compressBound(rows.size()), 0);
  uLongf size = data.size();
  compress2(reinterpret_cast<Bytef*>(data.data()), &size, reinterpret_cast<const Bytef*>(rows.data()),
            rows.size(), static_cast<int>(random() % 7));
  data.resize(size);

  std::string file = std::string(png::signature) +
                     png_chunk("IHDR", big_endian_word(width) + big_endian_word(height) + char(kind.depth) +
                                           char(kind.color) + std::string(3, 0));
  if (kind.color == 3) file += png_chunk("PLTE", random_samples(3 << kind.depth, random));
  if (kind.channels % 2 == 1 && random() % 2 == 0) {
    std::string key;
    for (int c = 0; c < kind.channels; ++c)
      key += {char(kind.depth == 16 ? random() % 2 : 0), char(random() % 2)};
    file += png_chunk("tRNS", key);
  }
  for (size_t at = 0, piece = 0; at < data.size(); at += piece) {
    piece = random() % (random() % 2 == 0 ? 3 : 9000);
    file += png_chunk("IDAT", data.substr(at, piece));
  }
  return file + png_chunk("IEND", "");
}

TEST(PngReader, UndoesEveryMixOfFiltersAtEverySimdLevel) {
  std::mt19937 random(1);
  for (int i = 0; i < 80; ++i) {
    const size_t pixel_bytes = 1 + i % 4;
    const size_t width = 1 + random() % 50;
    const int height = 1 + static_cast<int>(random() % 50);
    const size_t stride = width * pixel_bytes + 1;
    const std::string raw = random_samples(width * pixel_bytes * height, random);
    const std::string margin = random_samples(png::WavefrontUnfilter::margin, random);
    const std::string rows = margin + filtered_rows(raw, stride - 1, pixel_bytes, random).append(margin);
    for (const SimdLevel simd : supported_simd_levels()) {
      png::WavefrontUnfilter unfilter(width, pixel_bytes, simd);
      std::string found;
      for (int y = 0; y < height; ++y) {
        const auto* batch = reinterpret_cast<const uint8_t*>(&rows[margin.size() + y * stride]);
        if (y % 16 == 0) unfilter.unfilter(batch, stride, std::min(16, height - y));
        for (size_t x = 0; x < width; ++x)
          found.append(reinterpret_cast<const char*>(unfilter.row(y % 16) + x), pixel_bytes);
      }
      ASSERT_TRUE(found == raw) << "case " << i;
    }
  }
}

TEST(PngReader, AgreesWithStbOnEveryColourTypeAndDepth) {
  std::mt19937 random(2);
  for (const PngKind kind : png_kinds) {
    for (int i = 0; i < 8; ++i) {
      const size_t side = i == 0 ? 250 : 40;
      const size_t width = 1 + random() % side;
      const std::string file = random_png(kind, width, 1 + random() % side, random);
      const Image expected = decode_with_stb(file, 0);
      const std::unique_ptr<RowReader> rows = png_rows(file, 0);
      ASSERT_TRUE(rows && read_all_rows(*rows) == expected) << kind.color << " " << kind.depth << " " << i;
      if (png_is_opaque(file)) {
        EXPECT_TRUE(std::ranges::all_of(expected.pixels, [](Rgba8 pixel) { return pixel.a == 255; }));
      }
    }
  }
}

TEST(PngReader, ACheckFindsTheDamageThatDecodingFinds) {
  std::mt19937 random(3);
  const auto fails = [](const auto& action) {
    try {
      action();
      return false;
    } catch (const Error&) {
      return true;
    }
  };
  int failures = 0;
  for (int i = 0; i < 600; ++i) {
    std::string file = random_png(png_kinds[i % std::size(png_kinds)], 20, 35, random);
    file[33 + random() % (file.size() - 33)] ^= static_cast<char>(1 << random() % 8);
    const EncodedImage image(FileBytes(file), 0, Limits().texture_pixels);
    const bool rows_fail = fails([&] { read_all_rows(*image.rows()); });
    ASSERT_EQ(fails([&] { image.check(); }), rows_fail) << "case " << i;
    ASSERT_TRUE(rows_fail || !fails([&] { image.decode(); })) << "case " << i;
    failures += rows_fail ? 1 : 0;
  }
  EXPECT_GT(failures, 100);
}

TEST(PngReader, AFileOf16BitsThatIsCutShortSaysSo) {
  std::mt19937 random(4);
  const std::string file = random_png({2, 16, 3}, 40, 40, random);
  EXPECT_THAT([&] { decode_16_bits_with_stb(file.substr(0, file.size() / 2)); },
              ThrowsMessage<Error>(HasSubstr("cut short")));
}

Rgba8 weighted_mean_of_box(const Image& image, int x, int y, int side) {
  std::array<uint64_t, 4> sums{};
  uint64_t weights = 0;
  uint64_t count = 0;
  for (int j = y * side; j < std::min(image.height, (y + 1) * side); ++j) {
    for (int i = x * side; i < std::min(image.width, (x + 1) * side); ++i, ++count) {
      const Rgba8 in = image.at(i, j);
      const uint64_t weight = 16 * in.a + 1;
      sums = {sums[0] + in.r * weight, sums[1] + in.g * weight, sums[2] + in.b * weight, sums[3] + in.a};
      weights += weight;
    }
  }
  const auto mean = [](uint64_t sum, uint64_t of) { return static_cast<uint8_t>((sum + of / 2) / of); };
  return {mean(sums[0], weights), mean(sums[1], weights), mean(sums[2], weights), mean(sums[3], count)};
}

TEST(ReducedRows, AreTheWeightedMeanOfEachBoxWhereverRowsAreOpaque) {
  for (const int halvings : {1, 2, 3, 9}) {
    for (const int clear_every : {1, 5, 1000}) {
      Image image = patchwork<Rgba8>(23, 601, halvings);
      for (int y = 0; y < image.height; ++y) {
        for (int x = 0; (y + 1) % clear_every != 0 && x < image.width; ++x) image.at(x, y).a = 255;
      }
      const Image small = read_all_rows(*reduced_rows(rows_of(image), halvings));
      EXPECT_TRUE(small == reduced(image, halvings));
      for (int y = 0; y < small.height; ++y) {
        for (int x = 0; x < small.width; ++x)
          ASSERT_TRUE(small.at(x, y) == weighted_mean_of_box(image, x, y, 1 << halvings)) << halvings;
      }
    }
  }
}

}  // namespace
}  // namespace rastr::testing
