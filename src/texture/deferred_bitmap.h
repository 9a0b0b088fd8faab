#pragma once

#include <atomic>
#include <deque>
#include <mutex>
#include <optional>

#include "texture/deferred_bitmaps.h"
#include "texture/mipmap_stream.h"

namespace rastr {

// One of DeferredBitmaps.
class DeferredBitmap final : public Bitmap {
 public:
  DeferredBitmap(EncodedImage file, std::shared_ptr<std::atomic<size_t>> kept_pixels);
  explicit DeferredBitmap(Image image);

  bool may_have_alpha() const override { return !file_ || file_->may_have_alpha(); }
  const std::vector<Image>& slices() const override;
  std::vector<Rgba8> sample_pixels() const override;
  const Mipmaps& mipmaps(const MipmapOptions& options) const override;

  uint64_t texels_asked_for() const { return pixel_count() * uses_.size(); }
  bool is_damaged() const { return is_damaged_; }
  bool is_decoded() const { return is_decoded_; }  // and held whole
  bool is_loaded() const { return is_loaded_; }
  // About how many nanoseconds the rest of the loading takes.
  uint64_t work_left() const;

  // From here on it decodes when its mipmaps are asked for.
  void stop_deferring();

  // Each of these notes damage instead of throwing.
  void load_early();
  // Does a share of the loading, in about a millisecond if the format can be decoded in parts. With
  // `has_helper` it decodes one band of rows while another thread reduces the band before.
  void load_some(DeferredBitmaps::Keep keep, bool has_helper);

 private:
  struct Use {
    MipmapOptions options;
    Mipmaps mipmaps;
  };

  std::unique_ptr<RowReader> open_rows() const;
  void start_loading(DeferredBitmaps::Keep keep);
  void keep_tiles_read(Use& use);
  int rows_in_share() const;
  void load_rows();
  void load_band();
  void finish_loading();

  std::optional<EncodedImage> file_;
  std::shared_ptr<std::atomic<size_t>> kept_pixels_;

  mutable std::mutex image_mutex_;
  mutable std::vector<Image> decoded_;
  mutable std::atomic<bool> is_decoded_ = false;
  mutable std::atomic<bool> is_damaged_ = false;

  mutable std::mutex uses_mutex_;
  mutable std::vector<Rgba8> sample_;
  mutable std::deque<Use> uses_;  // that were asked for before loading
  int64_t max_eager_texels_ = usual_eager_texels;

  bool is_loaded_ = false;
  std::unique_ptr<RowReader> rows_;  // while loading, like those below
  std::deque<MipmapStream> streams_;
  int rows_read_ = 0;
  Buffer<Rgba8> band_;  // decoded, and not yet reduced
  Buffer<Rgba8> next_band_;
};

}  // namespace rastr
