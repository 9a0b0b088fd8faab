#pragma once

#include <cstddef>
#include <functional>
#include <list>
#include <memory>
#include <mutex>
#include <string>
#include <unordered_map>

#include "formats/files/load_context.h"
#include "scene/model.h"
#include "scene/sky.h"
#include "texture/bitmap.h"

namespace rastr {

// Loads once what several inputs of a batch share. Threads may share it; their contexts have the same limits
// and root. Assets in use stay, and of the others the most recently used, within the two bounds.
class AssetCache {
 public:
  template <class Asset>
  using Loader = std::function<std::shared_ptr<const Asset>(LoadContext&)>;

  explicit AssetCache(size_t idle_bytes = size_t{256} << 20, size_t idle_assets = 64)
      : idle_bytes_(idle_bytes), idle_assets_(idle_assets) {}

  // `key` holds the path and every option that changes the result. `load` runs if the asset is not here, and
  // what it records is added to the context of each user. A failure is not kept.
  ModelPtr model(const std::string& key, LoadContext& context, const Loader<Model>& load);
  std::shared_ptr<const Bitmap> bitmap(const std::string& key, LoadContext& context,
                                       const Loader<Bitmap>& load);
  std::shared_ptr<const Sky> sky(const std::string& key, LoadContext& context, const Loader<Sky>& load);

 private:
  struct Entry;
  using Entries = std::list<std::shared_ptr<Entry>>;

  template <class Asset>
  std::shared_ptr<const Asset> get(const std::string& key, LoadContext& context, const Loader<Asset>& load);
  std::shared_ptr<Entry> entry_for(const std::string& key);
  void evict();

  size_t idle_bytes_;
  size_t idle_assets_;
  std::mutex mutex_;
  Entries entries_;  // the most recently used first
  std::unordered_map<std::string, Entries::iterator> by_key_;
  size_t misses_until_eviction_ = 0;
};

}  // namespace rastr
