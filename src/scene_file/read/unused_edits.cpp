#include <algorithm>
#include <set>

#include "scene_file/json/syntax_error.h"
#include "scene_file/read/sections.h"

namespace rastr::scene_format {
namespace {

bool holds_an_edit(const Json& json) {
  return json.origin().edited || std::ranges::any_of(json.items(), holds_an_edit) ||
         std::ranges::any_of(json.members(), holds_an_edit, &Member::value);
}

void gather_strings(const Json& json, std::set<std::string_view>& strings) {
  if (json.is(Json::Kind::string)) strings.insert(json.text());
  for (const Json& item : json.items()) gather_strings(item, strings);
  for (const Member& member : json.members()) gather_strings(member.value, strings);
}

// What keyframes may bring into use at another time, and the textures of such materials.
std::set<std::string_view> keyframed_names(const Json& root) {
  std::set<std::string_view> names;
  const Member* keyframes = root.find("keyframes");
  if (keyframes == nullptr) return names;
  gather_strings(keyframes->value, names);
  if (const Member* materials = root.find("materials")) {
    for (const Member& material : materials->value.members()) {
      if (names.contains(material.key)) gather_strings(material.value, names);
    }
  }
  return names;
}

}  // namespace

void warn_of_unused_edits(const Json& root, Reading& reading) {
  if (reading.file.edits.empty() && root.find("keyframes") == nullptr) return;
  const std::set<std::string_view> used_later = keyframed_names(root);
  const auto check = [&](std::string_view key, const std::string& noun, const auto& named) {
    const Member* table = root.find(key);
    if (table == nullptr) return;
    const std::vector<Member>& members = table->value.members();
    for (const Member& member : members) {
      if (named.is_used(member.key) || used_later.contains(member.key) || !holds_an_edit(member.value))
        continue;
      const auto meant = std::ranges::find_if(members, [&](const Member& other) {
        return named.is_used(other.key) && is_close(member.key, other.key);
      });
      warn(reading.context, reading.file.path,
           "nothing uses the " + noun + " " + excerpt(member.key) + ", so setting it has no effect" +
               (meant != members.end() ? "; did you mean " + excerpt(meant->key) + "?" : ""));
    }
  };
  check("meshes", "mesh", reading.meshes);
  check("materials", "material", reading.materials);
  check("textures", "texture", reading.textures);
}

}  // namespace rastr::scene_format
