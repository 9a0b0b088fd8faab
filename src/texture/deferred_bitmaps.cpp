#include "texture/deferred_bitmaps.h"

#include <algorithm>

#include "platform/parallel.h"
#include "texture/deferred_bitmap.h"

namespace rastr {
namespace {

// Hands out shares of the images' decoding, always of the one with the most work left. All then end at about
// the same time, also when there are three images for two threads.
class DecodingQueue {
 public:
  DecodingQueue(const std::vector<std::shared_ptr<DeferredBitmap>>& bitmaps, size_t max_open)
      : max_open_(max_open) {
    for (const auto& bitmap : bitmaps) {
      if (!bitmap->is_loaded()) unopened_.push_back(bitmap.get());
    }
    std::ranges::sort(unopened_, {}, &DeferredBitmap::work_left);
  }

  // Gives back the worker's last bitmap, if it had one. Null when the other workers have all that are left.
  DeferredBitmap* exchange(DeferredBitmap* last) {
    const std::lock_guard lock(mutex_);
    if (last != nullptr && last->is_loaded()) --open_;
    if (last != nullptr && !last->is_loaded()) waiting_.push_back(last);
    std::ranges::sort(waiting_, {}, &DeferredBitmap::work_left);
    const bool opens = !unopened_.empty() &&
                       (waiting_.empty() ||
                        (open_ < max_open_ && unopened_.back()->work_left() > waiting_.back()->work_left()));
    std::vector<DeferredBitmap*>& from = opens ? unopened_ : waiting_;
    if (from.empty()) return nullptr;
    open_ += opens ? 1 : 0;
    DeferredBitmap* const next = from.back();
    from.pop_back();
    return next;
  }

  size_t unfinished() {
    const std::lock_guard lock(mutex_);
    return open_ + unopened_.size();
  }

 private:
  std::mutex mutex_;
  size_t max_open_;  // each has a decoder's buffers
  size_t open_ = 0;
  std::vector<DeferredBitmap*> unopened_;  // the most work last, like the next
  std::vector<DeferredBitmap*> waiting_;
};

}  // namespace

bool DeferredBitmaps::is_worth_deferring(uint64_t width, uint64_t height) {
  // Narrower images have no lazy levels, and those of a billion texels no mipmaps at all.
  return std::min(width, height) >= 64 && std::max(width, height) > 256 && width * height < uint64_t{1} << 29;
}

BitmapPtr DeferredBitmaps::add(EncodedImage image) {
  // Mapped files count as memory. Bringing their pages in again takes a little time, so a few may stay.
  constexpr size_t max_resident_file_bytes = size_t{12} << 20;
  const std::string_view bytes = image.file().view();
  auto bitmap = std::make_shared<DeferredBitmap>(std::move(image), kept_pixels_);
  const std::lock_guard lock(mutex_);
  if ((file_bytes_ += bytes.size()) > max_resident_file_bytes) release_any_file_pages(bytes);
  return bitmaps_.emplace_back(std::move(bitmap));
}

BitmapPtr DeferredBitmaps::add(Image image) {
  const std::lock_guard lock(mutex_);
  return bitmaps_.emplace_back(std::make_shared<DeferredBitmap>(std::move(image)));
}

void DeferredBitmaps::clear() {
  for (const auto& bitmap : bitmaps_) bitmap->stop_deferring();
  bitmaps_.clear();
  *kept_pixels_ = 0;
  file_bytes_ = 0;
}

uint64_t DeferredBitmaps::texels_asked_for() const {
  uint64_t texels = 0;
  for (const auto& bitmap : bitmaps_) texels += bitmap->texels_asked_for();
  return texels;
}

void DeferredBitmaps::load_early(const std::set<const Bitmap*>& bitmaps) {
  parallel_for(bitmaps_.size(), [&](size_t index, int /*worker*/) {
    if (bitmaps.contains(bitmaps_[index].get())) bitmaps_[index]->load_early();
  });
}

bool DeferredBitmaps::load(Keep keep) {
  std::atomic<bool> is_damaged = std::ranges::any_of(bitmaps_, &DeferredBitmap::is_damaged);
  const size_t workers = likely_worker_count();
  DecodingQueue queue(bitmaps_, workers == 1 ? 1 : workers + 1);
  parallel_for(std::min<size_t>(bitmaps_.size(), worker_count()), [&](size_t /*index*/, int /*worker*/) {
    for (DeferredBitmap* bitmap = nullptr; !is_damaged && (bitmap = queue.exchange(bitmap)) != nullptr;) {
      bitmap->load_some(keep, /*has_helper=*/queue.unfinished() < workers);
      if (bitmap->is_damaged()) is_damaged = true;
    }
  });
  return !is_damaged;
}

}  // namespace rastr
