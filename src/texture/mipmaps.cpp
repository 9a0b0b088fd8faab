#include "texture/mipmaps.h"

#include <algorithm>
#include <atomic>
#include <bit>
#include <cstddef>
#include <mutex>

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

// From an image's bytes to texels.
class RowDecoder {
 public:
  explicit RowDecoder(const MipmapOptions& options) : premultiply_(options.premultiply) {
    for (int i = 0; i < 256; ++i) {
      const auto alpha = static_cast<uint64_t>(to_fixed(static_cast<float>(i) / 255));
      const uint64_t color =
          options.space == ColorSpace::srgb ? to_fixed(linear_from_srgb_bytes()[i]) : alpha;
      for (int c = 0; c < 4; ++c) fields_[c][i] = (c < 3 ? color : alpha) << (16 * c);
    }
  }

  // `y` counts from the bottom.
  void decode(const Image& image, int y, Texel* to) const {
    static_assert(std::endian::native == std::endian::little);
    const Rgba8* from = image.row(image.height - 1 - y);
    for (int x = 0; x < image.width; ++x) {
      const Rgba8 pixel = from[x];
      to[x] = std::bit_cast<Texel>(fields_[0][pixel.r] | fields_[1][pixel.g] | fields_[2][pixel.b] |
                                   fields_[3][pixel.a]);
    }
    if (premultiply_) std::transform(to, to + image.width, to, premultiplied);
  }

 private:
  bool premultiply_;
  std::array<std::array<uint64_t, 256>, 4> fields_{};
};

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

Texel border_texel(const MipmapOptions& options) {
  const Vec4 color = working_color(options.border_color, options.space);
  const Texel border{to_fixed(color.r), to_fixed(color.g), to_fixed(color.b), to_fixed(color.a)};
  return options.premultiply ? premultiplied(border) : border;
}

Texel beyond(Wrap wrap, Texel near, Texel far, Texel border) {
  return wrap == Wrap::border ? border : wrap == Wrap::repeat ? far : near;
}

void fill_row_ends(Texel* row, int width, Wrap wrap, Texel border) {
  row[-1] = beyond(wrap, row[0], row[width - 1], border);
  row[width] = beyond(wrap, row[width - 1], row[0], border);
}

void fill_apron(const Level& level, const MipmapOptions& options) {
  const Texel border = border_texel(options);
  for (int z = 0; z < level.depth; ++z) {
    for (int y = 0; y < level.height; ++y)
      fill_row_ends(level.row(y, z), level.width, options.wrap_u, border);
    const Texel* bottom = level.row(0, z);
    const Texel* top = level.row(level.height - 1, z);
    for (int x = -1; x <= level.width; ++x) {
      level.row(-1, z)[x] = beyond(options.wrap_v, bottom[x], top[x], border);
      level.row(level.height, z)[x] = beyond(options.wrap_v, top[x], bottom[x], border);
    }
  }
}

// A row of any level whose larger ones are all of even size, straight from the image. `scratch` has room for
// four of the image's rows.
void make_row(const RowDecoder& decoder, const Image& image, int level, int y, Texel* to, Texel* scratch) {
  if (level == 0) {
    decoder.decode(image, y, to);
    return;
  }
  const ptrdiff_t larger = image.width >> (level - 1);
  make_row(decoder, image, level - 1, 2 * y, scratch, scratch + 2 * larger);
  make_row(decoder, image, level - 1, 2 * y + 1, scratch + larger, scratch + 2 * larger);
  halve_even_row(scratch, scratch + larger, to, image.width >> level);
}

int count_lazy_levels(const Mipmaps& mipmaps) {
  // A lazy level is made from the image again. Smaller ones are read too often for that to pay.
  constexpr int64_t largest_eager = int64_t{2048} * 2048;
  int count = 0;
  while (count + 1 < mipmaps.levels && mipmaps.depth[count] == 1 && mipmaps.width[count] % 2 == 0 &&
         mipmaps.height[count] % 2 == 0 &&
         int64_t{mipmaps.width[count]} * mipmaps.height[count] > largest_eager)
    ++count;
  return count;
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

class LazyLevels {
 public:
  LazyLevels(const Image& image, const MipmapOptions& options, std::vector<Level> levels)
      : image_(image), options_(options), decoder_(options), levels_(std::move(levels)) {
    for (const Level& level : levels_)
      blocks_.emplace_back(((level.height + 2) >> Mipmaps::lazy_row_bits) + 1);
  }

  void need(int level, int index) {
    Block& block = blocks_[level][index];
    if (block.filled.load(std::memory_order_acquire)) return;
    const std::lock_guard lock(block.mutex);
    if (!block.filled) fill(level, index);
    block.filled = true;
  }

 private:
  struct Block {
    std::atomic<bool> filled = false;
    std::mutex mutex;
  };

  void fill(int level, int index) const {
    const Level& to = levels_[level];
    const Texel border = border_texel(options_);
    Buffer<Texel> scratch(size_t{4} * image_.width);
    const int first = (index << Mipmaps::lazy_row_bits) - 1;
    for (int y = first; y < first + (1 << Mipmaps::lazy_row_bits) && y <= to.height; ++y) {
      const int inside = std::clamp(y, 0, to.height - 1);
      if (y != inside && options_.wrap_v == Wrap::border) {
        std::fill_n(to.row(y, 0) - 1, to.width + 2, border);
        continue;
      }
      const bool wraps = y != inside && options_.wrap_v == Wrap::repeat;
      make_row(decoder_, image_, level, wraps ? to.height - 1 - inside : inside, to.row(y, 0),
               scratch.data());
      fill_row_ends(to.row(y, 0), to.width, options_.wrap_u, border);
    }
  }

  const Image& image_;
  MipmapOptions options_;
  RowDecoder decoder_;
  std::vector<Level> levels_;
  std::vector<std::vector<Block>> blocks_;
};

void Mipmaps::need_rows(int level, int block) const {
  lazy->need(level, block);
}

Mipmaps build_mipmaps(const std::vector<Image>& slices, const MipmapOptions& options, bool lazily) {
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
  const int first = lazily ? count_lazy_levels(mipmaps) : 0;
  const RowDecoder decoder(options);
  if (first == 0) {
    const Level whole = level(0);
    whole.for_each_row([&](int y, int z) { decoder.decode(slices[z], y, whole.row(y, z)); });
  } else {
    prefer_small_pages(mipmaps.texels.data(), mipmaps.start[first] * sizeof(Texel));
    std::vector<Level> unfilled;
    unfilled.reserve(first);
    for (int i = 0; i < first; ++i) unfilled.push_back(level(i));
    mipmaps.lazy_levels = first;
    mipmaps.lazy = std::make_shared<LazyLevels>(slices[0], options, std::move(unfilled));
    parallel_ranges(mipmaps.height[first], 16, [&](size_t begin, size_t end) {
      Buffer<Texel> scratch(size_t{4} * slices[0].width);
      for (auto y = static_cast<int>(begin); y < static_cast<int>(end); ++y)
        make_row(decoder, slices[0], first, y, level(first).row(y, 0), scratch.data());
    });
  }
  for (int i = first + 1; i < mipmaps.levels; ++i) halve(level(i - 1), level(i));
  for (int i = first; i < mipmaps.levels; ++i) fill_apron(level(i), options);
  return mipmaps;
}

}  // namespace rastr
