#include "texture/mipmaps.h"

#include <algorithm>
#include <cstddef>

#include "platform/parallel.h"
#include "texture/pager.h"

namespace rastr {
namespace {

constexpr size_t texels_per_task = 65536;

struct EagerLevel {
  EagerLevel(Mipmaps& mipmaps, int level)
      : width(mipmaps.width[level]),
        height(mipmaps.height[level]),
        depth(mipmaps.depth[level]),
        start(&mipmaps.texels[mipmaps.start[level]]) {}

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

  int width, height, depth;
  Texel* start;
};

void halve_level(const EagerLevel& larger, const EagerLevel& level) {
  const bool even = larger.depth == 1 && larger.width % 2 == 0 && larger.height % 2 == 0;
  level.for_each_row([&](int y, int z) {
    if (even)
      return halve_even_rows(larger.row(2 * y, 0), larger.row(2 * y + 1, 0), level.row(y, 0), level.width);
    const TexelBox rows(y, larger.height);
    const TexelBox slices(z, larger.depth);
    std::array<WeightedRow, 9> covered{};
    size_t count = 0;
    for (int k = 0; k < slices.count; ++k) {
      for (int j = 0; j < rows.count; ++j)
        covered[count++] = {larger.row(rows.first + j, slices.first + k),
                            slices.weights[k] * rows.weights[j]};
    }
    halve_any_rows(std::span(covered).first(count), larger.width, {0, level.width}, level.row(y, z));
  });
}

void fill_apron(const EagerLevel& level, const Apron& apron) {
  for (int z = 0; z < level.depth; ++z) {
    for (int y = 0; y < level.height; ++y) apron.fill_row_ends(level.row(y, z), level.width);
    const Texel* bottom = level.row(0, z);
    const Texel* top = level.row(level.height - 1, z);
    for (int x = -1; x <= level.width; ++x) {
      level.row(-1, z)[x] = apron.beyond(apron.wrap_v, bottom[x], top[x]);
      level.row(level.height, z)[x] = apron.beyond(apron.wrap_v, top[x], bottom[x]);
    }
  }
}

void fill_from_image(const EagerLevel& level, int index, const std::vector<Image>& slices,
                     const TexelConverter& converter) {
  const Image& image = slices[0];
  if (index == 0) {
    return level.for_each_row([&](int y, int z) {
      converter.convert(slices[z].row(image.height - 1 - y), image.width, level.row(y, z));
    });
  }
  const auto store = [&](int made, int y, const Texel* row) {
    if (made == index) std::copy_n(row, level.width, level.row(y, 0));
  };
  parallel_ranges(level.height, 16, [&](size_t begin, size_t end) {
    const TexelRange rows{static_cast<int>(begin), static_cast<int>(end)};
    RowCascade(converter, image.width, image.height, index, {0, level.width}, rows, store).push_all(image);
  });
}

}  // namespace

Mipmaps build_mipmaps(const std::vector<Image>& slices, const MipmapOptions& options,
                      int64_t max_eager_texels) {
  const Image& image = slices[0];
  Mipmaps mipmaps =
      lay_out_mipmaps({image.width, image.height, slices.size()}, options.all_levels, max_eager_texels);
  const int first = mipmaps.lazy_levels;
  if (first > 0) Pager::attach(mipmaps, options, [&image]() -> const Image& { return image; });
  if (first == mipmaps.levels) return mipmaps;

  fill_from_image({mipmaps, first}, first, slices, TexelConverter(options));
  for (int i = first + 1; i < mipmaps.levels; ++i) halve_level({mipmaps, i - 1}, {mipmaps, i});
  for (int i = first; i < mipmaps.levels; ++i) fill_apron({mipmaps, i}, Apron(options));
  return mipmaps;
}

}  // namespace rastr
