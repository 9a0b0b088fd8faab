#include "texture/mipmaps.h"

#include <algorithm>
#include <bit>
#include <cstddef>

#include "platform/error.h"
#include "platform/parallel.h"

namespace rastr {
namespace {

constexpr size_t texels_per_task = 65536;

struct Level {
  int width, height, depth;
  Texel* start;

  // x and y run from -1, the apron.
  Texel* row(int y, int z) const { return start + (ptrdiff_t{z} * (height + 2) + y + 1) * (width + 2) + 1; }

  template <class Body>
  void for_each_row(const Body& body) const {
    parallel_ranges(static_cast<size_t>(height) * depth, texels_per_task / width + 1,
                    [&](size_t begin, size_t end) {
                      for (size_t i = begin; i < end; ++i)
                        body(static_cast<int>(i % height), static_cast<int>(i / height));
                    });
  }
};

int16_t to_fixed(float value) {
  return static_cast<int16_t>(static_cast<int>(2 * texel_one * std::clamp(value, 0.0F, 1.0F) + 1) / 2);
}

Texel premultiplied(Texel texel) {
  for (int c = 0; c < 3; ++c)
    texel[c] = static_cast<int16_t>((texel[c] * texel[3] + texel_one / 2) / texel_one);
  return texel;
}

void fill_first_level(const Level& level, const std::vector<Image>& slices, const MipmapOptions& options) {
  std::array<int16_t, 256> alpha{};
  std::array<int16_t, 256> color{};
  for (int i = 0; i < 256; ++i) {
    alpha[i] = to_fixed(static_cast<float>(i) / 255);
    color[i] = options.space == ColorSpace::srgb ? to_fixed(linear_from_srgb_bytes()[i]) : alpha[i];
  }
  level.for_each_row([&](int y, int z) {
    const Rgba8* from = slices[z].row(level.height - 1 - y);
    Texel* to = level.row(y, z);
    for (int x = 0; x < level.width; ++x) {
      to[x] = {color[from[x].r], color[from[x].g], color[from[x].b], alpha[from[x].a]};
    }
    if (options.premultiply) std::transform(to, to + level.width, to, premultiplied);
  });
}

// The texels of the larger level that texel i covers along one axis, and the weight of each. Halving an odd
// size n leaves boxes 2 + 2 / (n - 1) wide, which touch three texels.
struct Box {
  int first, count;
  std::array<float, 3> weights;
};

Box box_of(int i, int larger) {
  if (larger == 1) return {0, 1, {1, 0, 0}};
  if (larger % 2 == 0) return {2 * i, 2, {0.5F, 0.5F, 0}};
  const int half = larger / 2;
  const auto size = static_cast<float>(larger);
  return {2 * i,
          3,
          {static_cast<float>(half - i) / size, static_cast<float>(half) / size,
           static_cast<float>(i + 1) / size}};
}

void halve_even_row(const Texel* low, const Texel* high, Texel* to, int width) {
  // Four channels at once, as two pairs of 32-bit fields that can't carry into each other.
  constexpr uint64_t fields = 0x0000ffff0000ffff;
  for (int x = 0; x < width; ++x) {
    const uint64_t a = std::bit_cast<uint64_t>(low[2 * x]) + std::bit_cast<uint64_t>(low[2 * x + 1]);
    const uint64_t b = std::bit_cast<uint64_t>(high[2 * x]) + std::bit_cast<uint64_t>(high[2 * x + 1]);
    const auto mean = [&](int shift) {
      return ((((a >> shift) & fields) + ((b >> shift) & fields) + 0x200000002) >> 2 & fields) << shift;
    };
    to[x] = std::bit_cast<Texel>(mean(0) | mean(16));
  }
}

void halve_any_row(const Level& larger, const Level& level, int y, int z) {
  const Box rows = box_of(y, larger.height);
  const Box slices = box_of(z, larger.depth);
  std::vector<Vec4> sums(larger.width, Vec4(0));
  for (int k = 0; k < slices.count; ++k) {
    for (int j = 0; j < rows.count; ++j) {
      const Texel* from = larger.row(rows.first + j, slices.first + k);
      const float weight = slices.weights[k] * rows.weights[j] / texel_one;
      for (int x = 0; x < larger.width; ++x)
        sums[x] += Vec4(from[x][0], from[x][1], from[x][2], from[x][3]) * weight;
    }
  }
  for (int x = 0; x < level.width; ++x) {
    const Box columns = box_of(x, larger.width);
    Vec4 sum(0);
    for (int i = 0; i < columns.count; ++i) sum += sums[columns.first + i] * columns.weights[i];
    level.row(y, z)[x] = {to_fixed(sum.r), to_fixed(sum.g), to_fixed(sum.b), to_fixed(sum.a)};
  }
}

void halve(const Level& larger, const Level& level) {
  const bool even = larger.depth == 1 && larger.width % 2 == 0 && larger.height % 2 == 0;
  level.for_each_row([&](int y, int z) {
    if (even) {
      halve_even_row(larger.row(2 * y, 0), larger.row(2 * y + 1, 0), level.row(y, 0), level.width);
    } else {
      halve_any_row(larger, level, y, z);
    }
  });
}

void fill_apron(const Level& level, const MipmapOptions& options) {
  const Vec4 color = working_color(options.border_color, options.space);
  Texel border{to_fixed(color.r), to_fixed(color.g), to_fixed(color.b), to_fixed(color.a)};
  if (options.premultiply) border = premultiplied(border);
  const auto beyond = [&](Wrap wrap, const Texel& near, const Texel& far) {
    return wrap == Wrap::border ? border : wrap == Wrap::repeat ? far : near;
  };
  for (int z = 0; z < level.depth; ++z) {
    for (int y = 0; y < level.height; ++y) {
      Texel* row = level.row(y, z);
      row[-1] = beyond(options.wrap_u, row[0], row[level.width - 1]);
      row[level.width] = beyond(options.wrap_u, row[level.width - 1], row[0]);
    }
    const Texel* bottom = level.row(0, z);
    const Texel* top = level.row(level.height - 1, z);
    for (int x = -1; x <= level.width; ++x) {
      level.row(-1, z)[x] = beyond(options.wrap_v, bottom[x], top[x]);
      level.row(level.height, z)[x] = beyond(options.wrap_v, top[x], bottom[x]);
    }
  }
}

// Returns the number of texels in all levels.
size_t lay_out(Mipmaps& mipmaps, glm::ivec3 size, bool all_levels) {
  size_t total = 0;
  for (;; size = glm::max(size / 2, 1)) {
    const int i = mipmaps.levels++;
    mipmaps.width[i] = size.x;
    mipmaps.height[i] = size.y;
    mipmaps.depth[i] = size.z;
    mipmaps.start[i] = static_cast<int32_t>(total);
    total += (size_t{2} + size.x) * (size.y + 2) * size.z;
    if (total > INT32_MAX / 2) throw Error("a texture of over a billion texels can't be sampled");
    if (!all_levels || size == glm::ivec3(1)) return total;
  }
}

}  // namespace

Mipmaps build_mipmaps(const std::vector<Image>& slices, const MipmapOptions& options) {
  Mipmaps mipmaps;
  const size_t total =
      lay_out(mipmaps, {slices[0].width, slices[0].height, slices.size()}, options.all_levels);
  // A fetch on the apron's top row reads the row above too, with no weight.
  const size_t spare = mipmaps.width[mipmaps.levels - 1] + 4;
  mipmaps.texels.resize(total + spare);
  std::fill_n(&mipmaps.texels[total], spare, Texel{});

  const auto level = [&](int i) {
    return Level{mipmaps.width[i], mipmaps.height[i], mipmaps.depth[i], &mipmaps.texels[mipmaps.start[i]]};
  };
  fill_first_level(level(0), slices, options);
  for (int i = 1; i < mipmaps.levels; ++i) halve(level(i - 1), level(i));
  for (int i = 0; i < mipmaps.levels; ++i) fill_apron(level(i), options);
  return mipmaps;
}

}  // namespace rastr
