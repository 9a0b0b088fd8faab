#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <span>
#include <string_view>

#include "platform/limits.h"

// What each key of the format accepts, as constant tables. The reader checks values against them, edits
// follow them, and the JSON Schema is printed from them.

namespace rastr::scene_format {

inline constexpr double largest_number = std::numeric_limits<float>::max();
inline constexpr size_t any_length = std::numeric_limits<size_t>::max();

struct Range {
  double min = -largest_number;
  double max = largest_number;
  int step = 0;       // 1 for whole numbers
  bool open = false;  // the ends themselves are left out
};

enum class Booleans { none, only_false, both };
enum class Text { none, any, path, word, hex_color };
using Words = std::span<const std::string_view>;

struct Record;

// At most one form for each kind of JSON value, so that the kind alone picks the form.
struct Type {
  Booleans booleans = Booleans::none;
  bool numeric = false;
  Range range{};
  Text text = Text::none;
  Words words{};
  const Type* item = nullptr;  // an array of these
  size_t min = 0;
  size_t max = any_length;
  const Record* record = nullptr;  // an object with fixed keys
  const Type* entry = nullptr;     // an object that maps the user's names to these
};

struct Key {
  std::string_view name;
  Type type;
  std::string_view fallback;  // the default as JSON, when it is one fixed value
  std::string_view about;
};

struct Record {
  std::string_view name;
  std::span<const Key> keys;
  std::span<const Key> shared_keys{};  // those that another record has too
  std::string_view shorthand{};        // the key that a bare value stands for
  std::string_view true_key{};         // the key that a bare `true` stands for; without one, `true` is {}

  constexpr std::array<std::span<const Key>, 2> key_groups() const { return {keys, shared_keys}; }

  constexpr const Key* find(std::string_view key_name) const {
    for (const std::span<const Key> group : key_groups()) {
      for (const Key& key : group) {
        if (key.name == key_name) return &key;
      }
    }
    return nullptr;
  }
};

// The type of an object's member; null when `type` has no such key.
constexpr const Type* member_type(const Type& type, std::string_view key_name) {
  if (type.record == nullptr) return type.entry;
  const Key* key = type.record->find(key_name);
  return key != nullptr ? &key->type : nullptr;
}

constexpr Type within(Range range) {
  return {.numeric = true, .range = range};
}
constexpr Type between(double min, double max) {
  return within({min, max});
}
constexpr Type whole(double min, double max) {
  return within({min, max, 1});
}
// A reader casts a word's position to its enum, so list them in the enum's order.
constexpr Type one_of(Words words) {
  return {.text = Text::word, .words = words};
}
constexpr Type list_of(const Type& item, size_t min = 0, size_t max = any_length) {
  return {.item = &item, .min = min, .max = max};
}
constexpr Type record_of(const Record& record) {
  return {.record = &record};
}
constexpr Type table_of(const Type& entry) {
  return {.entry = &entry};
}

// Joins types that take different kinds of value.
constexpr Type operator|(Type a, const Type& b) {
  if (b.booleans != Booleans::none) a.booleans = b.booleans;
  if (b.numeric) {
    a.numeric = true;
    a.range = b.range;
  }
  if (b.text != Text::none) {
    a.text = b.text;
    a.words = b.words;
  }
  if (a.item == nullptr) {
    a.item = b.item;
    a.min = b.min;
    a.max = b.max;
  }
  if (a.record == nullptr) a.record = b.record;
  return a;
}

inline constexpr Type a_flag{.booleans = Booleans::both};
inline constexpr Type off{.booleans = Booleans::only_false};
inline constexpr Type a_string{.text = Text::any};
inline constexpr Type a_path{.text = Text::path};

inline constexpr Type a_number = within({});
inline constexpr Type above_zero = within({.min = 0, .open = true});
inline constexpr Type not_negative = between(0, largest_number);
inline constexpr Type a_share = between(0, 1);
inline constexpr Type a_byte = whole(0, 255);
inline constexpr Type a_uint32 = whole(0, UINT32_MAX);
inline constexpr Type a_window_coordinate = whole(-max_window_coordinate, max_window_coordinate);

inline constexpr Type two_numbers = list_of(a_number, 2, 2);
inline constexpr Type three_numbers = list_of(a_number, 3, 3);
inline constexpr Type four_numbers = list_of(a_number, 4, 4);
inline constexpr Type a_matrix = list_of(four_numbers, 4, 4);
inline constexpr Type a_rect = list_of(a_window_coordinate, 4, 4);
inline constexpr Type a_color = Type{.text = Text::hex_color} | list_of(a_share, 3, 4);

}  // namespace rastr::scene_format
