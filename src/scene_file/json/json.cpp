#include "scene_file/json/json.h"

#include <algorithm>
#include <cmath>
#include <optional>
#include <set>
#include <utility>

#include "platform/escape.h"
#include "platform/number_text.h"
#include "platform/strings.h"

namespace rastr::scene_format {
namespace {

constexpr size_t page_width = 100;

std::string scalar_text(const Json& json) {
  if (json.is(Json::Kind::null)) return "null";
  if (json.is(Json::Kind::boolean)) return json.number() != 0 ? "true" : "false";
  if (json.is(Json::Kind::string)) return quote_json(json.text());
  const double number = json.number();
  const bool whole = number == std::floor(number) && std::abs(number) < 1e15;
  return whole ? fixed_text(number, 0) : shortest_text(number);  // 100000, where the shortest is 1e+05
}

std::string_view brackets_of(const Json& container) {
  return container.is(Json::Kind::array) ? "[]" : "{}";
}

size_t child_count(const Json& container) {
  return container.items().size() + container.members().size();
}

// Appends the key of child `index`, if it has one, and returns the child.
const Json& begin_child(const Json& container, size_t index, std::string& text) {
  if (container.is(Json::Kind::array)) return container.items()[index];
  const Member& member = container.members()[index];
  text += quote_json(member.key) + ": ";
  return member.value;
}

// Gives up as soon as the text is longer than `most`.
bool append_on_one_line(const Json& json, size_t most, std::string& text) {
  if (!json.is_container()) {
    text += scalar_text(json);
    return text.size() <= most;
  }
  text += brackets_of(json)[0];
  for (size_t i = 0; i < child_count(json); ++i) {
    if (i != 0) text += ", ";
    if (text.size() > most || !append_on_one_line(begin_child(json, i, text), most, text)) return false;
  }
  text += brackets_of(json)[1];
  return text.size() <= most;
}

class Printer {
 public:
  std::string print(const Json& root) {
    append(root, 0);
    return std::move(text_);
  }

 private:
  void new_line(size_t depth) {
    text_ += '\n';
    line_start_ = text_.size();
    text_.append(2 * depth, ' ');
  }

  void append(const Json& json, size_t depth) {
    const size_t start = text_.size();
    const bool fits = append_on_one_line(json, line_start_ + page_width, text_);
    if (child_count(json) == 0 || (fits && depth != 0)) return;
    text_.resize(start);
    const bool numbers = json.is(Json::Kind::array) && json.items()[0].is(Json::Kind::number);
    text_ += brackets_of(json)[0];
    for (size_t i = 0; i < child_count(json); ++i) {
      if (i != 0) text_ += ',';
      if (numbers && i != 0 && text_.size() + 10 < line_start_ + page_width) {
        text_ += ' ';
      } else {
        new_line(depth + 1);
      }
      append(begin_child(json, i, text_), depth + 1);
    }
    new_line(depth);
    text_ += brackets_of(json)[1];
  }

  std::string text_;
  size_t line_start_ = 0;
};

std::string_view name_of_child(const Json& container, size_t position) {
  return container.is(Json::Kind::array) ? name_of_object(container.items()[position])
                                         : container.members()[position].key;
}

// A child has an id here, which it keeps when an earlier one is erased.
struct NameIndex {
  std::vector<uint32_t> ids;  // by position, and so rising
  uint32_t next_id = 0;
  std::vector<uint32_t> changed;  // the children whose names may not be in `seen`
  // A name's hash, and a child that has had it. Entries are never corrected, so a search checks them.
  std::set<std::pair<size_t, uint32_t>> seen;

