#pragma once

#include <deque>
#include <unordered_map>

#include "texture/bitmap.h"
#include "texture/mipmap_stream.h"

namespace rastr {

// What to keep of an image's mipmaps.
enum class Keep {
  tiles_read,  // by a feedback pass
  all_texels,
};

// Notes what a feedback pass wants of one bitmap, and then decodes that, in shares of about a millisecond
// where the format allows. Damage is noted in the bitmap.
class BitmapLoader {
 public:
  explicit BitmapLoader(BitmapPtr bitmap) : bitmap_(std::move(bitmap)) {}

  // Stand-ins that note which tiles are read, unless the real ones are at hand. Threads may share it.
  const Mipmaps& mipmaps(const MipmapOptions& options);
  // Decodes the whole image now, so that the feedback pass reads real texels.
  void load_early() { is_early_ = bitmap_->decode(); }
  uint64_t texels_asked_for() const { return bitmap_->pixel_count() * uses_.size(); }
  // Ends the feedback pass. The maps of one material mostly get the same set from `known`, and can then share
  // their texels' addresses.
  void note_tiles_read(std::unordered_map<TileSet, std::shared_ptr<const TileSet>>& known);

  bool is_loaded() const { return is_loaded_; }
  // About how many nanoseconds the rest of the loading takes.
  uint64_t work_left() const;
  // With `has_helper` it decodes one band of rows while another thread reduces the band before.
  void load_some(Keep keep, bool has_helper);

 private:
  struct Use {
    MipmapOptions options;
    Mipmaps mipmaps;
    std::shared_ptr<const TileSet> tiles_read{};
  };

  void start(Keep keep);
  void keep_tiles_read(Use& use);
  int rows_in_share() const;
  void load_rows();
  void load_band();
  void finish();

  BitmapPtr bitmap_;
  std::mutex mutex_;
  std::deque<Use> uses_;
  bool is_early_ = false;
  bool is_loaded_ = false;
  std::unique_ptr<RowReader> rows_;  // while loading, like those below
  std::deque<MipmapStream> streams_;
  int rows_read_ = 0;
  Buffer<Rgba8> band_;  // decoded, and not yet reduced
  Buffer<Rgba8> next_band_;
};

}  // namespace rastr
