#include "scene_file/hints/hints.h"

#include <algorithm>
#include <optional>
#include <utility>
#include <vector>

#include "math/color_text.h"
#include "platform/escape.h"
#include "platform/strings.h"
#include "scene_file/hints/vocabulary.h"
#include "scene_file/json/syntax_error.h"
#include "scene_file/nearest.h"
#include "scene_file/read/sections.h"
#include "scene_file/read/top_level.h"
#include "scene_file/type_check.h"

namespace rastr::scene_format {
namespace {

constexpr size_t longest_shown_value = 100;

// ---- Values

// JSON on one line. It may stop short once it is too long to show.
std::string one_line(const Json& json) {
  if (json.is(Json::Kind::string)) return quote_json(json.text().substr(0, 2 * longest_shown_value));
  if (!json.is_container()) return print_json(json);
  std::string text;
  const auto add = [&](const std::string& name, const Json& part) {
    if (text.size() <= longest_shown_value) text += (text.empty() ? "" : ", ") + name + one_line(part);
  };
  for (const Json& item : json.items()) add("", item);
  for (const Member& member : json.members()) add(excerpt(member.key) + ": ", member.value);
  return json.is(Json::Kind::array) ? "[" + text + "]" : "{" + text + "}";
}

bool fits_deeply(const Json& json, const Type& type) {
  if (!fits_type(json, type)) return false;
  return std::ranges::all_of(json.items(), [&](const Json& item) { return fits_deeply(item, *type.item); }) &&
         std::ranges::all_of(json.members(), [&](const Member& member) {
           const Type* known = member_type(type, member.key);
           return known != nullptr && fits_deeply(member.value, *known);
         });
}

bool is_whole_up_to(const Json& json, double most) {
  return json.is(Json::Kind::number) && fits_type(json, whole(0, most));
}

// From 0xff8000 as a number or as text, from bytes, and from a name in another style.
std::optional<Json> as_color(const Json& json) {
  const auto of_bytes = [](double red, double green, double blue) {
    return hex_text(Color(red, green, blue, 255) / 255.0F);
  };
  if (is_whole_up_to(json, 0xffffff) && json.number() > 1) {
    const auto bits = static_cast<unsigned>(json.number());
    return of_bytes(bits >> 16, bits >> 8 & 255, bits & 255);
  }
  if (json.text().starts_with("0x")) return Json("#" + json.text().substr(2));
  if (json.is(Json::Kind::string)) return Json(plain_form(json.text()));
  const std::vector<Json>& parts = json.items();
  if (parts.size() != 3 ||
      !std::ranges::all_of(parts, [](const Json& part) { return is_whole_up_to(part, 255); }) ||
      std::ranges::max(parts, {}, &Json::number).number() < 16)
    return std::nullopt;
  return of_bytes(parts[0].number(), parts[1].number(), parts[2].number());
}

// From {"x": 1, "y": 2, "z": 3}, or the same with r, g and b.
std::optional<Json> as_vector(const Json& json) {
  for (const std::string_view names : {"xyzw", "rgba"}) {
    std::vector<Json> parts;
    for (size_t i = 0; i < names.size() && json.find(names.substr(i, 1)) != nullptr; ++i)
      parts.push_back(json.find(names.substr(i, 1))->value);
    if (parts.size() >= 2 && parts.size() == json.members().size()) return Json::array(std::move(parts));
  }
  return std::nullopt;
}

// {"scale": 2, "translate": [...]} as a list of steps, in the order in which other programs apply them.
Json as_steps(const Json& object) {
  std::vector<Json> steps;
  for (const std::string_view own : {"scale", "rotate", "translate"}) {
    for (const Member& member : object.members()) {
      const KeySynonym* synonym = find_key_synonym("step", member.key);
      if (member.key == own || (synonym != nullptr && synonym->path == own && synonym->value.empty()))
        steps.push_back(Json::object({{own, member.value}}));
    }
  }
  return steps.size() == object.members().size() ? Json::array(std::move(steps)) : Json();
}

// The value, or what it would be if it were written as the type wants it.
std::optional<Json> fitted_value(const Json& json, const Type& type) {
  if (fits_deeply(json, type)) return json;
  std::vector<std::optional<Json>> guesses{as_vector(json)};
  if (type.text == Text::hex_color) guesses.push_back(as_color(json));
  if (const std::string_view word = translate_word(json.text(), type.words); !word.empty())
    guesses.emplace_back(std::string(word));
  if (type.item != nullptr && type.item->record != nullptr && json.is(Json::Kind::object))
    guesses.emplace_back(type.item->record->name == "step" ? as_steps(json) : Json::array({json}));
  if (type.record != nullptr && json.is(Json::Kind::string)) {
    // "front" for a camera is {"view": "front"}.
    for (const Key& key : type.record->keys) {
      if (const std::string_view word = translate_word(json.text(), key.type.words); !word.empty())
        guesses.emplace_back(Json::object({{key.name, std::string(word)}}));
    }
  }
  for (std::optional<Json>& guess : guesses) {
    if (guess && !guess->is(Json::Kind::null) && fits_deeply(*guess, type)) return std::move(guess);
  }
  return std::nullopt;
}

std::string shown_value(const std::optional<Json>& value) {
  const std::string text = value ? one_line(*value) : "...";
  return text.size() > longest_shown_value ? "..." : text;
}

// ---- Places

// One of the values that lead from the top level to a mistake.
struct Ancestor {
  const Json* json;
  const Type* type;
  std::string_view key;  // empty for an item of a list
};

bool find_ancestors(const Ancestor& at, const Json& wanted, std::vector<Ancestor>& chain) {
  chain.push_back(at);
  if (at.json == &wanted) return true;
  for (const Json& item : at.json->items()) {
    if (at.type->item != nullptr && find_ancestors({&item, at.type->item, ""}, wanted, chain)) return true;
  }
  for (const Member& member : at.json->members()) {
    const Type* type = member_type(*at.type, member.key);
    if (type != nullptr && find_ancestors({&member.value, type, member.key}, wanted, chain)) return true;
  }
  chain.pop_back();
  return false;
}

// It ends with the value itself, and is empty if that is not in the scene.
std::vector<Ancestor> ancestors_of(const Json& root, const Json& value) {
  std::vector<Ancestor> chain;
  find_ancestors({&root, &scene_type, ""}, value, chain);
  return chain;
}

std::vector<std::string_view> key_names(const Record& record) {
  std::vector<std::string_view> names;
  for (const std::span<const Key> group : record.key_groups()) {
    for (const Key& key : group) names.push_back(key.name);
  }
  return names;
}

// Where a key belongs, and what to write there.
struct Suggestion {
  const Record* home;
  std::string path;
  std::string_view value{};
  std::string_view note{};

