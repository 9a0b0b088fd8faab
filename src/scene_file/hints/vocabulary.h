#pragma once

#include <string>
#include <string_view>

#include "scene_file/grammar.h"

// The words that users bring from three.js, glTF, Blender and plain English, and what stands for them here.

namespace rastr::scene_format {

struct KeySynonym {
  std::string_view record;  // the name of the record in which it was written
  std::string_view words;   // in plain form, with spaces between
  // The keys that lead to its place, as in "transform/0/scale". "object:" in front starts from an object.
  // Empty when the format has no such thing.
  std::string_view path;
  std::string_view value{};  // JSON to show, when the user's own value would mean something else there
  std::string_view note{};   // a sentence without its full stop
};

std::span<const KeySynonym> key_synonyms();

// Lower case without separators, so that castShadow, cast_shadow and "Cast Shadow" are one word.
std::string plain_form(std::string_view word);

// Null when there is none.
const KeySynonym* find_key_synonym(std::string_view record, std::string_view key);

// The one of `known` that `word` means, or else an empty one.
std::string_view translate_word(std::string_view word, Words known);

// What to do about a key that the record has, but that its other keys leave without effect. May be empty.
std::string_view remedy_for_unread(std::string_view record, std::string_view key, std::string_view where);

}  // namespace rastr::scene_format
