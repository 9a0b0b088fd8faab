#include "image/png/unfilter.h"

#include <algorithm>
#include <array>
#include <cstring>

#include "image/codecs/decoder.h"

// Wide vectors are passed only between functions that are inlined into one with AVX2.
#pragma GCC diagnostic ignored "-Wpsabi"

namespace rastr::png {
namespace {

constexpr int batch_rows = WavefrontUnfilter::batch_rows;

// Every filter is Paeth's with some of its terms masked, so rows of different filters can share a vector.
struct FilterMasks {
  using Lanes = std::array<uint32_t, batch_rows>;

  void set(int lane, Filter filter) {
    const bool uses_both = filter == Filter::average || filter == Filter::paeth;
    left[lane] = uses_both || filter == Filter::sub ? ~0U : 0;
    above[lane] = uses_both || filter == Filter::up ? ~0U : 0;
    corner[lane] = filter == Filter::paeth ? ~0U : 0;
    half_rise[lane] = filter == Filter::average ? 0x7f7f7f7f : 0;
    whole_rise[lane] = filter == Filter::average ? 0 : ~0U;
  }

  alignas(32) Lanes left, above, corner, half_rise, whole_rise;
};

struct Batch {
  // Both are shifted back by one pixel for each row.
  std::array<const uint8_t*, batch_rows> from;
  std::array<Rgba8*, batch_rows> to;
  std::array<Filter, batch_rows> filters;
  const Rgba8* above;
  size_t width;
};

using Quad = uint32_t __attribute__((vector_size(16)));

// What differs between vectors of four pixels, which every CPU has, and of eight.
struct NarrowLanes {
  static constexpr int lanes = 4;
  using Pixels = Quad;
  using Bytes = Bytes16;

  // load(i) gives the i-th group of four lanes.
  template <class Load>
  [[gnu::always_inline]] static Pixels join(const Load& load) {
    return load(0);
  }
  [[gnu::always_inline]] static Quad part(const Pixels& pixels, int /*index*/) { return pixels; }
  // Moves each lane up by one, and puts `first` in the lowest.
  [[gnu::always_inline]] static Pixels shift_in(const Pixels& pixels, uint32_t first) {
    return Quad{first} | __builtin_shufflevector(Quad{}, pixels, 3, 4, 5, 6);
  }
  // Shuffles each group of four lanes separately. Indices 0 to 3 pick from `a`, and 4 to 7 from `b`.
  template <int A, int B, int C, int D>
  [[gnu::always_inline]] static Pixels shuffle(const Pixels& a, const Pixels& b) {
    return __builtin_shufflevector(a, b, A, B, C, D);
  }
};

struct WideLanes {
  static constexpr int lanes = 8;
  using Pixels = uint32_t __attribute__((vector_size(32)));
  using Bytes = uint8_t __attribute__((vector_size(32)));

  template <class Load>
  [[gnu::always_inline]] static Pixels join(const Load& load) {
    return __builtin_shufflevector(load(0), load(1), 0, 1, 2, 3, 4, 5, 6, 7);
  }
  [[gnu::always_inline]] static Quad part(const Pixels& pixels, int index) {
    return index == 0 ? __builtin_shufflevector(pixels, pixels, 0, 1, 2, 3)
                      : __builtin_shufflevector(pixels, pixels, 4, 5, 6, 7);
  }
  [[gnu::always_inline]] static Pixels shift_in(const Pixels& pixels, uint32_t first) {
    const Pixels turned = __builtin_shufflevector(pixels, pixels, 7, 0, 1, 2, 3, 4, 5, 6);
    return __builtin_shufflevector(turned, Pixels{} + first, 8, 1, 2, 3, 4, 5, 6, 7);
  }
  template <int A, int B, int C, int D>
  [[gnu::always_inline]] static Pixels shuffle(const Pixels& a, const Pixels& b) {
    constexpr auto low = [](int lane) { return lane < 4 ? lane : lane + 4; };
    return __builtin_shufflevector(a, b, low(A), low(B), low(C), low(D), low(A) + 4, low(B) + 4, low(C) + 4,
                                   low(D) + 4);
  }
};

// With n vectors, lane i of vector v holds row n i + v. So the rows above those of one vector are all in the
// vector before it, in the same lanes.
template <class Lanes, size_t PixelBytes>
struct Wavefront {
  using Pixels = typename Lanes::Pixels;
  using Bytes = typename Lanes::Bytes;
  using Four = std::array<Pixels, 4>;
  static constexpr int vectors = batch_rows / Lanes::lanes;

