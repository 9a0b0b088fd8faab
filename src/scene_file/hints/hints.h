#pragma once

#include <string>
#include <string_view>

#include "scene_file/grammar.h"
#include "scene_file/json/json.h"

// Error messages that guess what the user meant, and show the line to write. In doubt they make no
// suggestion. `root` is the scene that holds the value.

namespace rastr::scene_format {

std::string explain_unknown_key(const Json& root, const Json& object, const Record& record,
                                const Member& member);

// For a value that does not fit its type.
std::string explain_wrong_value(const Json& root, const Json& value, const Type& type);

// For a name that is not among those of the scene's meshes, materials or textures.
std::string explain_unknown_name(std::string_view noun, const std::string& name, Words known);

}  // namespace rastr::scene_format
