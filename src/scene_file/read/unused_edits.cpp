#include <algorithm>

#include "scene_file/json/syntax_error.h"
#include "scene_file/read/sections.h"

namespace rastr::scene_format {
namespace {

bool holds_an_edit(const Json& json) {
  return json.origin().edited || std::ranges::any_of(json.items(), holds_an_edit) ||
         std::ranges::any_of(json.members(), holds_an_edit, &Member::value);
}

}  // namespace

void warn_of_unused_edits(const Document& document, Reading& reading) {
  const Json& root = document.root();
  if (reading.file.edits.empty() && root.find("keyframes") == nullptr) return;
  // Keyframes may bring a definition into use at another time, and with a material its textures.
  Strings in_materials;
  const auto is_used_later = [&](std::string_view name) {
    return document.keyframes_mention(name) || in_materials.contains(name);
  };
  if (const Member* materials = root.find("materials")) {
    for (const Member& material : materials->value.members()) {
      if (is_used_later(material.key)) gather_strings(material.value, in_materials);
    }
  }
  constexpr int max_suggestions = 100;  // since each searches a whole table
  int warnings = 0;
  const auto check = [&](std::string_view key, const std::string& noun, const auto& named) {
    const Member* table = root.find(key);
    if (table == nullptr) return;
    const std::vector<Member>& members = table->value.members();
    for (const Member& member : members) {
      if (named.is_used(member.key) || is_used_later(member.key) || !holds_an_edit(member.value)) continue;
      const auto is_meant = [&](const Member& other) {
        return named.is_used(other.key) && is_close(member.key, other.key);
      };
      const auto meant =
          warnings++ < max_suggestions ? std::ranges::find_if(members, is_meant) : members.end();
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
