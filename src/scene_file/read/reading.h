#pragma once

#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <tuple>
#include <vector>

#include "formats/files/model_file.h"
#include "formats/files/texture_budget.h"
#include "math/rect.h"
#include "scene/animation.h"
#include "scene/image_settings.h"
#include "scene_file/hints/hints.h"
#include "scene_file/nearest.h"
#include "scene_file/node.h"
#include "scene_file/read/loaded_assets.h"

namespace rastr::scene_format {

// Takes viewports, scissors and labels from the size that they were written for to the middle of the image.
class Layout {
 public:
  // `size` is the image's "layout" key, given or not.
  Layout(const Node& size, const ImageSettings& image);

  // The viewport of a pass that gives none.
  const std::optional<Rect>& whole() const { return whole_; }
  double scale() const { return scale_; }
  Rect place(const Node& rect) const { return placed(rect.as<Rect>()); }

 private:
  Rect placed(const Rect& rect) const;

  double scale_ = 1;
  DVec2 corner_{0};
  std::optional<Rect> whole_;
};

struct Reading;

// One of the top level's tables. An entry is read once, when it is first named.
template <class Value>
class Named {
 public:
  using Read = Value (*)(const Node& definition, Reading&);

  Named(std::string_view noun, const Node& table, Read read) : noun_(noun), read_(read) {
    for (const auto& [name, definition] : table.entries()) entries_.emplace(name, Entry{definition});
  }

  // `use` is a name or a definition.
  Value get(const Node& use, Reading& reading) {
    if (!use.is(Json::Kind::string)) return read_(use, reading);
    const auto found = entries_.find(use.text());
    if (found == entries_.end()) {
      std::vector<std::string_view> names;
      for (const auto& entry : entries_) names.push_back(entry.first);
      use.fail(explain_unknown_name(noun_, use.text(), names));
    }
    return value_of(found->second, reading);
  }

  bool is_used(std::string_view name) const { return entries_.at(name).value.has_value(); }

  void read_unused(Reading& reading) {
    for (auto& entry : entries_) value_of(entry.second, reading);
  }

 private:
  struct Entry {
    Node definition;
    std::optional<Value> value{};
  };

  Value value_of(Entry& entry, Reading& reading) const {
    if (!entry.value) entry.value = read_(entry.definition, reading);
    return *entry.value;
  }

  std::string_view noun_;
  Read read_;
  std::map<std::string_view, Entry> entries_;
};

struct PosedModel {
  ModelPtr model;
  std::shared_ptr<const ModelPose> pose{};  // null at rest
};

// What a mesh's keys did to a model's parts, and must also do to its cameras and lights.
struct NodePlacement {
  std::shared_ptr<const ModelPose> pose;  // null at rest
  DMat4 object_from_model{1};
};

// What the parts of one scene share while it is read.
struct Reading {
  const SceneFile& file;
  LoadContext context;
  LoadedAssets& assets;
  Scene& scene;  // its image, targets and cells are read first

  Layout layout;
  Named<ModelPtr> meshes;
  Named<MaterialPtr> materials;
  Named<TexturePtr> textures;
  bool load_files = true;  // false for the definitions that nothing uses

  std::map<std::string, size_t> cell_numbers{};
  std::map<std::tuple<const Model*, size_t, bool>, ModelPtr> placed_models{};  // by model, `up` and `fit`
  std::map<std::pair<const Model*, size_t>, PosedModel> posed_models{};        // by model and animation
  std::map<const Model*, NodePlacement> node_placements{};                     // of each mesh from a file
  TextureBudget textures_used{context.limits.texture_pixels};  // by what this reading loads or builds
  uint64_t model_lights = 0;
  uint64_t shape_triangles = 0;
  uint64_t primitives = 0;
  uint64_t instances = 0;

  // What `make` builds from the numbers written at `node`: once for all times, unless edits or keyframes
  // reach it.
  template <class Asset, class Make>
  Asset built_once(std::map<uint32_t, Asset>& kept, const Node& node, const Make& make) {
    if (Asset asset = built_before(kept, node)) return asset;
    Asset asset = make();
    if (!file.tree && !node.is_edited() && !assets.keyframed.contains(node.origin().at) && asset)
      kept.emplace(node.origin().at, asset);
    return asset;
  }
  template <class Asset>
  static Asset built_before(const std::map<uint32_t, Asset>& kept, const Node& node) {
    const auto found = node.is_edited() ? kept.end() : kept.find(node.origin().at);
    return found != kept.end() ? found->second : nullptr;
  }

  // The path of the file that `name` refers to.
  std::string find_file(const Node& name) const;
  // Warns if `record` has one of `keys`, which the value of its key `decider` leaves without effect. Nothing
  // is said when an edit or a keyframe has set that value, since the record was then written for another.
  void warn_of_idle_keys(const Node& record, std::initializer_list<std::string_view> keys,
                         std::string_view decider, std::string_view where) const;

  // Both refuse a name that the scene does not declare.
  void check_target(std::string_view name, const Node& use) const;
  size_t cell_number(const Node& name) const;
};

}  // namespace rastr::scene_format
