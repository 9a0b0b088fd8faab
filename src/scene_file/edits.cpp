#include "scene_file/edits.h"

#include <algorithm>
#include <utility>

#include "platform/error.h"
#include "platform/number_text.h"
#include "platform/strings.h"
#include "scene_file/json/parse.h"
#include "scene_file/json/syntax_error.h"
#include "scene_file/nearest.h"
#include "scene_file/read/sections.h"
#include "scene_file/read/top_level.h"

namespace rastr::scene_format {
namespace {

std::vector<std::string> split_pointer(std::string_view pointer, const Limit& nesting) {
  if (!pointer.empty() && pointer[0] != '/') throw Error("a JSON pointer starts with /, as in /image/width");
  const auto levels = static_cast<size_t>(std::ranges::count(pointer, '/') / 2);
  nesting.check(levels);
  if (levels > deepest_nesting) throw Error("the pointer is too long");
  if (pointer.empty()) return {};
  std::vector<std::string> steps = split(pointer.substr(1), '/');
  for (std::string& step : steps) step = replace_all(replace_all(step, "~1", "/"), "~0", "~");
  return steps;
}

bool lists_objects(const Type* type) {
  return type != nullptr && type->item == &an_object;
}

// A number or - keeps its meaning, even where an object has it as its name.
bool is_list_position(std::string_view step) {
  return step == "-" || integer_from_text(step).has_value();
}

std::vector<size_t> objects_named(const Json& list, std::string_view name) {
  return list.is(Json::Kind::array) && !name.empty() ? list.children_named(name) : std::vector<size_t>();
}

// The pointer from a list of objects to the first descendant of this name; empty when there is none.
std::string pointer_to_descendant(const Json& list, std::string_view name) {
  for (size_t i = 0; i < list.items().size(); ++i) {
    const Json& object = list.items()[i];
    const std::string& own = name_of_object(object);
    std::string step = pointer_step(own.empty() ? std::to_string(i) : own);
    if (own == name) return step;
    const Member* children = object.find("children");
    const std::string rest = children != nullptr ? pointer_to_descendant(children->value, name) : "";
    if (!rest.empty()) return step.append("/children").append(rest);
  }
  return "";
}

// Null once the pointer names a key that the format does not have. The reader reports that, with the nearest
// key.
const Type* type_of_child(const Type* type, const Json& parent, std::string_view step) {
  if (type == nullptr) return nullptr;
  return parent.is(Json::Kind::array) ? type->item : member_type(*type, step);
}

class Editor {
 public:
  Editor(Json& root, Origin origin, bool removing) : at_(&root), origin_(origin), removing_(removing) {}

  // False when there is nothing to remove.
  bool descend(const std::string& step) {
    if (!make_container(step)) return false;
    parent_ = at_;
    type_of_parent_ = std::exchange(type_, type_of_child(type_, *parent_, step));
    at_ = parent_->is(Json::Kind::array) ? item(step) : member(step);
    pointer_ += pointer_step(step);
    return at_ != nullptr;
  }

  void finish(Json value) {
    if (removing_ && parent_ != nullptr) return parent_->erase_child(index_);
    *at_ = std::move(value);
  }

 private:
  [[noreturn]] void fail(const std::string& cause) const { throw Error({.key = pointer_}, cause); }

  void wrap_in_object(std::string_view key) {
    Json object(Json::Kind::object, at_->origin());
    object.add(key, std::move(*at_), object.origin());
    *at_ = std::move(object);
  }

  bool make_container(const std::string& step) {
    const Record* record = type_ != nullptr ? type_->record : nullptr;
    const bool is_short_list = at_->is(Json::Kind::array) && record != nullptr &&
                               !record->shorthand.empty() && !is_list_position(step);
    if (at_->is_container() && !is_short_list) return true;
    const bool is_true = at_->is(Json::Kind::boolean) && at_->number() != 0;
    if (record != nullptr && is_true && !record->true_key.empty()) {
      wrap_in_object(record->true_key);
    } else if (at_->is(Json::Kind::null) || (record != nullptr && at_->is(Json::Kind::boolean))) {
      if (removing_) return false;
      const bool array =
          lists_objects(type_) || (type_ != nullptr && type_->item != nullptr && is_list_position(step));
      *at_ = Json(array ? Json::Kind::array : Json::Kind::object, origin_);
    } else if (record != nullptr && !record->shorthand.empty()) {
      wrap_in_object(record->shorthand);
    } else if (record != nullptr && at_->is(Json::Kind::string)) {
      fail("this is the name " + excerpt(at_->text()) + "; edit its definition in the top level's table");
    } else {
      if (removing_) return false;
      fail("this is a single value, with no part " + excerpt(step));
    }
    return true;
  }

