#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "scene_file/grammar.h"
#include "scene_file/json/json.h"

namespace rastr::scene_format {

// Whether the value itself is of the type. Its items and keys are not looked at.
bool fits_type(const Json& json, const Type& type);
std::string explain_misfit(const Json& json, const Type& type);

// The number or boolean that was written in quotes where the type wants one.
std::optional<double> unquoted(std::string_view text, const Type& type);

// `"a", "b" or "c"`
std::string list_words(Words words);

}  // namespace rastr::scene_format
