#pragma once

#include <functional>
#include <list>
#include <memory>
#include <mutex>
#include <string>
#include <unordered_map>

#include "formats/files/load_context.h"

namespace rastr {

// Loads once what several users share. Threads may share it; their contexts have the same limits and root.
// Assets in use stay, and of the others the most recently used, within the two bounds.
class AssetCache {
 public:
  struct Loaded {
    std::shared_ptr<const void> asset;
    size_t bytes = 0;  // of memory, once it has been drawn
  };

  explicit AssetCache(size_t idle_bytes = size_t{256} << 20, size_t idle_assets = 64)
      : idle_bytes_(idle_bytes), idle_assets_(idle_assets) {}

  // `key` holds the kind of asset, its path and every option that changes it. `load` runs if the asset is not
  // here, and what it logs is added to the log of each user. A failure is not kept.
  std::shared_ptr<const void> get(const std::string& key, LoadContext context,
                                  const std::function<Loaded(LoadContext)>& load);

 private:
  struct Entry;
  using Entries = std::list<std::shared_ptr<Entry>>;

  std::shared_ptr<Entry> entry_for(const std::string& key);
  void evict();

  size_t idle_bytes_;
  size_t idle_assets_;
  std::mutex mutex_;
  Entries entries_;  // the most recently used first
  std::unordered_map<std::string, Entries::iterator> by_key_;
  size_t misses_until_eviction_ = 0;
};

// Loads through the scope's cache, if it has one.
template <class Asset>
std::shared_ptr<const Asset> load_cached(const std::string& key, LoadContext context,
                                         const std::function<AssetCache::Loaded(LoadContext)>& load) {
  AssetCache* const cache = context.scope.cache;
  return std::static_pointer_cast<const Asset>(cache != nullptr ? cache->get(key, context, load)
                                                                : load(context).asset);
}

// The image, and the mipmaps that drawing adds to it.
inline constexpr size_t bytes_per_texture_pixel = sizeof(Rgba8) + sizeof(Texel) * 4 / 3;
size_t bytes_in_model(const Model& model);

}  // namespace rastr
