#include "texture/deferred_bitmap.h"

#include <algorithm>

#include "platform/error.h"

namespace rastr {
namespace {

// A whole image that a reader has looked at is kept, and not decoded again, until they add up to this.
constexpr size_t max_kept_pixels = size_t{2} * 2048 * 2048;

// A small picture reads much of a level of this size, and it costs little.
constexpr int64_t small_level_texels = int64_t{128} * 128;

}  // namespace

DeferredBitmap::DeferredBitmap(EncodedImage file, std::shared_ptr<std::atomic<size_t>> kept_pixels)
    : Bitmap(file.width(), file.height(), file.linear()),
      file_(std::move(file)),
      kept_pixels_(std::move(kept_pixels)) {}

DeferredBitmap::DeferredBitmap(Image image) : Bitmap(image.width, image.height, false), is_decoded_(true) {
  decoded_.push_back(std::move(image));
}

const std::vector<Image>& DeferredBitmap::slices() const {
  if (is_decoded_) return decoded_;
  const std::lock_guard lock(image_mutex_);
  if (is_decoded_ || !file_) return decoded_;
  try {
    decoded_.push_back(file_->decode());
  } catch (const Error&) {
    is_damaged_ = true;
    throw;
  }
  is_decoded_ = true;
  release_any_file_pages(file_->file().view());
  return decoded_;
}

std::unique_ptr<RowReader> DeferredBitmap::open_rows() const {
  return file_ && !is_decoded_ ? file_->rows() : rows_of(slices()[0]);
}

std::vector<Rgba8> DeferredBitmap::sample_pixels() const {
  const std::lock_guard lock(uses_mutex_);
  if (!sample_.empty()) return sample_;
  if (is_decoded_ ||
      (pixel_count() <= max_kept_pixels && (*kept_pixels_ += pixel_count()) <= max_kept_pixels))
    return sample_ = Bitmap::sample_pixels();
  try {
    const std::unique_ptr<RowReader> rows = open_rows();
    std::vector<Rgba8> sample;
    for (size_t y = 0, x = 0; y < static_cast<size_t>(height()); ++y, x -= width()) {
      for (const Rgba8* row = rows->next_row(); x < static_cast<size_t>(width()); x += sample_step())
        sample.push_back(row[x]);
    }
    if (file_) release_any_file_pages(file_->file().view());
    return sample_ = std::move(sample);
  } catch (const Error&) {
    is_damaged_ = true;
    throw;
  }
}

const Mipmaps& DeferredBitmap::mipmaps(const MipmapOptions& options) const {
  {
    const std::lock_guard lock(uses_mutex_);
    const auto known = std::ranges::find(uses_, options, &Use::options);
    if (known != uses_.end()) return known->mipmaps;
    if (!is_loaded_) {
      // What may be clear is clear, so that the feedback pass reaches all that may show through it.
      const Texel stand_in{0, 0, 0, static_cast<int16_t>(may_have_alpha() ? 0 : texel_one)};
      uses_.push_back({options, Pager::for_feedback(width(), height(), options, stand_in)});
      return uses_.back().mipmaps;
    }
  }
  return built_mipmaps(options, max_eager_texels_);
}

uint64_t DeferredBitmap::work_left() const {
  const uint64_t whole = 2 * pixel_count() + (file_ ? 4 * file_->file().view().size() : 0);
  return whole / height() * (height() - rows_read_);
}

void DeferredBitmap::stop_deferring() {
  uses_.clear();
  is_loaded_ = true;
}

void DeferredBitmap::load_early() {
  try {
    slices();
  } catch (const Error&) {
    return;
  }
  max_eager_texels_ = 4 * small_level_texels;
  stop_deferring();
}

void DeferredBitmap::keep_tiles_read(Use& use) {
  const MipmapOptions options = options_for_pixels(use.options);
  const std::shared_ptr<Pager> feedback = use.mipmaps.pager;
  const bool was_read = feedback->resident_tiles() > 0;
  use.mipmaps =
      lay_out_mipmaps({width(), height(), 1}, options.all_levels, was_read ? small_level_texels : 0);
  Pager::attach(use.mipmaps, options, [this]() -> const Image& { return slices()[0]; });
  use.mipmaps.pager->make_room_like(*feedback);
  if (was_read) streams_.emplace_back(use.mipmaps, options);
}

void DeferredBitmap::start_loading(DeferredBitmaps::Keep keep) {
  if (keep == DeferredBitmaps::Keep::tiles_read) {
    for (Use& use : uses_) keep_tiles_read(use);
  } else if (!uses_.empty() && (std::cmp_greater(pixel_count(), usual_eager_texels) || is_decoded_)) {
    // The image is kept, and its mipmaps are built as any bitmap's are.
    slices();
    uses_.clear();
  } else {
    for (Use& use : uses_) {
      use.mipmaps = lay_out_mipmaps({width(), height(), 1}, use.options.all_levels, INT64_MAX);
      streams_.emplace_back(use.mipmaps, options_for_pixels(use.options));
    }
  }
  if (!streams_.empty()) {
    rows_ = open_rows();
  } else if (file_ && !is_decoded_ && sample_.empty()) {
    file_->check();
  }
}

int DeferredBitmap::rows_in_share() const {
  constexpr int pixels_in_share = 1 << 17;
  const int left = height() - rows_read_;
  return rows_->holds_whole_image() ? left : std::min(left, std::max(16, pixels_in_share / width()));
}

void DeferredBitmap::load_rows() {
  for (const int end = rows_read_ + rows_in_share(); rows_read_ < end; ++rows_read_) {
    const Rgba8* const row = rows_->next_row();
    for (MipmapStream& stream : streams_) stream.push(row);
  }
}

void DeferredBitmap::load_band() {
  const size_t row_size = width();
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

void DeferredBitmap::finish_loading() {
  is_loaded_ = true;
  rows_.reset();
  streams_.clear();
  band_ = Buffer<Rgba8>();
  next_band_ = Buffer<Rgba8>();
  if (!file_) return;
  file_->file().check_intact();
  release_any_file_pages(file_->file().view());
}

void DeferredBitmap::load_some(DeferredBitmaps::Keep keep, bool has_helper) {
  try {
    if (!rows_) start_loading(keep);
    if (rows_ && (!band_.empty() || (has_helper && !rows_->holds_whole_image()))) {
      load_band();
    } else if (rows_) {
      load_rows();
    }
    if (!rows_ || (rows_read_ == height() && band_.empty())) finish_loading();
  } catch (const Error&) {
    is_damaged_ = is_loaded_ = true;
  }
}

}  // namespace rastr
