#pragma once

#include <optional>
#include <string_view>

#include "platform/limits.h"
#include "scene_file/json/json.h"

namespace rastr::scene_format {

// Reads UTF-8 JSON as people write it: with comments, trailing commas and loose numbers. Every part gets
// `origin` when there is one, and else its offset. An Error has a line, column and key, but no file.
Json parse_json(std::string_view text, const Limit& nesting, std::optional<Origin> origin = {});

}  // namespace rastr::scene_format
