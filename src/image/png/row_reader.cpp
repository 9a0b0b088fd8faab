// Decodes a PNG of any colour type a row at a time, for one that is too large to hold at full size.

#include <cstdlib>

#include "image/codecs/byte_stream.h"
#include "image/png/format.h"
#include "image/png/reader.h"

namespace rastr {
namespace png {
namespace {

struct Ihdr {
  uint32_t width = 0;
  uint32_t height = 0;
  size_t depth = 0;
  ColorType color{};
  bool interlaced = false;

  // Leaves `file` at the next chunk.
  explicit Ihdr(FieldReader& file) {
    file.take(signature.size() + 4);
    if (file.take(4) != "IHDR") throw_damaged("PNG", "it does not begin with its header");
    width = file.read<uint32_t>();
    height = file.read<uint32_t>();
    depth = file.read<uint8_t>();
    color = file.read<ColorType>();
    interlaced = file.take(3)[2] != 0;
    file.take(4);
    const bool is_packed = (depth == 1 || depth == 2 || depth == 4) && channels() == 1;
    if (channels() == 0 || !(is_packed || depth == 8 || (depth == 16 && color != ColorType::palette))) {
      throw_damaged("PNG", "its colour type or bit depth is invalid");
    }
  }

  size_t channels() const {
    constexpr std::array<size_t, 7> counts{1, 0, 3, 1, 2, 0, 4};
    return color <= ColorType::rgba ? counts[static_cast<size_t>(color)] : 0;
  }
};

int paeth_predictor(int left, int above, int corner) {
  const int to_left = std::abs(above - corner);
  const int to_above = std::abs(left - corner);
  const int to_corner = std::abs(left + above - 2 * corner);
  return to_left <= to_above && to_left <= to_corner ? left : to_above <= to_corner ? above : corner;
}

// Both rows begin with one pixel of zeros.
void unfilter_bytes(Filter filter, std::span<uint8_t> row, const uint8_t* above, size_t pixel_bytes) {
  const auto add = [&](auto predict) {
    for (size_t i = pixel_bytes; i < row.size(); ++i)
      row[i] += predict(row[i - pixel_bytes], above[i], above[i - pixel_bytes]);
  };
  switch (filter) {
    case Filter::none:
      return;
    case Filter::sub:
      return add([](int left, int, int) { return left; });
    case Filter::up:
      return add([](int, int up, int) { return up; });
    case Filter::average:
      return add([](int left, int up, int) { return (left + up) / 2; });
    case Filter::paeth:
      return add([](int left, int up, int corner) { return paeth_predictor(left, up, corner); });
  }
  throw_damaged("PNG", "a row has an unknown filter");
}

class RowExpander {
 public:
  RowExpander(const Ihdr& header, std::string_view palette, std::string_view transparency)
      : header_(header), channels_(header.channels()) {
    for (size_t i = 0; i < palette_.size() && 3 * i + 3 <= palette.size(); ++i) {
      std::memcpy(&palette_[i], &palette[3 * i], 3);
      palette_[i].a = i < transparency.size() ? transparency[i] : 255;
    }
    if (transparency.size() != 2 * channels_ || channels_ % 2 == 0) return;
    FieldReader key(transparency, "PNG", /*big_endian=*/true);
    for (size_t c = 0; c < channels_; ++c) clear_color_[c] = key.read<uint16_t>();
  }

  void expand(const uint8_t* row, Rgba8* out) const {
    const int scale = header_.depth < 8 ? 255 / ((1 << header_.depth) - 1) : 1;
    const auto byte = [&](int value) {
      return static_cast<uint8_t>(header_.depth == 16 ? value >> 8 : value * scale);
    };
    for (size_t x = 0; x < header_.width; ++x) {
      std::array<int, 4> samples{-1, -1, -1, -1};
      for (size_t c = 0; c < channels_; ++c) samples[c] = sample(row, x * channels_ + c);
      const uint8_t alpha = channels_ % 2 == 0        ? byte(samples[channels_ - 1])
                            : samples == clear_color_ ? 0
                                                      : 255;
      const size_t step = channels_ < 3 ? 0 : 1;
      out[x] = header_.color == ColorType::palette
                   ? palette_[samples[0]]
                   : Rgba8{byte(samples[0]), byte(samples[step]), byte(samples[2 * step]), alpha};
    }
  }

 private:
  int sample(const uint8_t* row, size_t index) const {
    if (header_.depth == 8) return row[index];
    if (header_.depth == 16) return row[2 * index] << 8 | row[2 * index + 1];
    const size_t bit = index * header_.depth;
    return row[bit / 8] >> (8 - header_.depth - bit % 8) & ((1 << header_.depth) - 1);
  }

  Ihdr header_;
  size_t channels_;
  std::array<Rgba8, 256> palette_{};
  std::array<int, 4> clear_color_{-1, -1, -1, -1};
};

}  // namespace
}  // namespace png

ImageHeader png_header(std::string_view bytes) {
  FieldReader file(bytes, "PNG", /*big_endian=*/true);
  const png::Ihdr header(file);
  return {header.width, header.height,
          bytes.size() * max_deflate_ratio * 8 / (header.channels() * header.depth),
          uint64_t{header.width} * (header.interlaced ? header.height : 5)};
}

std::optional<Image> decode_png_rows(std::string_view bytes, int halvings) {
  FieldReader file(bytes, "PNG", /*big_endian=*/true);
  const png::Ihdr header(file);
  if (header.interlaced) return std::nullopt;
  std::vector<std::string_view> data;
  std::string_view palette;
  std::string_view transparency;
  for (std::string_view type; type != "IEND" && file.rest().size() >= 12; file.take(4)) {
    const auto size = file.read<uint32_t>();
    type = file.take(4);
    const std::string_view content = file.take(size);
    if (type == "IDAT") data.push_back(content);
    if (type == "PLTE") palette = content;
    if (type == "tRNS") transparency = content;
  }

  const auto stream = zlib_stream(std::move(data), "PNG");
  const png::RowExpander expander(header, palette, transparency);
  const size_t pixel_bits = header.channels() * header.depth;
  const size_t pixel_bytes = divide_up(pixel_bits, 8);
  std::vector<uint8_t> row(pixel_bytes + divide_up(header.width * pixel_bits, 8));
  std::vector<uint8_t> above(row.size());
  RowReducer reducer(header.width, header.height, halvings);
  for (uint32_t y = 0; y < header.height; ++y, row.swap(above)) {
    uint8_t filter = 0;
    stream->read({&filter, 1});
    stream->read(std::span(row).subspan(pixel_bytes));
    png::unfilter_bytes(static_cast<png::Filter>(filter), row, above.data(), pixel_bytes);
    expander.expand(&row[pixel_bytes], reducer.row());
    reducer.finish_row();
  }
  return std::move(reducer).image();
}

}  // namespace rastr
