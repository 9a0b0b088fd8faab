#pragma once

#include <string>
#include <string_view>

#include "scene_file/grammar.h"

namespace rastr::scene_format {

// `unknown key "colour"; did you mean "color"?`, where `what` is "key". When nothing is close, it lists the
// choices instead, if they are few.
std::string unknown_word(std::string_view what, std::string_view word, Words known);

// The one of `known` that `word` is very likely a misspelling or an abbreviation of, or else an empty one.
std::string_view nearest_spelling(std::string_view word, Words known);

// A looser test: whether one could be a misspelling of the other.
bool is_close(std::string_view a, std::string_view b);

}  // namespace rastr::scene_format
