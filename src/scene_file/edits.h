#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "scene_file/grammar.h"
#include "scene_file/json/json.h"

namespace rastr::scene_format {

// Sets, appends or removes one value. Missing parents are made, and shorthands on the way are written out.
// An object's name may stand for its index. What it adds gets the value's origin. An Error has a key but no
// file.
void set_value(Json& root, std::string_view pointer, Json value, const Limit& nesting);

// Where a pointer leads, whether or not a value is there yet.
struct PointerTarget {
  // The same text for every pointer to this place, as far as the place exists: named objects go by name.
  std::string pointer;
  const Type* type = nullptr;       // null when the format has no such key
  std::vector<const Json*> path{};  // the values on the way, from the root
};

PointerTarget follow_pointer(const Json& root, std::string_view pointer, const Limit& nesting);

// Whether `pointer` leads to `outer`, or to a part of it.
bool is_within(std::string_view pointer, std::string_view outer);

// What an edit's text stands for: JSON, or else a string.
Json edit_value(const std::string& text, Origin origin, const Limit& nesting);

}  // namespace rastr::scene_format