  [[gnu::always_inline]] static Four transposed(const Four& in) {
    const Pixels a = Lanes::template shuffle<0, 4, 1, 5>(in[0], in[1]);
    const Pixels b = Lanes::template shuffle<2, 6, 3, 7>(in[0], in[1]);
    const Pixels c = Lanes::template shuffle<0, 4, 1, 5>(in[2], in[3]);
    const Pixels d = Lanes::template shuffle<2, 6, 3, 7>(in[2], in[3]);
    return {Lanes::template shuffle<0, 1, 4, 5>(a, c), Lanes::template shuffle<2, 3, 6, 7>(a, c),
            Lanes::template shuffle<0, 1, 4, 5>(b, d), Lanes::template shuffle<2, 3, 6, 7>(b, d)};
  }

  // Loads one vector's pixels for four successive steps. If a pixel has fewer than four bytes, the rest of
  // its lane holds the bytes that follow it in the row.
  [[gnu::always_inline]] static Four load(const Batch& batch, int vector, size_t step) {
    Four words;
#pragma GCC unroll 4
    for (int i = 0; i < 4; ++i) {
      words[i] = Lanes::join([&](int part) {
        return load_unaligned<Quad>(batch.from[(4 * part + i) * vectors + vector] + step * PixelBytes);
      });
    }
    words = transposed(words);
    if constexpr (PixelBytes == 1) return {words[0], words[0] >> 8, words[0] >> 16, words[0] >> 24};
    if constexpr (PixelBytes == 2) return {words[0], words[0] >> 16, words[1], words[1] >> 16};
    if constexpr (PixelBytes == 3)
      return {words[0], words[0] >> 24 | words[1] << 8, words[1] >> 16 | words[2] << 16, words[2] >> 8};
    return words;
  }

  [[gnu::always_inline]] static void store(const Four& pixels, const Batch& batch, int vector, size_t step) {
    constexpr uint32_t unused_channels = PixelBytes == 4 ? 0 : ~0U << (8 * PixelBytes % 32);
    const Four rows = transposed(pixels);
#pragma GCC unroll 8
    for (int lane = 0; lane < Lanes::lanes; ++lane) {
      const Quad four = Lanes::part(rows[lane % 4] | unused_channels, lane / 4);
      std::memcpy(batch.to[lane * vectors + vector] + step, &four, sizeof four);
    }
  }

  [[gnu::always_inline]] static Bytes min(const Bytes& a, const Bytes& b) {
    return a < b ? a : b;
  }
  [[gnu::always_inline]] static Bytes max(const Bytes& a, const Bytes& b) {
    return a < b ? b : a;
  }
  [[gnu::always_inline]] static Bytes masked(const Pixels& pixels, const FilterMasks::Lanes& masks,
                                             int vector) {
    Pixels mask;
    std::memcpy(&mask, __builtin_assume_aligned(&masks[vector * Lanes::lanes], sizeof mask), sizeof mask);
    return reinterpret_cast<Bytes>(pixels & mask);
  }

  // Paeth's predictor picks whichever neighbour is nearest to left + above - corner. Clamp the corner between
  // the other two, `low` and `high`: it then picks `high` in the lowest third of that range, `low` in the
  // highest, and itself between. That needs no more than 8 bits. With the corner masked it rises from `low`
  // to `high`, and half of that rise gives the average.
  [[gnu::always_inline]] static Pixels unfiltered(const Pixels& filtered, const Pixels& left,
                                                  const Pixels& above, const Pixels& corner,
                                                  const FilterMasks& masks, int v) {
    const Bytes low = min(masked(left, masks.left, v), masked(above, masks.above, v));
    const Bytes high = max(masked(left, masks.left, v), masked(above, masks.above, v));
    const Bytes middle = min(max(masked(corner, masks.corner, v), low), high);
    const Bytes down = middle - low;
    const Bytes up = high - middle;
    const Bytes further = max(down, up);
    const auto picks_low = reinterpret_cast<Bytes>(min(up, further - up) == up);
    const auto picks_high = reinterpret_cast<Bytes>(min(down, further - down) == down);
    const Bytes half_rise = masked(reinterpret_cast<Pixels>(up) >> 1, masks.half_rise, v);
    const Bytes rise = masked(reinterpret_cast<Pixels>(up), masks.whole_rise, v);
    return reinterpret_cast<Pixels>(reinterpret_cast<Bytes>(filtered) + middle + half_rise +
                                    (picks_high & rise) - (picks_low & down));
  }

