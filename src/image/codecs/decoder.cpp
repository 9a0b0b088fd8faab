#include "image/codecs/decoder.h"

#include <bit>
#include <cstring>
#include <utility>

#include "image/row_reader.h"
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

namespace {

// Weighting by alpha keeps the colour of clear pixels from bleeding. The 1 serves a box that is all clear.
constexpr uint64_t weight_for(uint8_t alpha) {
  return alpha * 16 + 1;
}

}  // namespace

BoxSums::BoxSums(uint64_t width, int halvings)
    : width_(width), halvings_(halvings), columns_(width, Columns{}), sums_(halved_side(width, halvings)) {}

bool BoxSums::add_if_opaque(const Rgba8* row) {
  using Four = uint8_t __attribute__((vector_size(16)));
  using FourSums = uint16_t __attribute__((vector_size(32)));
  const size_t whole = width_ / 4 * 4;
  Four common = ~Four{};
  for (size_t x = 0; x < whole; x += 4) common &= load_unaligned<Four>(row + x);
  if ((common[3] & common[7] & common[11] & common[15]) != 255 ||
      std::any_of(row + whole, row + width_, [](Rgba8 pixel) { return pixel.a != 255; }))
    return false;

  Columns* const columns = columns_.data();
  for (size_t x = 0; x < whole; x += 4) {
    FourSums sums;
    std::memcpy(&sums, columns + x, sizeof sums);
    sums += __builtin_convertvector(load_unaligned<Four>(row + x), FourSums);
    std::memcpy(columns + x, &sums, sizeof sums);
  }
  for (size_t x = whole; x < width_; ++x) {
    columns[x][0] += row[x].r;
    columns[x][1] += row[x].g;
    columns[x][2] += row[x].b;
  }
  constexpr int max_rows = UINT16_MAX / 255;
  if (++rows_in_columns_ == max_rows) move_columns_to_sums();
  return true;
}

// With a weight of 1 for each pixel.
BoxSums::Sum BoxSums::sum_of_columns(size_t box) const {
  const size_t begin = box << halvings_;
  const size_t end = std::min(width_, (box + 1) << halvings_);
  const uint64_t count = (end - begin) * rows_in_columns_;
  Sum sum{0, 0, 0, count, 255 * count, count};
  for (size_t x = begin; x < end; ++x) {
    sum.r += columns_[x][0];
    sum.g += columns_[x][1];
    sum.b += columns_[x][2];
  }
  return sum;
}

void BoxSums::move_columns_to_sums() {
  constexpr uint64_t weight = weight_for(255);
  for (size_t box = 0; box < sums_.size(); ++box) {
    const Sum more = sum_of_columns(box);
    Sum& sum = sums_[box];
    sum = {sum.r + more.r * weight,           sum.g + more.g * weight, sum.b + more.b * weight,
           sum.weight + more.weight * weight, sum.alpha + more.alpha,  sum.count + more.count};
  }
  std::ranges::fill(columns_, Columns{});
  rows_in_columns_ = 0;
  has_sums_ = true;
}

void BoxSums::add(const Rgba8* row) {
  if (add_if_opaque(row)) return;
  has_sums_ = true;
  for (size_t box = 0, x = 0; box < sums_.size(); ++box) {
    Sum sum = sums_[box];
    for (const size_t end = std::min(width_, (box + 1) << halvings_); x < end; ++x) {
      const Rgba8 pixel = row[x];
      const uint64_t weight = weight_for(pixel.a);
      sum = {sum.r + pixel.r * weight, sum.g + pixel.g * weight, sum.b + pixel.b * weight,
             sum.weight + weight,      sum.alpha + pixel.a,      sum.count + 1};
    }
    sums_[box] = sum;
  }
}

void BoxSums::take_means(Rgba8* out) {
  const auto mean = [](uint64_t total, uint64_t count) {
    total += count / 2;
    return static_cast<uint8_t>((count & (count - 1)) == 0 ? total >> std::countr_zero(count)
                                                           : total / count);
  };
  if (has_sums_ && rows_in_columns_ > 0) move_columns_to_sums();
  for (size_t box = 0; box < sums_.size(); ++box) {
    const Sum sum = has_sums_ ? std::exchange(sums_[box], {}) : sum_of_columns(box);
    out[box] = {mean(sum.r, sum.weight), mean(sum.g, sum.weight), mean(sum.b, sum.weight),
                mean(sum.alpha, sum.count)};
  }
  if (rows_in_columns_ > 0) std::memset(columns_.data(), 0, width_ * sizeof(Columns));
  rows_in_columns_ = 0;
  has_sums_ = false;
}

RowReducer::RowReducer(uint64_t width, uint64_t height, int halvings)
    : height_(static_cast<int>(height)),
      halvings_(halvings),
      image_(halved_side(width, halvings), halved_side(height, halvings)) {
  if (halvings == 0) return;
  row_.resize(width);
  sums_.emplace(width, halvings);
}

void RowReducer::finish_row() {
  ++y_;
  if (!sums_) return;
  sums_->add(row_.data());
  if (y_ % (1 << halvings_) == 0 || y_ == height_) sums_->take_means(image_.row((y_ - 1) >> halvings_));
}

Image reduced(Image image, int halvings) {
  if (halvings == 0) return image;
  return read_all_rows(*reduced_rows(rows_of(image), halvings));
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
