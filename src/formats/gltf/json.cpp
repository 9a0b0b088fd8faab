// nlohmann/json parses, and its events fill one flat array. Its own tree would take an allocation for each
// value, and could not say where a value is.

#include "formats/gltf/json.h"

#include <algorithm>
#include <climits>
#include <cmath>
#include <nlohmann/json.hpp>

#include "formats/text/text.h"
#include "platform/strings.h"

namespace rastr::gltf {

struct JsonTree {
  enum class Kind : uint8_t { null, flag, number, text, array, object };

  struct Range {
    uint32_t first = 0;
    uint32_t size = 0;
  };

  struct Entry {
    Kind kind = Kind::null;
    uint32_t parent = 0;
    Range key{};
    Range content{};  // a string's characters, or a container's entries
    double number = 0;

    bool is_container() const { return kind == Kind::array || kind == Kind::object; }
  };

  // The members of a larger object are sorted by key, so that no look-up is slow.
  static constexpr size_t max_unsorted = 32;

  std::string_view text(Range range) const { return {characters.data() + range.first, range.size}; }
  uint32_t root() const { return static_cast<uint32_t>(entries.size() - 1); }

  std::vector<Entry> entries;  // a container's children lie together, before it
  std::string characters;
};

namespace {

using JsonKind = JsonTree::Kind;
using JsonEntry = JsonTree::Entry;

// The handler of nlohmann's SAX interface.
class TreeBuilder {
 public:
  explicit TreeBuilder(JsonTree& tree) : tree_(tree) {}

  bool null() { return add({}); }
  bool boolean(bool value) { return add({.kind = JsonKind::flag, .number = value ? 1.0 : 0.0}); }
  bool number_integer(int64_t value) { return add_number(static_cast<double>(value)); }
  bool number_unsigned(uint64_t value) { return add_number(static_cast<double>(value)); }
  bool number_float(double value, const std::string& /*text*/) { return add_number(value); }
  bool string(const std::string& text) { return add({.kind = JsonKind::text, .content = store(text)}); }
  static bool binary(const nlohmann::json::binary_t& /*bytes*/) { return false; }
  bool start_object(size_t /*size*/) { return open(JsonKind::object); }
  bool start_array(size_t /*size*/) { return open(JsonKind::array); }
  bool end_object() { return close(); }
  bool end_array() { return close(); }

  bool key(const std::string& text) {
    key_ = store(text);
    return true;
  }

  template <class Exception>
  bool parse_error(size_t /*offset*/, const std::string& /*token*/, const Exception& error) {
    throw error;
  }

  void finish() { move_to_tree(0); }

 private:
  JsonTree::Range store(const std::string& text) {
    const auto first = static_cast<uint32_t>(tree_.characters.size());
    tree_.characters += text;
    return {first, static_cast<uint32_t>(text.size())};
  }

  bool add(JsonEntry entry) {
    entry.key = key_;
    pending_.push_back(entry);
    return true;
  }

  bool add_number(double value) { return add({.kind = JsonKind::number, .number = value}); }

  bool open(JsonKind kind) {
    open_.push_back(pending_.size());
    return add({.kind = kind});
  }

  bool close() {
    const size_t first = open_.back() + 1;
    open_.pop_back();
    JsonEntry& container = pending_[first - 1];
    container.content = {static_cast<uint32_t>(tree_.entries.size()),
                         static_cast<uint32_t>(pending_.size() - first)};
    if (container.kind == JsonKind::object && container.content.size > JsonTree::max_unsorted) {
      std::ranges::stable_sort(std::span(pending_).subspan(first), {},
                               [&](const JsonEntry& member) { return tree_.text(member.key); });
    }
    move_to_tree(first);
    return true;
  }

  void move_to_tree(size_t first) {
    for (const JsonEntry& entry : std::span(pending_).subspan(first)) {
      for (uint32_t child = 0; entry.is_container() && child < entry.content.size; ++child)
        tree_.entries[entry.content.first + child].parent = static_cast<uint32_t>(tree_.entries.size());
      tree_.entries.push_back(entry);
    }
    pending_.resize(first);
  }

