#include "scene_file/scene_file.h"

#include <algorithm>

#include "formats/text/text.h"
#include "platform/path_text.h"
#include "scene_file/bare_meshes.h"
#include "scene_file/edits.h"
#include "scene_file/keyframes.h"
#include "scene_file/node.h"
#include "scene_file/read/sections.h"
#include "scene_file/read/top_level.h"

namespace rastr {
namespace {

using scene_format::Json;
using scene_format::Type;

void make_paths_absolute(Json& json, const Type& type, const std::string& folder) {
  if (json.is(Json::Kind::string) && type.text == scene_format::Text::path) {
    if (json.text().starts_with('/') || json.text() == "-") return;
    json = Json(absolute_path(join_path(folder, json.text())), json.origin());
  } else if (json.is(Json::Kind::array) && type.item != nullptr) {
    for (Json& item : json.mutable_items()) make_paths_absolute(item, *type.item, folder);
  } else if (json.is(Json::Kind::object)) {
    for (scene_format::Member& member : json.mutable_members()) {
      if (const Type* known = member_type(type, member.key))
        make_paths_absolute(member.value, *known, folder);
    }
  }
}

void make_keyframed_paths_absolute(Json& root, const std::string& folder, const Limit& nesting) {
  Json* const table = scene_format::track_table(root);
  if (table == nullptr) return;
  for (scene_format::Member& track : table->mutable_members()) {
    const Type* type = follow_pointer(root, track.key, nesting).type;
    Json& keys = scene_format::keys_of_track(track.value);
    if (type == nullptr || !keys.is(Json::Kind::array)) continue;
    for (Json& key : keys.mutable_items()) {
      if (key.items().size() < 2) continue;
      Json& value = key.mutable_items()[1];
      if (type->record == &scene_format::mesh_record) expand_bare_mesh(value, root);
      make_paths_absolute(value, *type, folder);
    }
  }
}

// `json` is the scene or a pass.
bool has_labels(const Json& json) {
  const scene_format::Member* passes = json.find("passes");
  return json.find("labels") != nullptr || json.find("dimensions") != nullptr ||
         (passes != nullptr && std::ranges::any_of(passes->value.items(), has_labels));
}

scene_format::Node image_in(const scene_format::Document& document) {
  return scene_format::Node(document, document.root(), scene_format::scene_type)["image"];
}

ImageSettings size_in(const scene_format::Document& document) {
  ImageSettings size;
  image_in(document).read("width", size.width);
  image_in(document).read("height", size.height);
  return size;
}

}  // namespace

std::string print_scene(const SceneFile& file, const Limits& limits) {
  scene_format::Document document(file, limits);
  make_paths_absolute(document.root(), scene_format::scene_type, folder_of(file.path));
  make_keyframed_paths_absolute(document.root(), folder_of(file.path), limits.nesting);
  return print_json(document.root()) + "\n";
}

ImageSettings read_image_size(SceneFile file, LoadContext context) {
  // The rest may point at objects that are not there yet.
  std::erase_if(file.edits, [](const SceneEdit& edit) {
    return !edit.pointer.starts_with("/image") && !edit.pointer.starts_with("/keyframes") &&
           edit.pointer != "/time";
  });
  scene_format::Document document(file, context.limits);
  if (Json* table = scene_format::track_table(document.root())) {
    std::erase_if(table->mutable_members(),
                  [](const scene_format::Member& track) { return !track.key.starts_with("/image"); });
  }
  scene_format::Document at_start(document);
  apply_tracks(read_tracks(document, file.path, context), document.written_time(), at_start,
               context.limits.nesting);
  return size_in(at_start);
}

std::vector<SceneEdit> layout_edits(const SceneFile& file, const Limits& limits) {
  std::string storage;
  const std::string_view text = decode_text(file.bytes, storage);
  const auto has = [&](std::string_view key) { return text.find(key) != std::string_view::npos; };
  const bool has_rects = has("\"viewport\"") || has("\"scissor\"");
  if (!has_rects && !has("\"labels\"") && !has("\"dimensions\"")) return {};
  const scene_format::Document document(file, limits);
  if (!has_rects && !has_labels(document.root())) return {};
  if (image_in(document).has("layout")) return {};
  const ImageSettings size = size_in(document);
  return {{"/image/layout", "[" + std::to_string(size.width) + ", " + std::to_string(size.height) + "]"}};
}

}  // namespace rastr
