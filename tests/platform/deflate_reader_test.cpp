#include "platform/deflate_reader.h"

#include <gtest/gtest.h>
#include <zlib.h>

#include <bit>
#include <optional>
#include <random>
#include <string>

#include "platform/error.h"

namespace rastr {
namespace {

// Literals of very unequal frequency, which get long codes, between matches of every length and distance.
std::string compressible_bytes(size_t size, std::mt19937& random) {
  std::string bytes;
  while (bytes.size() < size) {
    if (bytes.empty() || random() % 3 != 0) {
      bytes += static_cast<char>(std::countr_zero(random() | 0x8000) * 16 + random() % 16);
      continue;
    }
    const size_t reach =
        size_t{2} << (random() % 4 == 0 ? random() % 15 : std::countr_zero(random() | 0x4000));
    const size_t distance = 1 + random() % std::min(bytes.size(), reach);
    for (size_t length = random() % (2U << random() % 9); length > 0; --length)
      bytes += bytes[bytes.size() - distance];
  }
  return bytes;
}

// Each slice has a level and strategy of its own, so stored, fixed and dynamic blocks follow each other.
std::string zlib_deflated(std::string bytes, size_t slice, std::mt19937& random) {
  z_stream stream{};
  deflateInit2(&stream, 6, Z_DEFLATED, -MAX_WBITS, 1 + static_cast<int>(random() % 9), Z_DEFAULT_STRATEGY);
  std::string packed(2 * bytes.size() + 1000, '\0');
  stream.next_out = reinterpret_cast<Bytef*>(packed.data());
  stream.avail_out = packed.size();
  for (size_t at = 0; at < bytes.size(); at += slice) {
    deflateParams(&stream, static_cast<int>(random() % 7), static_cast<int>(random() % (Z_FIXED + 1)));
    stream.next_in = reinterpret_cast<Bytef*>(&bytes[at]);
    stream.avail_in = std::min(slice, bytes.size() - at);
    deflate(&stream, random() % 2 == 0 ? Z_BLOCK : Z_SYNC_FLUSH);
  }
  EXPECT_EQ(deflate(&stream, Z_FINISH), Z_STREAM_END);
  packed.resize(stream.total_out);
  deflateEnd(&stream);
  return packed;
}

std::optional<std::string> zlib_inflated(std::string packed) {
  z_stream stream{};
  inflateInit2(&stream, -MAX_WBITS);
  std::string bytes(1032 * packed.size() + 1, '\0');
  stream.next_in = reinterpret_cast<Bytef*>(packed.data());
  stream.avail_in = packed.size();
  stream.next_out = reinterpret_cast<Bytef*>(bytes.data());
  stream.avail_out = bytes.size();
  const bool is_sound = inflate(&stream, Z_FINISH) == Z_STREAM_END;
  bytes.resize(stream.total_out);
  inflateEnd(&stream);
  return is_sound ? std::optional(bytes) : std::nullopt;
}

std::optional<std::string> inflated(std::string_view packed, size_t step = 4096) {
  // An exact copy on the heap, so that a sanitizer sees any read past its end.
  const std::vector<char> copy(packed.begin(), packed.end());
  DeflateReader reader({copy.data(), copy.size()});
  std::string bytes;
  try {
    for (std::string piece(step, '\0'); piece.size() == step; bytes += piece)
      piece.resize(reader.read(piece));
  } catch (const Error&) {
    return std::nullopt;
  }
  return bytes;
}

TEST(DeflateReader, ReadsWhatZlibWrote) {
  std::mt19937 random(1);
  for (int i = 0; i < 60; ++i) {
    const std::string bytes =
        compressible_bytes(i == 0 ? 0 : random() % (i % 6 == 0 ? 900'000 : 3000), random);
    const std::string packed = zlib_deflated(bytes, bytes.size() / (1 + random() % 9) + 1, random);
    ASSERT_TRUE(inflated(packed, 1 + random() % 70'000) == bytes) << "case " << i;
    ASSERT_TRUE(inflated(packed + "what follows the last block") == bytes) << "case " << i;
  }
}

TEST(DeflateReader, RefusesDataThatIsCutOffAnywhere) {
  std::mt19937 random(2);
  for (int i = 0; i < 8; ++i) {
    const std::string packed = zlib_deflated(compressible_bytes(2000, random), 500, random);
    for (size_t size = 0; size < packed.size(); ++size)
      ASSERT_FALSE(inflated(packed.substr(0, size))) << "case " << i << ", size " << size;
  }
}

TEST(DeflateReader, JudgesDamagedDataAsZlibDoes) {
  std::mt19937 random(3);
  int refused = 0;
  for (int i = 0; i < 40; ++i) {
    const std::string sound = zlib_deflated(compressible_bytes(3000, random), 1500, random);
    for (int k = 0; k < 50; ++k) {
      std::string packed = sound;
      char& byte = packed[random() % (k % 2 == 0 ? packed.size() : std::min<size_t>(packed.size(), 40))];
      byte = static_cast<char>(byte ^ 1 << random() % 8);
      const std::optional<std::string> expected = zlib_inflated(packed);
      ASSERT_TRUE(inflated(packed) == expected) << "case " << i << ", " << k;
      refused += expected ? 0 : 1;
    }
  }
  EXPECT_GT(refused, 200);
  EXPECT_LT(refused, 1800);
}

}  // namespace
}  // namespace rastr
