#include "support/scene_mutator.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <vector>

#include "scene_file/json/parse.h"
#include "scene_file/read/top_level.h"

namespace rastr::testing {
namespace {

using scene_format::Json;
using scene_format::Key;
using scene_format::Record;
using scene_format::Type;

// A key that an object of the scene has, or could have.
struct KeySite {
  Json* object;
  const Record* record;
  const Key* key;

  std::string name() const { return std::string(record->name) + "." + std::string(key->name); }
};

void add_keys(const Type& type, std::set<std::string>& keys) {
  if (type.item != nullptr) add_keys(*type.item, keys);
  if (type.entry != nullptr) add_keys(*type.entry, keys);
  if (type.record == nullptr) return;
  for (const std::span<const Key> group : type.record->key_groups()) {
    for (const Key& key : group) {
      if (keys.insert(KeySite{nullptr, type.record, &key}.name()).second) add_keys(key.type, keys);
    }
  }
}

void add_sites(Json& json, const Type& type, std::vector<KeySite>& sites) {
  if (json.is(Json::Kind::array) && type.item != nullptr) {
    for (Json& item : json.mutable_items()) add_sites(item, *type.item, sites);
  }
  if (!json.is(Json::Kind::object)) return;
  for (scene_format::Member& member : json.mutable_members()) {
    if (const Type* member_type = scene_format::member_type(type, member.key))
      add_sites(member.value, *member_type, sites);
  }
  if (type.record == nullptr) return;
  for (const std::span<const Key> group : type.record->key_groups()) {
    for (const Key& key : group) sites.push_back({&json, type.record, &key});
  }
}

Json& member_of(Json& object, std::string_view key) {
  for (scene_format::Member& member : object.mutable_members()) {
    if (member.key == key) return member.value;
  }
  object.mutable_members().push_back({std::string(key), {}, Json()});
  return object.mutable_members().back().value;
}

}  // namespace

std::set<std::string> all_scene_keys() {
  std::set<std::string> keys;
  add_keys(scene_format::scene_type, keys);
  return keys;
}

double SceneMutator::number(const scene_format::Range& range) {
  constexpr std::array sizes = {0.0,   0.0,    1.0,  1.0,    0.5,          3.0,  17.0, 90.0, 1e-45,
                                1e-30, 1e-300, 1e-7, 4096.0, 2147483648.0, 1e19, 1e38, 1e300};
  const double size = sizes[below(sizes.size())];
  double chosen = std::clamp(below(3) == 0 ? -size : size, range.min, range.max);
  if (range.step > 0) return std::floor(chosen / range.step) * range.step;
  if (range.open && chosen == range.min) chosen = std::nextafter(range.min, range.max);
  if (range.open && chosen == range.max) chosen = std::nextafter(range.max, range.min);
  return chosen;
}

std::string SceneMutator::text(const Type& type) {
  if (type.text == scene_format::Text::word) return std::string(type.words[below(type.words.size())]);
  if (type.text == scene_format::Text::hex_color) return below(2) == 0 ? "#00000000" : "#ffffff";
  constexpr std::array paths = {"a.png", "a.obj", "a.ttf"};
  if (type.text == scene_format::Text::path) return paths[below(paths.size())];
  return below(2) == 0 ? "a" : "b";
}

Json SceneMutator::value(const Type& type, int depth) {
  using Kind = Json::Kind;
  std::vector<Kind> kinds;
  if (type.booleans != scene_format::Booleans::none) kinds.push_back(Kind::boolean);
  if (type.numeric) kinds.push_back(Kind::number);
  if (type.text != scene_format::Text::none) kinds.push_back(Kind::string);
  if (type.item != nullptr) kinds.push_back(Kind::array);
  if (type.record != nullptr || type.entry != nullptr) kinds.push_back(Kind::object);

  if (kinds.empty()) return {Kind::number, {}, number(type.range)};  // any value
  const Kind kind = kinds[below(kinds.size())];
  if (kind == Kind::boolean)
    return {kind, {}, type.booleans == scene_format::Booleans::both && below(2) == 0 ? 1.0 : 0.0};
  if (kind == Kind::number) return {kind, {}, number(type.range)};
  if (kind == Kind::string) return {text(type), {}};
  Json container(kind, {});
  if (kind == Kind::array) {
    const size_t count = std::min(type.max, type.min + below(4));
    for (size_t i = 0; i < count; ++i) container.mutable_items().push_back(value(*type.item, depth + 1));
  } else if (type.entry != nullptr) {
    member_of(container, "a") = value(*type.entry, depth + 1);
  } else if (depth < 3 && !type.record->keys.empty()) {
    const Key& key = type.record->keys[below(type.record->keys.size())];
    member_of(container, key.name) = value(key.type, depth + 1);
  }
  return container;
}

// Changing one item keeps a list's length and an object's other keys, which the reader may insist on.
void SceneMutator::change(Json& present, const Type& type) {
  if (type.item != nullptr && !present.items().empty() && below(4) > 0) {
    change(present.mutable_items()[below(present.items().size())], *type.item);
  } else if (present.is(Json::Kind::object) && !present.mutable_members().empty() && below(2) == 0) {
    scene_format::Member& member = present.mutable_members()[below(present.mutable_members().size())];
    if (const Type* inner = scene_format::member_type(type, member.key)) change(member.value, *inner);
  } else {
    present = value(type, 0);
  }
}

SceneMutator::Mutation SceneMutator::mutate(std::string_view scene, const std::set<std::string>& preferred) {
  Json root = scene_format::parse_json(scene, Limits().nesting);
  std::vector<KeySite> sites;
  add_sites(root, scene_format::scene_type, sites);
  if (sites.empty()) return {"{}", ""};

  // A key that is there already is surely in a place where it has an effect.
  const bool only_present = below(2) == 0;
  std::vector<KeySite> choices;
  for (const KeySite& site : sites) {
    if (only_present && site.object->find(site.key->name) == nullptr) continue;
    if (preferred.empty() || preferred.contains(site.name())) choices.push_back(site);
  }
  const std::vector<KeySite>& pool = choices.empty() ? sites : choices;
  const KeySite& site = pool[below(pool.size())];
  change(member_of(*site.object, site.key->name), site.key->type);
  return {scene_format::print_json(root), site.name()};
}

}  // namespace rastr::testing
