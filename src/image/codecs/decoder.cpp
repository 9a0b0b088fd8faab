#include "image/codecs/decoder.h"

#include <bit>

#include "math/color.h"
#include "platform/error.h"

namespace rastr {

void throw_damaged(std::string_view format, std::string_view detail) {
  throw Error("the " + std::string(format) + " image is damaged: " + std::string(detail));
}

void throw_unsupported(std::string_view format, const std::string& feature) {
  throw Error(std::string(format) + " images with " + feature + " are not read");
}

std::string_view FieldReader::take(uint64_t size) {
  if (size > rest_.size()) throw Error("the " + std::string(format_) + " image is cut short or damaged");
  const std::string_view taken = rest_.substr(0, size);
  rest_.remove_prefix(size);
  return taken;
}

std::string_view FieldReader::take_until(char terminator) {
  const std::string_view taken = take(rest_.find(terminator));
  take(1);
  return taken;
}

FieldReader FieldReader::from(uint64_t offset) const {
  FieldReader other = *this;
  other.take(offset);
  return other;
}

RowReducer::RowReducer(uint64_t width, uint64_t height, int halvings)
    : height_(static_cast<int>(height)),
      halvings_(halvings),
      image_(static_cast<int>(divide_up(width, uint64_t{1} << halvings)),
             static_cast<int>(divide_up(height, uint64_t{1} << halvings))) {
  if (halvings == 0) return;
  row_.resize(width);
  sums_.resize(image_.width);
}

void RowReducer::finish_row() {
  ++y_;
  if (halvings_ == 0) return;
  for (size_t x = 0; x < row_.size(); ++x) {
    // Weighting by alpha keeps the colour of clear pixels from bleeding. The 1 serves a box that is all
    // clear.
    const Rgba8 pixel = row_[x];
    const uint64_t weight = pixel.a * 16 + 1;
    Sum& sum = sums_[x >> halvings_];
    sum = {sum.r + pixel.r * weight, sum.g + pixel.g * weight, sum.b + pixel.b * weight,
           sum.weight + weight,      sum.alpha + pixel.a,      sum.count + 1};
  }
  if (y_ % (1 << halvings_) != 0 && y_ != height_) return;
  const auto mean = [](uint64_t total, uint64_t count) {
    return static_cast<uint8_t>((total + count / 2) / count);
  };
  Rgba8* out = image_.row((y_ - 1) >> halvings_);
  for (Sum& sum : sums_) {
    *out++ = {mean(sum.r, sum.weight), mean(sum.g, sum.weight), mean(sum.b, sum.weight),
              mean(sum.alpha, sum.count)};
    sum = {};
  }
}

Image reduced(Image image, int halvings) {
  if (halvings == 0) return image;
  RowReducer reducer(image.width, image.height, halvings);
  for (int y = 0; y < image.height; ++y) {
    std::copy_n(image.row(y), image.width, reducer.row());
    reducer.finish_row();
  }
  return std::move(reducer).image();
}

float float_from_half(uint16_t bits) {
  const uint32_t sign = (bits & 0x8000U) << 16;
  const uint32_t magnitude = (bits & 0x7fffU) << 13;
  if ((bits & 0x7c00) == 0x7c00) return std::bit_cast<float>(sign | magnitude | 0x7f800000);
  // The product corrects the exponent's bias, and normalises subnormal numbers.
  return std::bit_cast<float>(sign | magnitude) * 0x1p112F;
}

Rgba8 quantized(Vec4 pixel, bool linear) {
  const auto nearest_step = [](float value, float steps) {
    return value > 0 ? static_cast<int>(std::min(value, 1.0F) * 2 * steps + 1) / 2 : 0;
  };
  const auto byte = [&](float value) { return static_cast<uint8_t>(nearest_step(value, 255)); };
  if (!linear) return {byte(pixel.r), byte(pixel.g), byte(pixel.b), byte(pixel.a)};

  constexpr int steps = 16383;
  static const auto encoded = [&] {
    std::array<uint8_t, steps + 1> table{};
    for (int i = 0; i <= steps; ++i) table[i] = byte(srgb_from_linear(static_cast<float>(i) / steps));
    return table;
  }();
  const auto color = [&](float value) { return encoded[nearest_step(value, steps)]; };
  return {color(pixel.r), color(pixel.g), color(pixel.b), byte(pixel.a)};
}

}  // namespace rastr
