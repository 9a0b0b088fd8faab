#include "texture/pager.h"

#include <algorithm>

#include "platform/error.h"

namespace rastr {
namespace {

constexpr int tile_width = 1 << Mipmaps::tile_width_bits;
constexpr int tile_height = 1 << Mipmaps::tile_height_bits;
constexpr int texels_in_tile = Mipmaps::tile_stride * (tile_height + 1);

// A fetch can start on either side's apron.
int tiles_across(int texels, int tile_size) {
  return (texels + 1) / tile_size + 1;
}

size_t count_tiles(const Mipmaps& mipmaps) {
  if (mipmaps.lazy_levels == 0) return 0;
  const int last = mipmaps.lazy_levels - 1;
  return mipmaps.first_tile[last] +
         static_cast<size_t>(mipmaps.tile_columns[last]) * tiles_across(mipmaps.height[last], tile_height);
}

// A fetch on the last level's top apron reads the row above too, with no weight.
size_t count_spare_texels(const Mipmaps& mipmaps) {
  return mipmaps.width[mipmaps.levels - 1] + size_t{4};
}

// The texels before the first tile. Tiles start above 0, which marks a missing one.
size_t count_eager_texels(const Mipmaps& mipmaps) {
  const int last = mipmaps.levels - 1;
  if (mipmaps.lazy_levels > last) return 1;
  const size_t slice = (size_t{2} + mipmaps.width[last]) * (mipmaps.height[last] + 2);
  return mipmaps.start[last] + slice * mipmaps.depth[last] + count_spare_texels(mipmaps);
}

Mipmaps measure_mipmaps(glm::ivec3 size, bool all_levels, int64_t max_eager_texels) {
  Mipmaps mipmaps;
  size_t total = 0;
  size_t eager = 0;
  // Most of a narrow image's tiles would be empty.
  const bool may_be_lazy = size.z == 1 && std::min(size.x, size.y) >= 2 * tile_width;
  for (;; size = glm::max(size / 2, 1)) {
    const size_t texels = (size_t{2} + size.x) * (size.y + 2) * size.z;
    total += texels;
    if (total > INT32_MAX / 2) throw Error("a texture of over a billion texels can't be sampled");
    const int i = mipmaps.levels++;
    mipmaps.width[i] = size.x;
    mipmaps.height[i] = size.y;
    mipmaps.depth[i] = size.z;
    if (may_be_lazy && int64_t{size.x} * size.y > max_eager_texels) {
      mipmaps.first_tile[i] = static_cast<int32_t>(count_tiles(mipmaps));
      mipmaps.tile_columns[i] = tiles_across(size.x, tile_width);
      ++mipmaps.lazy_levels;
    } else {
      mipmaps.start[i] = static_cast<int32_t>(eager);
      eager += texels;
    }
    if (!all_levels || size == glm::ivec3(1)) break;
  }
  if (eager + count_tiles(mipmaps) * texels_in_tile > INT32_MAX - (1 << 25))
    throw Error("a texture of over a billion texels can't be sampled");
  return mipmaps;
}

// A stretch of a tile along one axis.
struct TileSegment {
  int offset;  // in the tile
  TexelRange source;
  bool is_border;
};

// `first` counts from the apron. The segments that the tile does not reach are empty.
std::array<TileSegment, 3> segments_of_tile(int first, int count, int size, Wrap wrap) {
  const auto apron = [&](int place, int near) {
    const int source = wrap == Wrap::repeat ? size - 1 - near : near;
    const bool is_reached = place >= first && place < first + count;
    return TileSegment{place - first, {source, source + (is_reached ? 1 : 0)}, wrap == Wrap::border};
  };
  const int begin = std::max(first, 1);
  const int end = std::min(first + count, size + 1);
  return {apron(0, 0), TileSegment{begin - first, {begin - 1, end - 1}, false}, apron(size + 1, size - 1)};
}

}  // namespace

Mipmaps lay_out_mipmaps(glm::ivec3 size, bool all_levels, int64_t max_eager_texels) {
  Mipmaps mipmaps = measure_mipmaps(size, all_levels, max_eager_texels);
  const size_t eager = count_eager_texels(mipmaps);
  size_t total = eager + count_tiles(mipmaps) * texels_in_tile;
  // A buffer of this size has pages of its own, so the part that no tile takes stays out of memory.
  constexpr size_t own_pages = 8 * huge_page / sizeof(Texel);
  if (mipmaps.lazy_levels > 0 && total > own_pages / 4) total = std::max(total, own_pages);
  mipmaps.texels.resize(total);
  if (mipmaps.lazy_levels > 0) return mipmaps;  // a write would bring in a huge page
  const size_t spare = count_spare_texels(mipmaps);
  std::fill_n(&mipmaps.texels[eager - spare], spare, Texel{});
  return mipmaps;
}

int32_t Mipmaps::need_tile(int32_t tile) const {
  return pager->need_tile(tile);
}

bool Mipmaps::has_addresses_of(const Mipmaps& other) const {
  return lazy_levels == 0 || this == &other || pager->has_tiles_of(*other.pager);
}

Pager::Pager(Mipmaps& mipmaps, const MipmapOptions& options, ImageSource image)
    : table_(count_tiles(mipmaps)),
      texels_(mipmaps.texels.data()),
      texel_count_(mipmaps.texels.size()),
      first_free_(static_cast<int32_t>(count_eager_texels(mipmaps))),
      converter_(options),
      apron_(options),
      image_(std::move(image)) {
  for (int i = 0; i < mipmaps.lazy_levels; ++i)
    levels_.push_back({mipmaps.width[i], mipmaps.height[i], mipmaps.first_tile[i], mipmaps.tile_columns[i]});
}

void Pager::attach(Mipmaps& mipmaps, const MipmapOptions& options, ImageSource image) {
  mipmaps.pager = std::make_shared<Pager>(mipmaps, options, std::move(image));
  mipmaps.page_table = mipmaps.pager->table_.data();
}

Mipmaps Pager::for_feedback(int width, int height, const MipmapOptions& options, Texel stand_in) {
  Mipmaps mipmaps = measure_mipmaps({width, height, 1}, options.all_levels, 0);
  mipmaps.texels.assign(count_eager_texels(mipmaps) + texels_in_tile, stand_in);
  attach(mipmaps, options, nullptr);
  return mipmaps;
}

int32_t Pager::need_tile(int32_t tile) {
  std::atomic<int32_t>& entry = table_[tile];
  if (const int32_t start = entry.load(std::memory_order_acquire); start != 0) return start;
  if (is_for_feedback()) return entry = first_free_.load();  // all share the one tile of stand-ins

  const std::lock_guard lock(locks_[tile % locks_.size()]);
  if (entry != 0) return entry;
  image_();  // before a place is taken, since it may throw
  const int32_t start = first_free_.fetch_add(texels_in_tile, std::memory_order_relaxed);
  if (start + size_t{texels_in_tile} > texel_count_) throw std::bad_alloc();  // after fills that threw it
  fill_tile(tile, texels_ + start);
  has_missed_ = true;
  entry.store(start, std::memory_order_release);
  return start;
}

void Pager::fill_tile(int32_t tile, Texel* to) const {
  int index = 0;
  while (index + 1 < std::ssize(levels_) && levels_[index + 1].first_tile <= tile) ++index;
  const Level& level = levels_[index];
  const int column = (tile - level.first_tile) % level.tile_columns * tile_width;
  const int row = (tile - level.first_tile) / level.tile_columns * tile_height;
  const Image& image = image_();

  for (const TileSegment& up : segments_of_tile(row, tile_height + 1, level.height, apron_.wrap_v)) {
    for (const TileSegment& across : segments_of_tile(column, tile_width + 1, level.width, apron_.wrap_u)) {
      if (up.source.size() <= 0 || across.source.size() <= 0) continue;
      const auto place_of = [&](int y) {
        return to + (up.offset + y - up.source.begin) * Mipmaps::tile_stride + across.offset;
      };
      if (up.is_border || across.is_border) {
        for (int y = up.source.begin; y < up.source.end; ++y)
          std::fill_n(place_of(y), across.source.size(), apron_.border);
        continue;
      }
      const auto store = [&](int made, int y, const Texel* texels) {
        if (made == index) std::copy_n(texels, across.source.size(), place_of(y));
      };
      RowCascade(converter_, image.width, image.height, index, across.source, up.source, std::cref(store))
          .push_all(image);
    }
  }
}

TileSet Pager::resident_tiles() const {
  return {table_.begin(), table_.end()};
}

void Pager::make_room_for(std::shared_ptr<const TileSet> tiles) {
  foreseen_ = std::move(tiles);
  int32_t next = first_free_;
  for (size_t tile = 0; tile < table_.size(); ++tile) {
    if (!(*foreseen_)[tile]) continue;
    table_[tile].store(next, std::memory_order_relaxed);
    next += texels_in_tile;
  }
  first_free_ = next;
  // A model has many textures, and each would leave much of its last huge page empty.
  const size_t in_whole_pages = next * sizeof(Texel) / huge_page * huge_page / sizeof(Texel);
  prefer_small_pages(texels_ + in_whole_pages, (texel_count_ - in_whole_pages) * sizeof(Texel));
}

void Pager::store_row(int level, int row, const Texel* texels) {
  const Level& own = levels_[level];
  const auto store = [&](int tile_row, int line) {
    const std::atomic<int32_t>* const starts = &table_[own.first_tile + tile_row * own.tile_columns];
    for (int i = 0; i < own.tile_columns; ++i) {
      const int32_t start = starts[i].load(std::memory_order_relaxed);
      if (start == 0) continue;
      std::copy_n(texels + i * tile_width, std::min(tile_width + 1, own.width + 2 - i * tile_width),
                  texels_ + start + line * Mipmaps::tile_stride);
    }
  };
  store(row / tile_height, row % tile_height);
  if (row % tile_height == 0 && row > 0) store(row / tile_height - 1, tile_height);
}

}  // namespace rastr
