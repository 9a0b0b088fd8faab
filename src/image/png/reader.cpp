#include "image/png/reader.h"

#include <libdeflate.h>

#include <memory>
#include <vector>

#include "image/codecs/stb.h"
#include "image/png/format.h"

namespace rastr {
namespace {

using png::Bytes16;
using png::Filter;
using png::store;

struct PlainPng {
  uint32_t width = 0;
  uint32_t height = 0;
  size_t channels = 0;
  std::vector<std::string_view> data;

  size_t row_bytes() const { return width * channels; }
};

uint32_t big_endian_at(std::string_view bytes, size_t at) {
  return __builtin_bswap32(load_unaligned<uint32_t>(reinterpret_cast<const uint8_t*>(&bytes[at])));
}

bool read_header(std::string_view fields, PlainPng& file) {
  if (fields.size() != 13 || fields[8] != 8 || fields.substr(10) != std::string(3, '\0')) return false;
  file.width = big_endian_at(fields, 0);
  file.height = big_endian_at(fields, 4);
  const auto color = static_cast<png::ColorType>(fields[9]);
  file.channels = color == png::ColorType::rgba ? 4 : color == png::ColorType::rgb ? 3 : 0;
  return file.channels != 0 && file.width <= INT32_MAX && file.height <= INT32_MAX;
}

std::optional<PlainPng> read_chunks(std::string_view bytes) {
  constexpr size_t framing = 12;  // the length, the type and the checksum
  if (!bytes.starts_with(png::signature)) return std::nullopt;
  bytes.remove_prefix(png::signature.size());
  PlainPng file;
  while (bytes.size() >= framing && big_endian_at(bytes, 0) <= bytes.size() - framing) {
    const std::string_view type = bytes.substr(4, 4);
    const std::string_view content = bytes.substr(8, big_endian_at(bytes, 0));
    if (file.channels == 0 && !(type == "IHDR" && read_header(content, file))) break;
    if (type == "tRNS") break;
    if (type == "IDAT") file.data.push_back(content);
    if (type == "IEND") return file;
    bytes.remove_prefix(framing + content.size());
  }
  return std::nullopt;
}

bool inflate(const std::vector<std::string_view>& pieces, uint8_t* out, size_t size) {
  std::string joined;
  if (pieces.size() != 1) {
    size_t total = 0;
    for (const std::string_view piece : pieces) total += piece.size();
    joined.reserve(total);
    for (const std::string_view piece : pieces) joined += piece;
  }
  const std::string_view stream = pieces.size() == 1 ? pieces[0] : joined;
  const std::unique_ptr<libdeflate_decompressor, void (*)(libdeflate_decompressor*)> decompressor(
      libdeflate_alloc_decompressor(), libdeflate_free_decompressor);
  return decompressor && libdeflate_zlib_decompress(decompressor.get(), stream.data(), stream.size(), out,
                                                    size, nullptr) == LIBDEFLATE_SUCCESS;
}

// A pixel's channels in the first four lanes.
using Lanes = int16_t __attribute__((vector_size(16)));

Lanes load_pixel(const uint8_t* from) {
  using Words = uint32_t __attribute__((vector_size(16)));
  const auto bytes = reinterpret_cast<Bytes16>(Words{load_unaligned<uint32_t>(from)});
  return reinterpret_cast<Lanes>(
      __builtin_shufflevector(bytes, Bytes16{}, 0, 16, 1, 17, 2, 18, 3, 19, 4, 20, 5, 21, 6, 22, 7, 23));
}

uint32_t packed(Lanes pixel) {
  using Bytes8 = uint8_t __attribute__((vector_size(8)));
  return static_cast<uint32_t>(reinterpret_cast<uint64_t>(__builtin_convertvector(pixel, Bytes8)));
}

// Paeth's predictor picks whichever of the three is nearest to left + above - corner. Each pixel depends on
// the one before, so this form has the shortest dependency chain from `left`. Divide the range from `low` to
// `high` into thirds: a corner in or below the first selects `high`, one in or above the last selects `low`,
// and one in the middle selects itself.
Lanes paeth(Lanes left, Lanes above, Lanes corner) {
  const Lanes low = left < above ? left : above;
  const Lanes high = left < above ? above : left;
  const Lanes place = (3 * corner - above) - left;
  return place > low ? (high > place ? corner : low) : high;
}

struct Row {
  const uint8_t* filtered;
  const uint8_t* above;  // RGBA, like `out`
  uint8_t* out;
  size_t width;
  size_t channels;
};

// For RGB, the fourth lane holds the next pixel's red, which `opaque` overwrites.
template <class Predict>
void undo(Row row, Predict predict) {
  const uint32_t opaque = row.channels == 3 ? 0xff000000 : 0;
  Lanes left{};
  Lanes corner{};
  for (size_t x = 0; x < row.width; ++x) {
    const Lanes above = load_pixel(row.above + 4 * x);
    left = (load_pixel(row.filtered + row.channels * x) + predict(left, above, corner)) & 255;
    corner = above;
    store(row.out + 4 * x, packed(left) | opaque);
  }
}

bool unfilter(Filter filter, const Row& row) {
  switch (filter) {
    case Filter::none:
      undo(row, [](Lanes, Lanes, Lanes) { return Lanes{}; });
      return true;
    case Filter::sub:
      undo(row, [](Lanes left, Lanes, Lanes) { return left; });
      return true;
    case Filter::up:
      undo(row, [](Lanes, Lanes above, Lanes) { return above; });
      return true;
    case Filter::average:
      undo(row, [](Lanes left, Lanes above, Lanes) { return (left + above) >> 1; });
      return true;
    case Filter::paeth:
      undo(row, [](Lanes left, Lanes above, Lanes corner) { return paeth(left, above, corner); });
      return true;
  }
  return false;
}

}  // namespace

std::optional<Image> decode_plain_png(std::string_view bytes) {
  const std::optional<PlainPng> file = read_chunks(bytes);
  if (!file) return std::nullopt;

  // The filtered rows are inflated into the end of the image's own memory, and the pixels, written from its
  // start, never catch up with them. The spare bytes make room for the filter bytes and one pixel's lead.
  Image image;
  image.width = static_cast<int>(file->width);
  image.height = static_cast<int>(file->height);
  const size_t pixel_count = size_t{file->width} * file->height;
  image.pixels.resize(pixel_count + file->height / 4 + 2);
  auto* const memory = reinterpret_cast<uint8_t*>(image.pixels.data());
  const size_t filtered_size = (file->row_bytes() + 1) * file->height;
  uint8_t* filtered = memory + image.pixels.size() * sizeof(Rgba8) - filtered_size;
  if (!inflate(file->data, filtered, filtered_size)) return std::nullopt;

  const std::vector<uint8_t> zeros(file->width * sizeof(Rgba8));
  Row row{nullptr, zeros.data(), memory, file->width, file->channels};
  for (uint32_t y = 0; y < file->height; ++y, filtered += file->row_bytes() + 1) {
    row.filtered = filtered + 1;
    if (!unfilter(static_cast<Filter>(filtered[0]), row)) return std::nullopt;
    row.above = row.out;
    row.out += zeros.size();
  }
  image.pixels.resize(pixel_count);
  return image;
}

Image decode_png(std::string_view bytes, int halvings) {
  std::optional<Image> image = halvings == 0 ? decode_plain_png(bytes) : decode_png_rows(bytes, halvings);
  return image ? std::move(*image) : decode_with_stb(bytes, halvings);
}

}  // namespace rastr
