#include "formats/scene/scene_file.h"

#include "formats/scene/json/tokens.h"
#include "formats/scene/read/top_level.h"
#include "formats/text.h"
#include "platform/path_text.h"

namespace rastr {
namespace {

using scene_format::Json;
using scene_format::next_token;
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

// Whether the outer object has a key that glTF has and a scene does not.
bool has_gltf_key(std::string_view text) {
  int depth = 0;
  std::string_view last;
  for (std::string_view token = next_token(text, 0); !token.empty() && token != "/*";
       token = next_token(text, token.data() + token.size() - text.data())) {
    if (token == "{") ++depth;
    if (token == "}") --depth;
    if (token == ":" && depth == 1 &&
        (last == "\"asset\"" || last == "\"accessors\"" || last == "\"bufferViews\"" ||
         last == "\"buffers\"")) {
      return true;
    }
    last = token;
  }
  return false;
}

}  // namespace

Scene read_scene(const SceneFile& file, LoadContext& context) {
  const scene_format::Document document(file, context.limits);
  return scene_format::read_top_level(document, file, context);
}

std::string print_scene(const SceneFile& file, const Limits& limits) {
  scene_format::Document document(file, limits);
  make_paths_absolute(document.root(), scene_format::scene_type, folder_of(file.path));
  return print_json(document.root()) + "\n";
}

bool looks_like_scene(std::string_view bytes) {
  // The head alone rules out nearly every model, whatever its size. A binary STL may start with any text.
  constexpr size_t head_bytes = 512;
  std::string storage;
  const std::string_view head = decode_text(bytes.substr(0, head_bytes), storage);
  const std::string_view first = next_token(head, 0);
  if (head.find('\0') != std::string_view::npos || !(first.empty() || first == "{" || first[0] == '/')) {
    return false;
  }
  const std::string_view text = decode_text(bytes, storage);
  return next_token(text, 0) == "{" && !has_gltf_key(text);
}

}  // namespace rastr
