#include "texture/texel_rows.h"

#include <algorithm>
#include <bit>
#include <cstring>

#include "platform/unaligned.h"

namespace rastr {
namespace {

static_assert(std::endian::native == std::endian::little);

// These are as wide as every CPU's vectors.
using FourPixels = uint8_t __attribute__((vector_size(16)));
using TwoTexels = uint16_t __attribute__((vector_size(16)));
using TexelWords = uint64_t __attribute__((vector_size(16)));
using TexelInts = int32_t __attribute__((vector_size(16)));
using TexelFloats = float __attribute__((vector_size(16)));

int16_t to_fixed(float value) {
  return static_cast<int16_t>(static_cast<int>(2 * texel_one * std::clamp(value, 0.0F, 1.0F) + 1) / 2);
}

// The same on four channels, which are not negative.
void store_fixed(TexelFloats value, Texel* to) {
  using Shorts = int16_t __attribute__((vector_size(8)));
  const TexelFloats one = TexelFloats{} + 1;
  const TexelInts doubled =
      __builtin_convertvector(float{2 * texel_one} * (value < one ? value : one) + 1, TexelInts);
  const Shorts channels = __builtin_convertvector(doubled >> 1, Shorts);
  std::memcpy(to, &channels, sizeof channels);
}

TexelFloats to_floats(const Texel& texel) {
  const auto channels = reinterpret_cast<TwoTexels>(TexelWords{load_unaligned<uint64_t>(&texel)});
  const TwoTexels widened = __builtin_shufflevector(channels, TwoTexels{}, 0, 8, 1, 9, 2, 10, 3, 11);
  return __builtin_convertvector(reinterpret_cast<TexelInts>(widened), TexelFloats);
}

Texel premultiplied(Texel texel) {
  for (int c = 0; c < 3; ++c)
    texel[c] = static_cast<int16_t>((texel[c] * texel[3] + texel_one / 2) / texel_one);
  return texel;
}

// to_fixed(byte / 255) is half of 257 times the byte, rounded down. Returns how many pixels it did.
int widen_bytes(const Rgba8* from, int count, Texel* to) {
  int x = 0;
#pragma GCC unroll 2
  for (; x + 4 <= count; x += 4) {
    const auto in = load_unaligned<FourPixels>(from + x);
    const FourPixels first = __builtin_shufflevector(in, in, 0, 0, 1, 1, 2, 2, 3, 3, 4, 4, 5, 5, 6, 6, 7, 7);
    const FourPixels second =
        __builtin_shufflevector(in, in, 8, 8, 9, 9, 10, 10, 11, 11, 12, 12, 13, 13, 14, 14, 15, 15);
    const TwoTexels low = reinterpret_cast<TwoTexels>(first) >> 1;
    const TwoTexels high = reinterpret_cast<TwoTexels>(second) >> 1;
    std::memcpy(to + x, &low, sizeof low);
    std::memcpy(to + x + 2, &high, sizeof high);
  }
  return x;
}

// Adds up the rows in their order, from column `first`.
void sum_rows(std::span<const WeightedRow> rows, int first, std::span<TexelFloats> sums) {
  for (size_t i = 0; i < rows.size(); ++i) {
    const Texel* const from = rows[i].texels + first;
    const float weight = rows[i].weight / texel_one;
    if (i == 0) {
#pragma GCC unroll 4
      for (size_t x = 0; x < sums.size(); ++x) sums[x] = to_floats(from[x]) * weight;
    } else {
#pragma GCC unroll 4
      for (size_t x = 0; x < sums.size(); ++x) sums[x] += to_floats(from[x]) * weight;
    }
  }
}

// The larger level's columns or rows that `range` covers.
TexelRange range_under(TexelRange range, int larger_size) {
  return larger_size == 1 ? range : TexelRange{2 * range.begin, 2 * range.end + larger_size % 2};
}

}  // namespace

TexelConverter::TexelConverter(const MipmapOptions& options)
    : is_raw_(options.space != ColorSpace::srgb), premultiply_(options.premultiply) {
  for (int i = 0; i < 256; ++i) {
    const auto alpha = static_cast<uint64_t>(to_fixed(static_cast<float>(i) / 255));
    const uint64_t color = is_raw_ ? alpha : to_fixed(linear_from_srgb_bytes()[i]);
    for (int c = 0; c < 4; ++c) fields_[c][i] = (c < 3 ? color : alpha) << (16 * c);
  }
}

void TexelConverter::convert(const Rgba8* from, int count, Texel* to) const {
  const auto texel_of = [&](const Rgba8& pixel) {
    return fields_[0][pixel.r] | fields_[1][pixel.g] | fields_[2][pixel.b] | fields_[3][pixel.a];
  };
  // As one word: g++ would store an assigned Texel a channel at a time.
  const auto put = [](uint64_t texel, Texel* place) { std::memcpy(place, &texel, sizeof texel); };
  const Rgba8* const end = from + count;
  const Rgba8* in = from + (is_raw_ ? widen_bytes(from, count, to) : 0);
  Texel* out = to + (in - from);
  for (; end - in >= 8; in += 8, out += 8) {
    // Much of a texture is flat: the padding between its islands, and nearly all of an emissive map.
    const TexelWords changes = (load_unaligned<TexelWords>(in) ^ load_unaligned<TexelWords>(in + 1)) |
                               (load_unaligned<TexelWords>(in + 3) ^ load_unaligned<TexelWords>(in + 4));
    if ((changes[0] | changes[1]) == 0) {
      const TexelWords two = TexelWords{} + texel_of(*in);
#pragma GCC unroll 4
      for (int i = 0; i < 8; i += 2) std::memcpy(out + i, &two, sizeof two);
      continue;
    }
#pragma GCC unroll 8
    for (int i = 0; i < 8; ++i) put(texel_of(in[i]), out + i);
  }
  for (; in < end; ++in, ++out) put(texel_of(*in), out);
  if (!premultiply_) return;
  for (int x = 0; x < count; ++x) {
    if (from[x].a != 255) to[x] = from[x].a == 0 ? Texel{} : premultiplied(to[x]);
  }
}

Apron::Apron(const MipmapOptions& options) : wrap_u(options.wrap_u), wrap_v(options.wrap_v) {
  const Vec4 color = working_color(options.border_color, options.space);
  border = {to_fixed(color.r), to_fixed(color.g), to_fixed(color.b), to_fixed(color.a)};
  if (options.premultiply) border = premultiplied(border);
}

void Apron::fill_row_ends(Texel* row, int width) const {
  row[-1] = beyond(wrap_u, row[0], row[width - 1]);
  row[width] = beyond(wrap_u, row[width - 1], row[0]);
}

TexelBox::TexelBox(int i, int larger_size) : first(2 * i), count(2), weights{0.5F, 0.5F, 0} {
  if (larger_size % 2 == 0) return;
  const int half = larger_size / 2;
  const auto size = static_cast<float>(larger_size);
  count = std::min(3, larger_size);
  weights = {static_cast<float>(half - i) / size, static_cast<float>(half) / size,
             static_cast<float>(i + 1) / size};
  if (larger_size == 1) weights = {1, 0, 0};
}

void halve_even_rows(const Texel* low, const Texel* high, Texel* to, int count) {
  // Two channels add up in 16 bits but four do not, so the last sum is halved as it is formed.
  const auto mean = [](TwoTexels first, TwoTexels second) {
    const TwoTexels a = __builtin_shufflevector(first, second, 0, 1, 2, 3, 8, 9, 10, 11);
    const TwoTexels b = __builtin_shufflevector(first, second, 4, 5, 6, 7, 12, 13, 14, 15);
    return ((a & b) + ((a ^ b) >> 1) + 1) >> 1;
  };
  const auto column_sums = [&](int x) {
    return load_unaligned<TwoTexels>(low + 2 * x) + load_unaligned<TwoTexels>(high + 2 * x);
  };
  int x = 0;
#pragma GCC unroll 2
  for (; x + 2 <= count; x += 2) {
    const TwoTexels two = mean(column_sums(x), column_sums(x + 1));
    std::memcpy(to + x, &two, sizeof two);
  }
  if (x == count) return;
  const TwoTexels last = mean(column_sums(x), TwoTexels{});
  std::memcpy(to + x, &last, sizeof(Texel));
}

void halve_any_rows(std::span<const WeightedRow> rows, int larger_width, TexelRange columns, Texel* to) {
  constexpr int piece = 64;
  std::array<TexelFloats, 2 * piece + 1> sums;
  for (int begin = columns.begin; begin < columns.end; begin += piece) {
    const TexelRange made{begin, std::min(begin + piece, columns.end)};
    const int read = range_under(made, larger_width).size();
    sum_rows(rows, 2 * (begin - columns.begin), std::span(sums).first(read));
    Texel* out = to + (begin - columns.begin);
    const TexelFloats* covered = sums.data();
    if (larger_width == 1) {
      store_fixed(covered[0], out);
    } else if (larger_width % 2 == 0) {
      for (int i = 0; i < made.size(); ++i, covered += 2)
        store_fixed(covered[0] * 0.5F + covered[1] * 0.5F, out + i);
    } else {
      // TexelBox's weights, all in one division.
      const int half = larger_width / 2;
      TexelInts shares{half - begin, half, begin + 1, 0};
      for (int i = 0; i < made.size(); ++i, covered += 2, shares += TexelInts{-1, 0, 1, 0}) {
        const TexelFloats weights =
            __builtin_convertvector(shares, TexelFloats) / static_cast<float>(larger_width);
        store_fixed(covered[0] * weights[0] + covered[1] * weights[1] + covered[2] * weights[2], out + i);
      }
    }
  }
}

RowCascade::RowCascade(const TexelConverter& converter, int image_width, int image_height, int level,
                       TexelRange columns, TexelRange rows, Sink sink)
    : converter_(converter), sink_(std::move(sink)), stages_(level + 1) {
  size_t ring_texels = 0;
  for (int i = level; i >= 0; --i) {
    const int width = std::max(image_width >> i, 1);
    const int height = std::max(image_height >> i, 1);
    if (i < level) {
      columns = range_under(columns, width);
      rows = range_under(rows, height);
    }
    stages_[i] = {width, height, columns, rows, ring_texels};
    ring_texels += size_t{3} * (columns.size() + 2);
  }
  rings_.resize(ring_texels + 1);
  next_y_ = rows.end - 1;
}

Texel* RowCascade::ring_row(const Stage& stage, int y) {
  const int place = stage.height % 2 == 0 ? y % 2 : y % 3;
  return &rings_[stage.ring_start + static_cast<size_t>(place) * (stage.columns.size() + 2) + 2];
}

void RowCascade::halve(const Stage& larger, const Stage& smaller, int y) {
  Texel* const to = ring_row(smaller, y);
  if (larger.width % 2 == 0 && larger.height % 2 == 0)
    return halve_even_rows(ring_row(larger, 2 * y), ring_row(larger, 2 * y + 1), to, smaller.columns.size());
  const TexelBox box(y, larger.height);
  std::array<WeightedRow, 3> rows{};
  for (int i = 0; i < box.count; ++i) rows[i] = {ring_row(larger, box.first + i), box.weights[i]};
  halve_any_rows(std::span(rows).first(box.count), larger.width, smaller.columns, to);
}

void RowCascade::push(const Rgba8* row) {
  int y = next_y_--;
  converter_.convert(row + stages_[0].columns.begin, stages_[0].columns.size(), ring_row(stages_[0], y));
  for (size_t level = 0;; ++level, y /= 2) {
    sink_(static_cast<int>(level), y, ring_row(stages_[level], y));
    // A box's lowest row is even, and the last to come.
    if (level + 1 == stages_.size() || y % 2 != 0 || y / 2 >= stages_[level + 1].rows.end) return;
    halve(stages_[level], stages_[level + 1], y / 2);
  }
}

void RowCascade::push_all(const Image& image) {
  while (next_y_ >= stages_[0].rows.begin) push(image.row(image.height - 1 - next_y_));
}

}  // namespace rastr