  int64_t index_of_object(const std::string& name) const {
    const std::vector<size_t> found = objects_named(*at_, name);
    if (found.size() == 1) return static_cast<int64_t>(found[0]);
    if (!found.empty()) {
      fail("objects " + std::to_string(found[0]) + " and " + std::to_string(found[1]) + " are both named " +
           excerpt(name) + "; give one's index");
    }
    if (const std::string deeper = name.empty() ? "" : pointer_to_descendant(*at_, name); !deeper.empty())
      fail("the object " + excerpt(name) + " is a child; write " + pointer_ + deeper);
    std::vector<std::string_view> names;
    for (const Json& object : at_->items()) {
      if (!name_of_object(object).empty()) names.emplace_back(name_of_object(object));
    }
    if (names.empty())
      fail("no object here has a name, so " + excerpt(name) + " must be an index from 0, or -");
    fail(unknown_word("object", name, names));
  }

  Json* item(const std::string& step) {
    const auto size = static_cast<int64_t>(at_->items().size());
    std::optional<int64_t> index = step == "-" ? size : integer_from_text(step);
    if (!index && lists_objects(type_of_parent_)) index = index_of_object(step);
    if (!index || *index < 0) fail("this is a list, so " + excerpt(step) + " must be an index from 0, or -");
    index_ = *index;
    if (*index < size) return &at_->mutable_child(index_);
    if (removing_) return nullptr;
    if (*index > size) fail("index " + step + " is past the end of a list of " + std::to_string(size));
    return &at_->add("", {});
  }

  Json* member(const std::string& step) {
    const std::vector<size_t> found = at_->children_named(step);
    if (found.empty()) return removing_ ? nullptr : &at_->add(step, {}, origin_);
    index_ = found[0];
    return &at_->mutable_child(index_);
  }

  Json* at_;
  Json* parent_ = nullptr;
  size_t index_ = 0;  // of at_ in parent_
  const Type* type_ = &scene_type;
  const Type* type_of_parent_ = nullptr;
  std::string pointer_;
  Origin origin_;
  bool removing_;
};

}  // namespace

Json edit_value(const std::string& text, Origin origin, const Limit& nesting) {
  try {
    return parse_json(text, nesting, origin);
  } catch (const Error& error) {
    if (text.starts_with('{') || text.starts_with('['))
      throw Error("the value is not JSON: " + error.cause());
    return {text, origin};
  }
}

void set_value(Json& root, std::string_view pointer, Json value, const Limit& nesting) {
  Editor editor(root, value.origin(), value.is(Json::Kind::null));
  for (const std::string& step : split_pointer(pointer, nesting)) {
    if (!editor.descend(step)) return;
  }
  editor.finish(std::move(value));
}

PointerTarget follow_pointer(const Json& root, std::string_view pointer, const Limit& nesting) {
  PointerTarget target{"", &scene_type, {&root}};
  const Json nothing;
  const Json* at = &root;
  for (std::string step : split_pointer(pointer, nesting)) {
    const Type* type = target.type;
    const Json& parent = *std::exchange(at, &nothing);
    if (lists_objects(type) || (type != nullptr && type->item != nullptr && is_list_position(step))) {
      target.type = type->item;
      const std::optional<int64_t> number = integer_from_text(step);
      const std::vector<size_t> named = objects_named(parent, number ? "" : step);
      const size_t index = named.size() == 1 ? named[0] : static_cast<size_t>(number.value_or(-1));
      if (index < parent.items().size()) at = &parent.items()[index];
      const std::string& name = name_of_object(*at);
      if (!is_list_position(name) && objects_named(parent, name).size() == 1) step = name;
    } else {
      target.type = type != nullptr ? member_type(*type, step) : nullptr;
      if (parent.is(Json::Kind::object)) {
        if (const auto found = parent.children_named(step); !found.empty())
          at = &parent.members()[found[0]].value;
      }
    }
    target.pointer += pointer_step(step);
    if (at != &nothing) target.path.push_back(at);
  }
  return target;
}

bool is_within(std::string_view pointer, std::string_view outer) {
  return pointer.starts_with(outer) && (pointer.size() == outer.size() || pointer[outer.size()] == '/');
}

}  // namespace rastr::scene_format