  void add_child() {
    ids.push_back(next_id);
    changed.push_back(next_id++);
  }
  std::optional<size_t> position_of(uint32_t id) const {
    const auto found = std::ranges::lower_bound(ids, id);
    return found != ids.end() && *found == id ? std::optional<size_t>(found - ids.begin()) : std::nullopt;
  }
};

}  // namespace

struct Json::Contents {
  std::string text;
  std::vector<Json> items;
  std::vector<Member> members;
  std::unique_ptr<NameIndex> index{};
};

Json::Json() = default;
Json::Json(Json&& other) noexcept = default;
Json& Json::operator=(Json&& other) noexcept = default;
Json::~Json() = default;

Json::Json(Kind kind, Origin origin, double number) : number_(number), origin_(origin), kind_(kind) {
  if (is_container() || is(Kind::string)) contents_ = std::make_unique<Contents>();
}

Json::Json(std::string text, Origin origin) : Json(Kind::string, origin) {
  contents_->text = std::move(text);
}

Json::Json(const Json& other)
    : contents_(other.contents_ ? new Contents{other.text(), other.items(), other.members()} : nullptr),
      number_(other.number_),
      origin_(other.origin_),
      kind_(other.kind_) {}

Json& Json::operator=(const Json& other) {
  return *this = Json(other);
}

Json Json::array(std::vector<Json> items) {
  Json array(Kind::array, {});
  array.mutable_items() = std::move(items);
  return array;
}

Json Json::object(std::initializer_list<std::pair<std::string_view, Json>> members) {
  Json object(Kind::object, {});
  for (const auto& [key, value] : members) object.add(key, value);
  return object;
}

Json& Json::add(std::string_view key, Json value, Origin key_origin) {
  if (is(Kind::array)) {
    contents_->items.push_back(std::move(value));
  } else {
    contents_->members.push_back({std::string(key), key_origin, std::move(value)});
  }
  if (contents_->index) contents_->index->add_child();
  return mutable_child(child_count(*this) - 1);
}

const Json::Contents& Json::contents() const {
  static const Contents nothing;
  return contents_ ? *contents_ : nothing;
}

const std::string& Json::text() const {
  return contents().text;
}

const std::vector<Json>& Json::items() const {
  return contents().items;
}

const std::vector<Member>& Json::members() const {
  return contents().members;
}

std::vector<size_t> Json::children_named(std::string_view name) const {
  constexpr size_t max_unindexed = 16;
  const size_t count = child_count(*this);
  std::vector<size_t> found;
  const auto consider = [&](std::optional<size_t> position) {
    if (position && found.size() < 2 && name_of_child(*this, *position) == name) found.push_back(*position);
  };
  if (count <= max_unindexed) {
    for (size_t i = 0; i < count; ++i) consider(i);
    return found;
  }
  if (!contents_->index) contents_->index = std::make_unique<NameIndex>();
  NameIndex& index = *contents_->index;
  while (index.ids.size() < count) index.add_child();
  const std::hash<std::string_view> hash;
  for (const uint32_t id : std::exchange(index.changed, {})) {
    if (const auto position = index.position_of(id))
      index.seen.emplace(hash(name_of_child(*this, *position)), id);
  }
  const size_t wanted = hash(name);
  for (auto at = index.seen.lower_bound({wanted, 0});
       at != index.seen.end() && at->first == wanted && found.size() < 2; ++at)
    consider(index.position_of(at->second));
  return found;
}

Json& Json::mutable_child(size_t position) {
  if (contents_->index) contents_->index->changed.push_back(contents_->index->ids[position]);
  return is(Kind::array) ? contents_->items[position] : contents_->members[position].value;
}

void Json::erase_child(size_t position) {
  const auto erase = [&](auto& children) {
    children.erase(children.begin() + static_cast<ptrdiff_t>(position));
  };
  if (contents_->index) erase(contents_->index->ids);
  is(Kind::array) ? erase(contents_->items) : erase(contents_->members);
}

std::vector<Json>& Json::mutable_items() {
  contents_->index.reset();
  return contents_->items;
}

std::vector<Member>& Json::mutable_members() {
  contents_->index.reset();
  return contents_->members;
}

const Member* Json::find(std::string_view key) const {
  const auto found = std::ranges::find(members(), key, &Member::key);
  return found == members().end() ? nullptr : &*found;
}

bool Json::same_value(const Json& other) const {
  const auto same_item = [](const Json& a, const Json& b) { return a.same_value(b); };
  const auto same_member = [](const Member& a, const Member& b) {
    return a.key == b.key && a.value.same_value(b.value);
  };
  return kind_ == other.kind_ && number_ == other.number_ && text() == other.text() &&
         std::ranges::equal(items(), other.items(), same_item) &&
         std::ranges::equal(members(), other.members(), same_member);
}

const std::string& name_of_object(const Json& object) {
  static const std::string none;
  const Member* name = object.find("name");
  return name != nullptr ? name->value.text() : none;
}

std::string pointer_step(std::string_view key) {
  return "/" + replace_all(replace_all(key, "~", "~0"), "/", "~1");
}

std::string print_json(const Json& json) {
  return Printer().print(json);
}

}  // namespace rastr::scene_format
