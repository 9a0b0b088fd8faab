#include "scene_file/bare_meshes.h"

#include <algorithm>
#include <set>

#include "platform/strings.h"
#include "scene_file/read/sections.h"

namespace rastr::scene_format {
namespace {

using MeshNames = std::set<std::string_view>;

// Blender's "Cube.001" has no extension.
bool looks_like_file_name(const std::string& text) {
  const size_t dot = text.rfind('.');
  const auto is_letter = [](char c) { return to_lower(c) >= 'a' && to_lower(c) <= 'z'; };
  return text.find('/') != std::string::npos ||
         (dot != std::string::npos && std::ranges::any_of(text.substr(dot), is_letter));
}

void expand_mesh(Json& mesh) {
  if (!mesh.is(Json::Kind::string)) return;
  const bool is_shape = std::ranges::count(shape_names, mesh.text()) > 0;
  if (!is_shape && !looks_like_file_name(mesh.text())) return;
  const Origin origin = mesh.origin();
  Json definition(Json::Kind::object, origin);
  definition.mutable_members().push_back({is_shape ? "shape" : "file", origin, std::move(mesh)});
  mesh = std::move(definition);
}

// `json` is the scene, a pass or an object.
void expand_within(Json& json, const MeshNames& defined) {
  if (!json.is(Json::Kind::object)) return;
  for (Member& member : json.mutable_members()) {
    if (member.key == "mesh" && !defined.contains(member.value.text())) expand_mesh(member.value);
    if (member.value.is(Json::Kind::array) &&
        (member.key == "passes" || member.key == "objects" || member.key == "children")) {
      for (Json& item : member.value.mutable_items()) expand_within(item, defined);
    }
  }
}

}  // namespace

void expand_bare_mesh(Json& mesh, const Json& root) {
  const Member* table = root.find("meshes");
  if (table == nullptr || table->value.find(mesh.text()) == nullptr) expand_mesh(mesh);
}

void expand_bare_meshes(Json& root) {
  if (!root.is(Json::Kind::object)) return;
  MeshNames defined;
  for (Member& table : root.mutable_members()) {
    if (table.key != "meshes" || !table.value.is(Json::Kind::object)) continue;
    for (Member& entry : table.value.mutable_members()) {
      defined.insert(entry.key);
      expand_mesh(entry.value);
    }
  }
  expand_within(root, defined);
}

}  // namespace rastr::scene_format
