#include "scene_file/recognize.h"

#include <algorithm>

#include "formats/recognize_model.h"
#include "formats/text/text.h"
#include "image/decode.h"
#include "image/encode.h"
#include "platform/error.h"
#include "platform/path_text.h"
#include "scene_file/json/tokens.h"
#include "scene_file/nearest.h"
#include "scene_file/read/top_level.h"

namespace rastr {
namespace {

using scene_format::Json;
using scene_format::next_token;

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

bool has_image_header(std::string_view bytes) {
  try {
    read_image_info(bytes);
    return true;
  } catch (const Error&) {
    return false;
  }
}

}  // namespace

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

bool is_scene_file(const std::string& path, std::string_view bytes) {
  // The scene reader says best what is wrong with a JSON file that is nothing else.
  return looks_like_scene(bytes) ||
         (has_extension(path, ".json") && bytes.find("\"asset\"") == std::string_view::npos &&
          !has_model_extension(path) && !has_model_signature(bytes) && !has_image_header(bytes));
}

InputKind recognize_input(const std::string& path, std::string_view bytes) {
  using enum InputKind;
  if (is_scene_file(path, bytes)) return scene;
  const bool named_as_model = has_model_extension(path) || !foreign_model_extension(path).empty();
  // TGA has no signature, and the start of a binary STL file can pass for its header.
  const bool has_signature = bytes.size() > 1 && bytes[1] != 0 && bytes[1] != 1;
  if ((has_signature || !named_as_model) && has_image_header(bytes)) return image;
  if (named_as_model) return model;
  return image_format_of(path) || bytes.starts_with("\x89PNG") ? image : unknown;
}

JsonPurpose purpose_of_json(std::string_view bytes) {
  const SceneFile file{"", bytes};
  std::optional<scene_format::Document> document;
  try {
    document.emplace(file, Limits());
  } catch (const Error&) {
    return JsonPurpose::scene;
  }
  const Json& root = document->root();
  const scene_format::Member* dialect = root.find("$schema");
  if (dialect != nullptr && dialect->value.text().find("//json-schema.org/") != std::string::npos &&
      root.find("properties") != nullptr) {
    return JsonPurpose::schema;
  }
  const auto draws = [](const scene_format::Member& member) {
    return scene_format::is_close(member.key, "objects") || scene_format::is_close(member.key, "passes") ||
           member.key == "meshes";
  };
  const auto is_known = [](const scene_format::Member& member) {
    return member_type(scene_format::scene_type, member.key) != nullptr;
  };
  const bool is_scene = std::ranges::any_of(root.members(), draws) ||
                        (root.is(Json::Kind::object) && std::ranges::all_of(root.members(), is_known));
  return is_scene ? JsonPurpose::scene : JsonPurpose::other;
}

}  // namespace rastr
