#include "texture/bitmap_loader.h"

#include <algorithm>
#include <utility>

namespace rastr {
namespace {

// A small picture reads much of a level of this size, and it costs little.
constexpr int64_t small_level_texels = int64_t{128} * 128;

}  // namespace

const Mipmaps& BitmapLoader::mipmaps(const MipmapOptions& options) {
  if (is_early_) return bitmap_->mipmaps(options, 4 * small_level_texels);
  if (const Mipmaps* built = bitmap_->built_mipmaps(options)) return *built;
  const std::lock_guard lock(mutex_);
  const auto known = std::ranges::find(uses_, options, &Use::options);
  if (known != uses_.end()) return known->mipmaps;
  // What may be clear is clear, so that the feedback pass reaches all that may show through it.
  const Texel stand_in{0, 0, 0, static_cast<int16_t>(bitmap_->may_have_alpha() ? 0 : texel_one)};
  uses_.push_back({options, Pager::for_feedback(bitmap_->width(), bitmap_->height(), options, stand_in)});
  return uses_.back().mipmaps;
}

void BitmapLoader::note_tiles_read(std::unordered_map<TileSet, std::shared_ptr<const TileSet>>& known) {
  for (Use& use : uses_) {
    const auto tiles = std::make_shared<const TileSet>(use.mipmaps.pager->resident_tiles());
    use.tiles_read = known.try_emplace(*tiles, tiles).first->second;
  }
}

uint64_t BitmapLoader::work_left() const {
  const std::optional<EncodedImage>& file = bitmap_->file();
  const uint64_t whole = 2 * bitmap_->pixel_count() + (file ? 4 * file->file().view().size() : 0);
  return whole / bitmap_->height() * (bitmap_->height() - rows_read_);
}

void BitmapLoader::keep_tiles_read(Use& use) {
  const MipmapOptions options = bitmap_->options_for_pixels(use.options);
  const bool was_read = std::ranges::find(*use.tiles_read, true) != use.tiles_read->end();
  use.mipmaps = lay_out_mipmaps(bitmap_->size_, options.all_levels, was_read ? small_level_texels : 0);
  Pager::attach(use.mipmaps, options, [&bitmap = *bitmap_]() -> const Image& { return bitmap.slices()[0]; });
  use.mipmaps.pager->make_room_for(use.tiles_read);
  if (was_read) streams_.emplace_back(use.mipmaps, options);
}

void BitmapLoader::start(Keep keep) {
  const bool is_large = std::cmp_greater(bitmap_->pixel_count(), Bitmap::usual_eager_texels);
  // An image that several inputs of a batch use is streamed for the first, and kept whole for the others.
  if (is_early_ || (!uses_.empty() && ((keep == Keep::all_texels && (is_large || bitmap_->is_decoded())) ||
                                       bitmap_->is_streamed_.exchange(true)))) {
    bitmap_->decode();
    uses_.clear();
  }
  for (Use& use : uses_) {
    if (keep == Keep::all_texels) {
      use.mipmaps = lay_out_mipmaps(bitmap_->size_, use.options.all_levels, INT64_MAX);
      streams_.emplace_back(use.mipmaps, bitmap_->options_for_pixels(use.options));
    } else {
      keep_tiles_read(use);
    }
  }
  if (streams_.empty()) {
    bitmap_->check();
  } else {
    rows_ = bitmap_->rows();
  }
}

int BitmapLoader::rows_in_share() const {
  constexpr int pixels_in_share = 1 << 17;
  const int left = bitmap_->height() - rows_read_;
  return rows_->holds_whole_image() ? left : std::min(left, std::max(16, pixels_in_share / bitmap_->width()));
}

void BitmapLoader::load_rows() {
  for (const int end = rows_read_ + rows_in_share(); rows_read_ < end; ++rows_read_) {
    const Rgba8* const row = rows_->next_row();
    for (MipmapStream& stream : streams_) stream.push(row);
  }
}

void BitmapLoader::load_band() {
  const size_t row_size = bitmap_->width();
  next_band_.resize(rows_in_share() * row_size);
  const auto decode = [&] {
    for (size_t at = 0; at < next_band_.size(); at += row_size, ++rows_read_)
      std::copy_n(rows_->next_row(), row_size, &next_band_[at]);
  };
  const auto reduce = [&] {
    for (size_t at = 0; at < band_.size(); at += row_size) {
      for (MipmapStream& stream : streams_) stream.push(&band_[at]);
    }
  };
  parallel_for(2, [&](size_t task, int /*worker*/) { task == 0 ? decode() : reduce(); });
  band_.swap(next_band_);
}

void BitmapLoader::finish() {
  if (rows_) bitmap_->note_sound();
  rows_.reset();
  streams_.clear();
  band_ = Buffer<Rgba8>();
  next_band_ = Buffer<Rgba8>();
  is_loaded_ = true;
  const std::lock_guard lock(bitmap_->mipmaps_mutex_);
  for (Use& use : uses_)
    bitmap_->built_.emplace_back(use.options, std::make_unique<Mipmaps>(std::move(use.mipmaps)));
}

void BitmapLoader::load_some(Keep keep, bool has_helper) {
  const bool goes_on = bitmap_->try_streaming([&] {
    if (!rows_) start(keep);
    if (rows_ && (!band_.empty() || (has_helper && !rows_->holds_whole_image()))) {
      load_band();
    } else if (rows_) {
      load_rows();
    }
    if (!rows_ || (rows_read_ == bitmap_->height() && band_.empty())) finish();
  });
  if (!goes_on) is_loaded_ = true;
}

}  // namespace rastr
