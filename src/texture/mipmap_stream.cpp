#include "texture/mipmap_stream.h"

#include <algorithm>

namespace rastr {

MipmapStream::MipmapStream(Mipmaps& mipmaps, const MipmapOptions& options)
    : mipmaps_(mipmaps),
      converter_(options),
      apron_(options),
      cascade_(converter_, mipmaps.width[0], mipmaps.height[0], mipmaps.levels - 1,
               {0, mipmaps.width[mipmaps.levels - 1]}, {0, mipmaps.height[mipmaps.levels - 1]},
               [this](int level, int y, Texel* row) { take_row(level, y, row); }) {}

void MipmapStream::take_row(int level, int y, Texel* row) {
  const int width = mipmaps_.width[level];
  const int height = mipmaps_.height[level];
  apron_.fill_row_ends(row, width);
  store_row(level, y + 1, row - 1);

  const auto store_apron = [&](bool is_top) {
    const int place = is_top ? height + 1 : 0;
    if (apron_.wrap_v != Wrap::border) return store_row(level, place, row - 1);
    store_row(level, place, std::vector(width + 2, apron_.border).data());
  };
  const bool repeats = apron_.wrap_v == Wrap::repeat;
  if (y == 0) store_apron(repeats);
  if (y == height - 1) store_apron(!repeats);
}

void MipmapStream::store_row(int level, int row, const Texel* texels) {
  if (level < mipmaps_.lazy_levels) return mipmaps_.pager->store_row(level, row, texels);
  const size_t stride = mipmaps_.width[level] + 2;
  std::copy_n(texels, stride, &mipmaps_.texels[mipmaps_.start[level] + row * stride]);
}

}  // namespace rastr
