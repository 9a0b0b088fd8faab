#pragma once

#include <array>
#include <cstdint>
#include <memory>
#include <vector>

#include "image/image.h"
#include "math/color.h"

namespace rastr {

enum class Wrap { repeat, mirror, clamp, border };

struct MipmapOptions {
  ColorSpace space = ColorSpace::srgb;  // raw for data such as normals
  bool premultiply = false;             // so that the colour of transparent texels does not bleed
  bool all_levels = true;
  Wrap wrap_u = Wrap::repeat;
  Wrap wrap_v = Wrap::repeat;
  Color border_color{0};

  bool operator==(const MipmapOptions&) const = default;
};

// Linear light in 15 bits, so that the difference of two fits a signed 16-bit lane.
using Texel = std::array<int16_t, 4>;
inline constexpr int texel_one = 32767;

class LazyLevels;

// A texture's mipmap pyramid (Williams, 1983), laid out for the sampler. A slice runs from its bottom row up.
// Around it is an apron, one texel wide, of the texels that the wrap mode gives there. So the four texels of
// a bilinear fetch are always two adjacent pairs, and each pair is one 16-byte load.
struct Mipmaps {
  static constexpr int most_levels = 32;

  int levels = 0;
  // One array for each field, so that each SIMD lane can gather from a different level.
  std::array<int32_t, most_levels> width{};
  std::array<int32_t, most_levels> height{};
  std::array<int32_t, most_levels> depth{};
  std::array<int32_t, most_levels> start{};  // the apron's first texel
  Buffer<Texel> texels;

  // A small picture reads little of a large texture's first levels, so those may be left unfilled until it
  // does.
  int lazy_levels = 0;
  std::shared_ptr<LazyLevels> lazy;

  static constexpr int lazy_row_bits = 4;  // they are filled 16 rows at a time
  // Fills one such block of a lazy level's rows, counted from the apron, unless that is done. Threads may
  // share it.
  void need_rows(int level, int block) const;
};

// Each level is the box filter of the one before, at half its size rounded down. With `lazily`, `slices` must
// outlive the result.
Mipmaps build_mipmaps(const std::vector<Image>& slices, const MipmapOptions& options, bool lazily = false);

}  // namespace rastr