  [[gnu::always_inline]] static void run(const Batch& batch) {
    FilterMasks masks;
    for (int row = 0; row < batch_rows; ++row)
      masks.set(row % vectors * Lanes::lanes + row / vectors, batch.filters[row]);
    std::array<Pixels, vectors> left{};
    std::array<Pixels, vectors> corner{};
    for (size_t step = 0; step < batch.width + batch_rows - 1; step += 4) {
      std::array<Four, vectors> pixels;
#pragma GCC unroll 4
      for (int v = 0; v < vectors; ++v) pixels[v] = load(batch, v, step);
      // Until a row begins, its lane must give the zeros that lie left of the image.
      for (size_t row = step; row < batch_rows; ++row) {
        for (size_t i = 0; i < std::min<size_t>(4, row - step); ++i)
          pixels[row % vectors][i][row / vectors] = 0;
      }
#pragma GCC unroll 4
      for (int i = 0; i < 4; ++i) {
        std::array<Pixels, vectors> above;
        above[0] = Lanes::shift_in(left[vectors - 1], load_unaligned<uint32_t>(batch.above + step + i));
#pragma GCC unroll 4
        for (int v = 1; v < vectors; ++v) above[v] = left[v - 1];
#pragma GCC unroll 4
        for (int v = 0; v < vectors; ++v) {
          pixels[v][i] = left[v] = unfiltered(pixels[v][i], left[v], above[v], corner[v], masks, v);
          corner[v] = above[v];
        }
      }
#pragma GCC unroll 4
      for (int v = 0; v < vectors; ++v) store(pixels[v], batch, v, step);
    }
  }
};

#ifdef __x86_64__
template <size_t PixelBytes>
[[gnu::target("avx2")]] void unfilter_with_avx2(const Batch& batch) {
  Wavefront<WideLanes, PixelBytes>::run(batch);
}
#endif

template <size_t PixelBytes>
void unfilter_batch(const Batch& batch, [[maybe_unused]] SimdLevel simd) {
#ifdef __x86_64__
  if (simd != SimdLevel::baseline) return unfilter_with_avx2<PixelBytes>(batch);
#endif
  Wavefront<NarrowLanes, PixelBytes>::run(batch);
}

}  // namespace

Filter checked_filter(uint8_t filter) {
  if (filter > static_cast<uint8_t>(Filter::paeth)) throw_damaged("PNG", "a row has an unknown filter");
  return static_cast<Filter>(filter);
}

WavefrontUnfilter::WavefrontUnfilter(size_t width, size_t pixel_bytes, SimdLevel simd)
    : width_(width),
      pixel_bytes_(pixel_bytes),
      simd_(simd),
      stride_(width + 2 * padding),
      pixels_((batch_rows + 1) * stride_) {
  std::fill_n(&pixels_[batch_rows * stride_], stride_, Rgba8{});
}

void WavefrontUnfilter::unfilter(const uint8_t* rows, size_t stride, int count) {
  std::copy_n(&pixels_[batch_rows * stride_], stride_, pixels_.data());
  Batch batch{};
  batch.above = row(-1);
  batch.width = width_;
  for (int i = 0; i < batch_rows; ++i) {
    const uint8_t* const source = rows + std::min(i, count - 1) * stride;
    batch.filters[i] = checked_filter(source[0]);
    batch.from[i] = source + 1 - i * pixel_bytes_;
    batch.to[i] = &pixels_[(i + 1) * stride_ + padding - i];
  }
  constexpr std::array kernels{unfilter_batch<1>, unfilter_batch<2>, unfilter_batch<3>, unfilter_batch<4>};
  kernels[pixel_bytes_ - 1](batch, simd_);
}

}  // namespace rastr::png
