#pragma once

#include <string>
#include <string_view>

#include "scene_file/grammar.h"

namespace rastr::scene_format {

// `unknown key "colour"; did you mean "color"?`, where `what` is "key". When nothing is close, a short list
// of choices follows.
std::string unknown_word(std::string_view what, std::string_view word, Words known);

// Whether one could be a misspelling of the other.
bool is_close(std::string_view a, std::string_view b);

}  // namespace rastr::scene_format