  JsonTree& tree_;
  std::vector<JsonEntry> pending_;  // the open containers, each followed by its children so far
  std::vector<size_t> open_;        // in pending_
  JsonTree::Range key_;
};

[[noreturn]] void refuse_json(std::string_view text, size_t offset, std::string_view message) {
  const std::string_view before = text.substr(0, offset);
  const Place place{.line = 1 + static_cast<size_t>(std::count(before.begin(), before.end(), '\n')),
                    .column = before.size() - (before.rfind('\n') + 1)};
  if (offset > text.size()) throw Error(place, "the file is cut off: its JSON ends too soon");
  // Leave out the library's own account of the place, and its quotation, which can be megabytes long.
  message = message.substr(0, message.find("; last read"));
  if (const size_t dash = message.find(" - "); dash != std::string_view::npos)
    message.remove_prefix(dash + 3);
  throw Error(place, "not valid JSON: " + std::string(message));
}

std::unique_ptr<JsonTree> parse_json(std::string_view text) {
  if (text.size() > UINT32_MAX) throw Error("the JSON is over 4 GiB");
  try {
    auto tree = std::make_unique<JsonTree>();
    tree->characters.reserve(text.size());
    TreeBuilder builder(*tree);
    nlohmann::json::sax_parse(text.data(), text.data() + text.size(), &builder);
    builder.finish();
    return tree;
  } catch (const nlohmann::json::parse_error& error) {
    if (const std::string recoded = to_utf8(text); recoded != text) return parse_json(recoded);
    refuse_json(text, error.byte, error.what());
  } catch (const nlohmann::json::out_of_range&) {
    throw Error("not valid JSON: a number is too large");
  }
}

const JsonEntry& require_kind(const Value& value, const JsonEntry& entry, JsonKind kind) {
  constexpr std::array names = {"null", "true or false", "a number", "a string", "an array", "an object"};
  if (entry.kind != kind) value.refuse(std::string("must be ") + names[static_cast<size_t>(kind)]);
  return entry;
}

}  // namespace

Document::Document(std::string_view json) {
  std::string storage;
  tree_ = parse_json(decode_text(json, storage));
}

Document::~Document() = default;

Value Document::root() const {
  return {tree_.get(), tree_->root()};
}

bool Value::is_array() const {
  return *this && tree_->entries[entry_].kind == JsonKind::array;
}

bool Value::is_flag() const {
  return *this && tree_->entries[entry_].kind == JsonKind::flag;
}

bool Value::is_text() const {
  return *this && tree_->entries[entry_].kind == JsonKind::text;
}

Value Value::operator[](std::string_view key) const {
  if (!*this) return {};
  const JsonTree::Range range = require_kind(*this, tree_->entries[entry_], JsonKind::object).content;
  const auto key_of = [&](const JsonEntry& member) { return tree_->text(member.key); };
  std::span<const JsonEntry> candidates = std::span(tree_->entries).subspan(range.first, range.size);
  if (candidates.size() > JsonTree::max_unsorted) {
    candidates = {std::ranges::lower_bound(candidates, key, {}, key_of),
                  std::ranges::upper_bound(candidates, key, {}, key_of)};
  }
  for (auto member = candidates.rbegin(); member != candidates.rend(); ++member) {
    if (key_of(*member) != key) continue;
    if (member->kind == JsonKind::null) break;
    return {tree_, static_cast<uint32_t>(&*member - tree_->entries.data())};
  }
  return {};
}

Value Value::required(std::string_view key) const {
  const Value member = (*this)[key];
  if (!member) refuse("\"" + std::string(key) + "\" is missing");
  return member;
}

Value Value::extension(std::string_view name) const {
  const Value extensions = (*this)["extensions"];
  // Some exporters write an empty object as [].
  if (!extensions || tree_->entries[extensions.entry_].kind != JsonKind::object) return {};
  return extensions[name];
}

std::vector<Value> Value::members() const {
  if (!*this) return {};
  const JsonTree::Range range = require_kind(*this, tree_->entries[entry_], JsonKind::object).content;
  std::vector<Value> values;
  for (uint32_t entry = range.first; entry < range.first + range.size; ++entry) {
    const Value member = (*this)[tree_->text(tree_->entries[entry].key)];
    if (member && member.entry_ == entry) values.push_back(member);
  }
  return values;
}

std::string Value::name() const {
  if (!*this || tree_->entries[entry_].kind != JsonKind::object) return "";
  const Value member = (*this)["name"];
  return std::string(member.is_text() ? member.text() : "");
}

size_t Value::size() const {
  return *this ? require_kind(*this, tree_->entries[entry_], JsonKind::array).content.size : 0;
}

Value Value::item(size_t position) const {
  if (position >= size()) return {};
  return {tree_, tree_->entries[entry_].content.first + static_cast<uint32_t>(position)};
}

std::vector<Value> Value::items() const {
  std::vector<Value> values(size());
  for (size_t i = 0; i < values.size(); ++i) values[i] = item(i);
  return values;
}

std::vector<double> Value::numbers() const {
  std::vector<double> values(size());
  read_numbers(values);
  return values;
}

void Value::read_numbers(std::span<double> out) const {
  if (!*this) return;
  if (size() != out.size()) refuse("must hold " + std::to_string(out.size()) + " numbers");
  for (size_t i = 0; i < out.size(); ++i) out[i] = item(i).number(0);
}

double Value::number(double otherwise) const {
  return *this ? require_kind(*this, tree_->entries[entry_], JsonKind::number).number : otherwise;
}

float Value::clamped(double otherwise, double min, double max) const {
  return static_cast<float>(std::clamp(number(otherwise), min, max));
}

// Some exporters write 3.0.
uint32_t Value::whole_number(uint32_t max) const {
  const JsonEntry& entry = tree_->entries[entry_];
  const double value = entry.kind == JsonKind::number ? entry.number : -1;
  if (value < 0 || value > max || value != std::floor(value))
    refuse("must be a whole number from 0 to " + std::to_string(max));
  return static_cast<uint32_t>(value);
}

int Value::index(int otherwise) const {
  return *this ? static_cast<int>(whole_number(INT_MAX)) : otherwise;
}

size_t Value::count(size_t otherwise) const {
  return *this ? whole_number(UINT32_MAX) : otherwise;
}

bool Value::flag(bool otherwise) const {
  return *this ? require_kind(*this, tree_->entries[entry_], JsonKind::flag).number != 0 : otherwise;
}

std::string_view Value::text(std::string_view otherwise) const {
  return *this ? tree_->text(require_kind(*this, tree_->entries[entry_], JsonKind::text).content) : otherwise;
}

Value Value::referent(std::string_view list) const {
  if (!*this) return {};
  const Value found = Value(tree_, tree_->root())[list].item(index());
  if (found) return found;
  throw Error({.key = "/" + std::string(list) + "/" + std::to_string(index())},
              "is referred to, but does not exist");
}

std::string_view Value::key() const {
  return tree_->text(tree_->entries[entry_].key);
}

int Value::position() const {
  return static_cast<int>(entry_ - tree_->entries[tree_->entries[entry_].parent].content.first);
}

Place Value::place() const {
  constexpr size_t longest_key = 100;
  Place place;
  for (Value step = *this; step && step.entry_ != tree_->root();) {
    const Value parent(tree_, tree_->entries[step.entry_].parent);
    const std::string token =
        parent.is_array() ? std::to_string(step.position())
                          : replace_all(replace_all(step.key().substr(0, longest_key), "~", "~0"), "/", "~1");
    place.key.insert(0, "/" + token);
    step = parent;
  }
  return place;
}

void Value::refuse(const std::string& cause) const {
  throw Error(place(), cause);
}

}  // namespace rastr::gltf
