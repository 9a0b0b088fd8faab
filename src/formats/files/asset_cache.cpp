#include "formats/files/asset_cache.h"

#include <unordered_set>

#include "platform/parallel.h"
#include "scene/node_tree.h"

namespace rastr {
namespace {

template <class... Arrays>
size_t bytes_in(const Arrays&... arrays) {
  return (... + (arrays.capacity() * sizeof(arrays[0])));
}

size_t mesh_bytes(const Mesh& mesh) {
  return bytes_in(mesh.indices, mesh.positions, mesh.normals, mesh.tangents, mesh.uvs, mesh.second_uvs,
                  mesh.colors, mesh.covered_colors, mesh.edge_flags);
}

// What posing needs, beside the meshes at rest.
size_t tree_bytes(const NodeTree& tree) {
  size_t bytes = bytes_in(tree.nodes, tree.rest, tree.meshes);
  std::unordered_set<const void*> seen;
  for (const NodeMesh& mesh : tree.meshes) {
    if (!mesh.source || !seen.insert(mesh.source.get()).second) continue;
    bytes += mesh_bytes(mesh.source->mesh);
    for (const JointSet& set : mesh.source->deformation.joint_sets)
      bytes += bytes_in(set.joints, set.weights);
    for (const MorphTarget& target : mesh.source->deformation.targets)
      bytes += bytes_in(target.positions, target.normals, target.tangents, target.uvs, target.colors);
  }
  for (const AnimationClip& clip : tree.animations) {
    for (const AnimationChannel& channel : clip.channels) {
      if (seen.insert(channel.values.get()).second) bytes += bytes_in(*channel.values);
    }
  }
  return bytes;
}

}  // namespace

size_t bytes_in_model(const Model& model) {
  size_t bytes = bytes_in(model.pieces) + (model.nodes ? tree_bytes(*model.nodes) : 0);
  std::unordered_set<const Mesh*> seen;
  for (const Piece& piece : model.pieces) {
    if (seen.insert(piece.mesh.get()).second) bytes += mesh_bytes(*piece.mesh);
  }
  for (const ImageUse& image : model.images) bytes += image.bitmap->pixel_count() * bytes_per_texture_pixel;
  return bytes;
}

struct AssetCache::Entry {
  std::string key;
  CooperativeMutex mutex;  // held while loading, so that a second user helps the first
  Loaded loaded;
  LoadLog log;
};

std::shared_ptr<const void> AssetCache::get(const std::string& key, LoadContext context,
                                            const std::function<Loaded(LoadContext)>& load) {
  const std::shared_ptr<Entry> entry = entry_for(key);
  const std::lock_guard lock(entry->mutex);
  if (entry->loaded.asset) {
    context.log.append(entry->log);
  } else {
    entry->loaded = with_own_log(context, [&](LoadContext own) {
      Loaded loaded = load(own);
      entry->log = own.log;
      return loaded;
    });
  }
  return entry->loaded.asset;
}

std::shared_ptr<AssetCache::Entry> AssetCache::entry_for(const std::string& key) {
  const std::lock_guard lock(mutex_);
  if (const auto found = by_key_.find(key); found != by_key_.end()) {
    entries_.splice(entries_.begin(), entries_, found->second);
    return entries_.front();
  }
  // Room is made before the load. Each sweep visits every entry, so they get rarer as the entries get many.
  if (misses_until_eviction_-- == 0) {
    evict();
    misses_until_eviction_ = entries_.size() / 256;
  }
  auto entry = std::make_shared<Entry>();
  entry->key = key;
  entries_.push_front(entry);
  by_key_.emplace(key, entries_.begin());
  return entry;
}

void AssetCache::evict() {
  size_t bytes = 0;
  size_t assets = 0;
  entries_.remove_if([&](const std::shared_ptr<Entry>& entry) {
    if (entry.use_count() > 1) return false;
    const std::lock_guard lock(entry->mutex);
    if (entry->loaded.asset.use_count() > 1) return false;
    if (entry->loaded.asset && assets < idle_assets_ && bytes + entry->loaded.bytes <= idle_bytes_) {
      bytes += entry->loaded.bytes;
      ++assets;
      return false;
    }
    by_key_.erase(entry->key);
    return true;
  });
}

}  // namespace rastr
