#include "scene_file/type_check.h"

#include <algorithm>
#include <cmath>
#include <vector>

#include "math/color_text.h"
#include "platform/strings.h"
#include "scene_file/json/syntax_error.h"
#include "scene_file/json/tokens.h"
#include "scene_file/nearest.h"

namespace rastr::scene_format {
namespace {

bool in_range(double number, const Range& range) {
  if (number < range.min || number > range.max) return false;
  if (range.step != 0) return std::floor(number / range.step) * range.step == number;
  const auto stored = static_cast<float>(number);  // 1e-60 is not above zero once it is a float
  return !range.open || (stored > range.min && stored < range.max);
}

bool fits_text(const std::string& text, const Type& type) {
  if (type.text == Text::any || type.text == Text::path) return true;
  if (type.text == Text::hex_color) return color_from_text(text).has_value();
  if (std::ranges::find(type.words, text) != type.words.end()) return true;
  const std::optional<double> number = unquoted(text, type);
  return number && (!type.numeric || in_range(*number, type.range));
}

std::string describe_range(const Range& range) {
  const std::string least = print_json(range.min);
  const std::string most = print_json(range.max);
  if (range.step > 1) return "a multiple of " + std::to_string(range.step) + " from " + least + " to " + most;
  std::string noun = range.step == 0 ? "a number" : "a whole number";
  if (range.min == -largest_number) return noun;
  if (range.max == largest_number)
    return noun + (range.open ? " above " + least : " of " + least + " or more");
  return noun + (range.open ? " above " + least + " and below " : " from " + least + " to ") + most;
}

std::string describe_list(const Type& type) {
  std::string count;
  if (type.max == any_length) {
    if (type.min != 0) count = " at least " + std::to_string(type.min);
  } else if (type.min == type.max) {
    count = " " + std::to_string(type.max);
  } else {
    count = " " + std::to_string(type.min) + (type.min + 1 == type.max ? " or " : " to ") +
            std::to_string(type.max);
  }
  const std::string noun = type.item->numeric ? " numbers" : type.item->item != nullptr ? " lists" : "";
  return count.empty() && noun.empty() ? "a list" : "a list of" + count + noun;
}

std::string describe_type(const Type& type) {
  std::vector<std::string> forms;
  if (type.numeric) forms.push_back(describe_range(type.range));
  if (type.text == Text::any)
    forms.emplace_back(type.record != nullptr ? "a name in quotes" : "text in quotes");
  if (type.text == Text::path) forms.emplace_back("a file name");
  if (type.text == Text::hex_color)
    forms.insert(forms.end(), {"\"#rrggbb\"", "\"#rrggbbaa\"", "a colour's name"});
  for (const std::string_view word : type.words) forms.push_back(excerpt(word));
  if (type.item != nullptr) forms.push_back(describe_list(type));
  if (type.record != nullptr || type.entry != nullptr) forms.emplace_back("an object {...}");
  if (type.booleans == Booleans::both) forms.emplace_back("true");
  if (type.booleans != Booleans::none) forms.emplace_back("false");
  return list_in_words(forms);
}

std::string describe_value(const Json& json) {
  if (json.is(Json::Kind::array)) return "a list of " + std::to_string(json.items().size());
  if (json.is(Json::Kind::object)) return "an object";
  return json.is(Json::Kind::string) ? excerpt(json.text()) : print_json(json);
}

}  // namespace

bool fits_type(const Json& json, const Type& type) {
  switch (json.kind()) {
    case Json::Kind::null:
      return type.booleans == Booleans::only_false;
    case Json::Kind::boolean:
      return type.booleans == Booleans::both || (type.booleans == Booleans::only_false && json.number() == 0);
    case Json::Kind::number:
      return type.numeric && in_range(json.number(), type.range);
    case Json::Kind::string:
      return fits_text(json.text(), type);
    case Json::Kind::array:
      return type.item != nullptr && json.items().size() >= type.min && json.items().size() <= type.max;
    case Json::Kind::object:
      return type.record != nullptr || type.entry != nullptr;
  }
  return false;
}

std::string explain_misfit(const Json& json, const Type& type) {
  if (json.is(Json::Kind::string) && type.text == Text::word && !type.numeric) {
    return unknown_word("value", json.text(), type.words);
  }
  if (type.numeric && std::abs(json.number()) > largest_number) {
    return describe_value(json) + " is too large: the most is about 3.4e38";
  }
  return "expected " + describe_type(type) + ", not " + describe_value(json);
}

std::optional<double> unquoted(std::string_view text, const Type& type) {
  if (type.numeric) return loose_number(text);
  const bool is_flag = type.booleans == Booleans::both && type.record == nullptr;
  if (is_flag && (text == "true" || text == "false")) return text == "true" ? 1 : 0;
  return {};
}

std::string list_words(Words words) {
  std::vector<std::string> choices;
  for (const std::string_view word : words) choices.push_back(excerpt(word));
  return list_in_words(choices);
}

}  // namespace rastr::scene_format
