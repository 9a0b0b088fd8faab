#pragma once

// What the image decoders share. Each has a function that reads a file's header, and one that decodes its
// pixels after the caller has checked that header against the limits.

#include <algorithm>
#include <array>
#include <cstdint>
#include <functional>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "image/image.h"
#include "math/vectors.h"
#include "platform/unaligned.h"

namespace rastr {

// What turns the stored rows into the picture: first the transposition, then the flips.
struct Orientation {
  bool transpose = false;
  bool flip_x = false;
  bool flip_y = false;
};

struct ImageHeader {
  uint64_t width = 0;  // as stored
  uint64_t height = 0;
  uint64_t file_could_hold = UINT64_MAX;  // pixels, at the format's best compression ratio
  uint64_t buffered_pixels = 0;           // the decoder's working memory, in units of four bytes
  bool linear = false;                    // the samples are linear light, as floats are
  Orientation orientation{};
  int stored_halvings = 0;  // how many smaller mipmap levels the file holds
};

// Deflate's best is 258 bytes from two bits.
inline constexpr uint64_t max_deflate_ratio = 1032;

// Receives an image's rows in their stored order, with straight alpha. The values may be NaN or infinite.
using FloatRowSink = std::function<void(std::span<const Vec4> row)>;

// Throws "the FORMAT image is damaged: DETAIL".
[[noreturn]] void throw_damaged(std::string_view format, std::string_view detail);
// Throws "FORMAT images with FEATURE are not read".
[[noreturn]] void throw_unsupported(std::string_view format, const std::string& feature);

// Reads fields in sequence, and throws an Error instead of passing the end.
class FieldReader {
 public:
  FieldReader(std::string_view bytes, std::string_view format, bool big_endian = false)
      : rest_(bytes), format_(format), big_endian_(big_endian) {}

  std::string_view rest() const { return rest_; }
  std::string_view take(uint64_t size);
  // Consumes the terminator too.
  std::string_view take_until(char terminator);
  // A reader that starts `offset` bytes further on.
  FieldReader from(uint64_t offset) const;

  template <class T>
  T read() {
    auto bytes = load_unaligned<std::array<char, sizeof(T)>>(take(sizeof(T)).data());
    if (big_endian_) std::ranges::reverse(bytes);
    return load_unaligned<T>(bytes.data());
  }

 private:
  std::string_view rest_;
  std::string_view format_;
  bool big_endian_;
};

constexpr uint64_t divide_up(uint64_t amount, uint64_t divisor) {
  return (amount + divisor - 1) / divisor;
}

// The side of a reduced image. A file's own mipmap levels round down, as on a GPU. Any further halvings round
// up, so that no pixel is left out.
constexpr int halved_side(uint64_t side, int halvings, int stored_halvings = 0) {
  const int stored = std::min(halvings, stored_halvings);
  return static_cast<int>(
      divide_up(std::max<uint64_t>(side >> stored, 1), uint64_t{1} << (halvings - stored)));
}

// Averages rows over boxes that are 2^halvings pixels wide.
class BoxSums {
 public:
  BoxSums(uint64_t width, int halvings);

  void add(const Rgba8* row);
  // Writes each box's mean over the rows added since the last call.
  void take_means(Rgba8* out);

 private:
  struct Sum {
    uint64_t r, g, b, weight, alpha, count;
  };
  using Columns = std::array<uint16_t, 4>;

  bool add_if_opaque(const Rgba8* row);
  Sum sum_of_columns(size_t box) const;
  void move_columns_to_sums();

  size_t width_;
  int halvings_;
  // Opaque rows need no weights, so they are only added up down each column.
  Buffer<Columns> columns_;
  int rows_in_columns_ = 0;
  std::vector<Sum> sums_;
  bool has_sums_ = false;
};

// Builds an image from its rows as they are decoded. With halvings, each box of 2^halvings pixels square is
// averaged into one, and only one full-size row is held.
class RowReducer {
 public:
  RowReducer(uint64_t width, uint64_t height, int halvings);

  // The caller fills this row, and then calls finish_row().
  Rgba8* row() { return sums_ ? row_.data() : image_.row(y_); }
  void finish_row();
  Image image() && { return std::move(image_); }

 private:
  int height_;
  int halvings_;
  int y_ = 0;
  Image image_;
  std::vector<Rgba8> row_;
  std::optional<BoxSums> sums_;
};

Image reduced(Image image, int halvings);

template <class Pixel>
Raster<Pixel> oriented(Raster<Pixel> image, Orientation orientation) {
  if (orientation.transpose) {
    Raster<Pixel> transposed(image.height, image.width);
    for (int y = 0; y < image.height; ++y) {
      for (int x = 0; x < image.width; ++x) transposed.at(y, x) = image.at(x, y);
    }
    image = std::move(transposed);
  }
  for (int y = 0; orientation.flip_x && y < image.height; ++y)
    std::reverse(image.row(y), image.row(y) + image.width);
  for (int y = 0; orientation.flip_y && y < image.height / 2; ++y) {
    std::swap_ranges(image.row(y), image.row(y) + image.width, image.row(image.height - 1 - y));
  }
  return image;
}

// IEEE 754 binary16.
float float_from_half(uint16_t bits);

// Clamps to the range from 0 to 1, and rounds. The colour of a `linear` pixel is encoded as sRGB.
Rgba8 quantized(Vec4 pixel, bool linear);

// Divides premultiplied colour by alpha. Colour under an alpha of 0 is kept.
inline Vec4 with_straight_alpha(Vec4 pixel) {
  return pixel.a > 0 ? Vec4(Vec3(pixel) / pixel.a, pixel.a) : pixel;
}

}  // namespace rastr
