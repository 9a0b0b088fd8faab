#pragma once

#include <array>
#include <atomic>
#include <functional>
#include <mutex>
#include <vector>

#include "texture/texel_rows.h"

namespace rastr {

// Sets a texture's sizes and allocates its texels, which start unset. Levels of over `max_eager_texels` are
// lazy: they get room for all their tiles, which costs only addresses until it is used, but no Pager yet.
Mipmaps lay_out_mipmaps(glm::ivec3 size, bool all_levels, int64_t max_eager_texels);

// For each tile of a texture, whether it is in the set.
using TileSet = std::vector<bool>;

// Keeps the page table of a texture's lazy levels, and fills their tiles.
class Pager {
 public:
  using ImageSource = std::function<const Image&()>;

  // A missing tile is made from the image, which is asked for no sooner.
  static void attach(Mipmaps& mipmaps, const MipmapOptions& options, ImageSource image);
  // Mipmaps for a feedback pass: every texel reads as `stand_in`, and they note which tiles were read.
  static Mipmaps for_feedback(int width, int height, const MipmapOptions& options, Texel stand_in);

  Pager(Mipmaps& mipmaps, const MipmapOptions& options, ImageSource image);

  bool is_for_feedback() const { return !image_; }
  int32_t need_tile(int32_t tile);
  TileSet resident_tiles() const;

  // Gives a place to each tile that a feedback pass read. store_row must then get every row.
  void make_room_for(std::shared_ptr<const TileSet> tiles);
  // True if both made room for the very same TileSet, and `other` has brought in no further tile.
  bool has_tiles_of(const Pager& other) const {
    return foreseen_ && foreseen_ == other.foreseen_ && !other.has_missed_;
  }
  // Copies a row to the tiles that have a place. `row` counts from the apron, and `texels` starts in it.
  void store_row(int level, int row, const Texel* texels);

 private:
  struct Level {
    int width, height;
    int first_tile, tile_columns;
  };

  void fill_tile(int32_t tile, Texel* to) const;

  std::vector<Level> levels_;
  std::vector<std::atomic<int32_t>> table_;
  Texel* texels_;
  size_t texel_count_;
  std::atomic<int32_t> first_free_;  // in the texels
  std::shared_ptr<const TileSet> foreseen_;
  std::atomic<bool> has_missed_ = false;
  TexelConverter converter_;
  Apron apron_;
  ImageSource image_;                 // null for feedback
  std::array<std::mutex, 64> locks_;  // each for every 64th tile
};

}  // namespace rastr