  // Null if the format has no such place.
  const Type* type() const {
    const Type start = record_of(*home);
    const Type* found = nullptr;
    for (const std::string& step : split(path, '/')) {
      const Type& within = found != nullptr ? *found : start;
      found = step == "0" ? within.item : member_type(within, step);
      if (found == nullptr) break;
    }
    return found;
  }

  std::string line(const Json& given) const {
    std::string text = !value.empty() ? std::string(value) : shown_value(fitted_value(given, *type()));
    const std::vector<std::string> steps = split(path, '/');
    for (size_t i = steps.size(); i-- > 1;)
      text.insert(0, steps[i] == "0" ? "[" : "{" + excerpt(steps[i]) + ": ")
          .append(steps[i] == "0" ? "]" : "}");
    return excerpt(steps[0]) + ": " + text;
  }
};

std::optional<Suggestion> by_meaning(const Record& record, const std::string& key) {
  for (const std::string_view name : key_names(record)) {
    if (plain_form(name) == plain_form(key)) return Suggestion{&record, std::string(name)};
  }
  const KeySynonym* synonym = find_key_synonym(record.name, key);
  if (synonym == nullptr && record.name == "pass") synonym = find_key_synonym("scene", key);
  if (synonym == nullptr) return std::nullopt;
  const std::vector<std::string> parts = split(synonym->path, ':');
  const std::string_view home = parts.size() > 1 ? std::string_view(parts[0]) : synonym->record;
  const Record* top = scene_type.record;
  const Suggestion suggestion{home == "scene"    ? top
                              : home == "object" ? top->find("objects")->type.item->record
                                                 : &record,
                              parts.back(), synonym->value, synonym->note};
  if (!suggestion.path.empty() && suggestion.type() == nullptr) return std::nullopt;
  return suggestion;
}

// A key of one of the record's parts, if just one of them could take the value.
std::optional<Suggestion> one_level_down(const Record& record, const Member& member) {
  std::vector<Suggestion> found;
  for (const std::string_view name : key_names(record)) {
    const Type& type = record.find(name)->type;
    const bool in_steps = name == "transform";
    const Record* part = in_steps ? type.item->record : type.record;
    std::optional<Suggestion> inner = part != nullptr ? by_meaning(*part, member.key) : std::nullopt;
    if (!inner || inner->home != part || inner->path.empty()) continue;
    const bool is_main_part = in_steps || name == "material" || name == "mesh" || name == "image";
    if (!is_main_part && (part->find(member.key) == nullptr || !fitted_value(member.value, *inner->type())))
      continue;
    inner->home = &record;
    inner->path.insert(0, std::string(name) + (in_steps ? "/0/" : "/"));
    if (is_main_part) return inner;
    found.push_back(*inner);
  }
  return found.size() == 1 ? std::optional(found[0]) : std::nullopt;
}

// A key of the record that holds this one, or else of the top level.
std::optional<Suggestion> further_up(const std::vector<Ancestor>& chain, const Member& member) {
  bool is_parent = true;
  for (size_t i = chain.size(); i-- > 1;) {
    const Record* record = chain[i - 1].type->record;
    if (record == nullptr || !chain[i - 1].json->is(Json::Kind::object)) continue;
    const Key* same = record->find(member.key);
    if (same != nullptr && fits_type(member.value, same->type)) return Suggestion{record, member.key};
    if (std::exchange(is_parent, false) && (record->name == "object" || record->name == "camera")) {
      std::optional<Suggestion> found = by_meaning(*record, member.key);
      if (!found) found = one_level_down(*record, member);
      if (found && !found->path.empty() &&
          (!found->value.empty() || fitted_value(member.value, *found->type())))
        return found;
    }
  }
  return std::nullopt;
}

std::string advice(const Suggestion& suggestion, const Record& record, const Json& value) {
  std::string note = suggestion.note.empty() ? "" : ". " + std::string(suggestion.note);
  if (suggestion.path.empty()) return note;
  const std::string line = suggestion.line(value);
  if (suggestion.home != &record) {
    const bool is_top = suggestion.home == scene_type.record;
    return "; write " + line +
           (is_top ? " at the top level" : " in the " + std::string(suggestion.home->name)) + note;
  }
  if (suggestion.path.find('/') != std::string::npos) return "; write " + line + note;
  return "; did you mean " + excerpt(suggestion.path) + "?" +
         (line.ends_with(": ...") ? "" : " Write " + line) +
         (line.ends_with(": ...") && !note.empty() ? note.substr(1) : note);
}

}  // namespace

std::string explain_unknown_key(const Json& root, const Json& object, const Record& record,
                                const Member& member) {
  const std::vector<std::string_view> names = key_names(record);
  std::optional<Suggestion> suggestion = by_meaning(record, member.key);
  const std::string_view spelled = nearest_spelling(member.key, names);
  // A typo is likelier than a misplaced key, as long as the value suits it.
  const bool is_typo = !spelled.empty() && fits_deeply(member.value, record.find(spelled)->type);
  if (!suggestion && !is_typo) suggestion = one_level_down(record, member);
  if (!suggestion && !is_typo) suggestion = further_up(ancestors_of(root, object), member);
  const bool only_style =
      suggestion && plain_form(suggestion->path) == plain_form(member.key) && suggestion->home == &record;
  if (only_style)
    return "unknown key " + excerpt(member.key) + "; did you mean " + excerpt(suggestion->path) + "?";
  if (!suggestion) return unknown_word("key", member.key, names);
  return "unknown key " + excerpt(member.key) + advice(*suggestion, record, member.value);
}

std::string explain_wrong_value(const Json& root, const Json& value, const Type& type) {
  const std::vector<Ancestor> chain = ancestors_of(root, value);
  std::string cause = explain_misfit(value, type);
  if (chain.empty()) return cause;
  // A bad part of a list may show that the whole list is in another form.
  const bool in_list = chain.size() > 1 && chain.back().key.empty();
  const Ancestor& whole = chain[chain.size() - (in_list ? 2 : 1)];
  const std::optional<Json> fitted =
      whole.key.empty() ? std::nullopt : fitted_value(*whole.json, *whole.type);
  const std::string_view word = translate_word(value.text(), type.words);
  if (!word.empty())
    cause = "unknown value " + excerpt(value.text()) + "; did you mean " + excerpt(word) + "?";
  if (fitted && shown_value(fitted) != "...")
    return cause + (word.empty() ? "; write " : " Write ") + excerpt(whole.key) + ": " + shown_value(fitted);
  if (whole.key == "rotate" && value.is(Json::Kind::array))
    return cause + R"(; write a step for each axis, as in "rotate": {"axis": [0, 1, 0], "angle": 90})";
  if (type.text == Text::hex_color) {
    const std::string_view name = nearest_spelling(value.text(), names_in(named_colors()));
    if (!name.empty()) return cause + "; did you mean " + excerpt(name) + "?";
  }
  return cause;
}

std::string explain_unknown_name(std::string_view noun, const std::string& name, Words known) {
  if (!nearest_spelling(name, known).empty()) return unknown_word(noun, name, known);
  const std::string start = "unknown " + std::string(noun) + " " + excerpt(name);
  if (noun == "mesh") {
    std::string_view shape = translate_word(name, shape_names);
    if (shape.empty()) shape = nearest_spelling(name, shape_names);
    if (!shape.empty())
      return start + "; did you mean " + excerpt(shape) + "? Write \"mesh\": " + excerpt(shape);
    return unknown_word(noun, name, known) + ". A file name needs its extension, and the shapes are " +
           list_words(shape_names);
  }
  if (noun == "material" && color_from_text(name))
    return start + R"(; write "material": {"color": )" + excerpt(name) + "}";
  if (noun == "texture" && name.find('.') != std::string::npos)
    return start + R"(; for a file, write {"file": )" + excerpt(name) + "}";
  return unknown_word(noun, name, known);
}

}  // namespace rastr::scene_format
