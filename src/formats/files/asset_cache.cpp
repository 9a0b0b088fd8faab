#include "formats/files/asset_cache.h"

#include <unordered_set>

#include "platform/parallel.h"
#include "scene/node_tree.h"

namespace rastr {
namespace {

// The image, and the mipmaps that drawing adds to it.
constexpr size_t bytes_per_texture_pixel = sizeof(Rgba8) + sizeof(Texel) * 4 / 3;

template <class... Arrays>
size_t bytes_in(const Arrays&... arrays) {
  return (... + (arrays.capacity() * sizeof(arrays[0])));
}

size_t bytes_beside_textures(const Bitmap& /*bitmap*/) {
  return 0;
}

// Its texels are floats, and take that much more than a texture's.
size_t bytes_beside_textures(const Sky& sky) {
  return 2 * bytes_in(sky.image().pixels);
}

size_t mesh_bytes(const Mesh& mesh) {
  return bytes_in(mesh.indices, mesh.positions, mesh.normals, mesh.tangents, mesh.uvs, mesh.second_uvs,
                  mesh.colors, mesh.edge_flags);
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

size_t bytes_beside_textures(const Model& model) {
  size_t bytes = bytes_in(model.parts) + (model.nodes ? tree_bytes(*model.nodes) : 0);
  std::unordered_set<const Mesh*> seen;
  for (const Part& part : model.parts) {
    if (seen.insert(part.mesh.get()).second) bytes += mesh_bytes(*part.mesh);
  }
  return bytes;
}

}  // namespace

struct AssetCache::Entry {
  std::string key;
  CooperativeMutex mutex;  // held while loading, so that a second user helps the first
  std::shared_ptr<const void> asset;
  LoadContext record;
  size_t bytes = 0;
};

template <class Asset>
std::shared_ptr<const Asset> AssetCache::get(const std::string& key, LoadContext& context,
                                             const Loader<Asset>& load) {
  const std::shared_ptr<Entry> entry = entry_for(key);
  const std::lock_guard lock(entry->mutex);
  if (!entry->asset) {
    LoadContext record = context.branch();
    try {
      const std::shared_ptr<const Asset> asset = load(record);
      entry->bytes = bytes_beside_textures(*asset) + record.texture_pixels * bytes_per_texture_pixel;
      entry->asset = asset;
    } catch (...) {
      // No output may overwrite these files, even though the input has failed.
      for (const std::string& file : record.files_read) rastr::record(context.files_read, file);
      throw;
    }
    entry->record = std::move(record);
  }
  context.merge(entry->record);
  return std::static_pointer_cast<const Asset>(entry->asset);
}

ModelPtr AssetCache::model(const std::string& key, LoadContext& context, const Loader<Model>& load) {
  return get("model " + key, context, load);
}

std::shared_ptr<const Bitmap> AssetCache::bitmap(const std::string& key, LoadContext& context,
                                                 const Loader<Bitmap>& load) {
  return get("bitmap " + key, context, load);
}

std::shared_ptr<const Sky> AssetCache::sky(const std::string& key, LoadContext& context,
                                           const Loader<Sky>& load) {
  return get("sky " + key, context, load);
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
    if (entry->asset.use_count() > 1) return false;
    if (entry->asset && assets < idle_assets_ && bytes + entry->bytes <= idle_bytes_) {
      bytes += entry->bytes;
      ++assets;
      return false;
    }
    by_key_.erase(entry->key);
    return true;
  });
}

}  // namespace rastr
