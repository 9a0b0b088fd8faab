#include "texture/paging.h"

#include <algorithm>

#include "platform/parallel.h"

namespace rastr {
namespace {

// Hands out shares of the images' decoding, always of the one with the most work left. All then end at about
// the same time, also when there are three images for two threads.
class DecodingQueue {
 public:
  DecodingQueue(std::map<const Bitmap*, BitmapLoader>& loaders, size_t max_open) : max_open_(max_open) {
    for (auto& [bitmap, loader] : loaders) unopened_.push_back(&loader);
    std::ranges::sort(unopened_, {}, &BitmapLoader::work_left);
  }

  // Gives back the worker's last loader, if it had one. Null when the other workers have all that are left.
  BitmapLoader* exchange(BitmapLoader* last) {
    const std::lock_guard lock(mutex_);
    if (last != nullptr && last->is_loaded()) --open_;
    if (last != nullptr && !last->is_loaded()) waiting_.push_back(last);
    std::ranges::sort(waiting_, {}, &BitmapLoader::work_left);
    const bool opens = !unopened_.empty() &&
                       (waiting_.empty() ||
                        (open_ < max_open_ && unopened_.back()->work_left() > waiting_.back()->work_left()));
    std::vector<BitmapLoader*>& from = opens ? unopened_ : waiting_;
    if (from.empty()) return nullptr;
    open_ += opens ? 1 : 0;
    BitmapLoader* const next = from.back();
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
  std::vector<BitmapLoader*> unopened_;  // the most work last, like the next
  std::vector<BitmapLoader*> waiting_;
};

}  // namespace

void Paging::add(const BitmapPtr& bitmap) {
  loaders_.try_emplace(bitmap.get(), bitmap);
}

const Mipmaps& Paging::mipmaps(const Bitmap& bitmap, const MipmapOptions& options) {
  const auto found = loaders_.find(&bitmap);
  return found != loaders_.end() ? found->second.mipmaps(options) : bitmap.mipmaps(options);
}

uint64_t Paging::texels_asked_for() const {
  uint64_t texels = 0;
  for (const auto& [bitmap, loader] : loaders_) texels += loader.texels_asked_for();
  return texels;
}

void Paging::load_early(const std::set<const Bitmap*>& bitmaps) {
  const std::vector<const Bitmap*> listed(bitmaps.begin(), bitmaps.end());
  parallel_for(listed.size(), [&](size_t index, int /*worker*/) {
    if (const auto found = loaders_.find(listed[index]); found != loaders_.end()) found->second.load_early();
  });
}

void Paging::load(Keep keep) {
  if (keep == Keep::tiles_read) {
    std::unordered_map<TileSet, std::shared_ptr<const TileSet>> known;
    for (auto& [bitmap, loader] : loaders_) loader.note_tiles_read(known);
  }
  const size_t workers = likely_worker_count();
  DecodingQueue queue(loaders_, workers == 1 ? 1 : workers + 1);
  parallel_for(std::min<size_t>(loaders_.size(), worker_count()), [&](size_t /*index*/, int /*worker*/) {
    for (BitmapLoader* loader = nullptr; (loader = queue.exchange(loader)) != nullptr;)
      loader->load_some(keep, /*has_helper=*/queue.unfinished() < workers);
  });
}

}  // namespace rastr
