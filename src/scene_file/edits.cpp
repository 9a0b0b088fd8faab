#include "scene_file/edits.h"

#include <algorithm>
#include <utility>

#include "platform/error.h"
#include "platform/number_text.h"
#include "platform/strings.h"
#include "scene_file/json/parse.h"
#include "scene_file/json/syntax_error.h"
#include "scene_file/read/top_level.h"

namespace rastr::scene_format {
namespace {

std::vector<std::string> split_pointer(std::string_view pointer, const Limit& nesting) {
  if (!pointer.empty() && pointer[0] != '/') throw Error("a JSON pointer starts with /, as in /image/width");
  const auto levels = static_cast<size_t>(std::ranges::count(pointer, '/') / 2);
  nesting.check(levels);
  if (levels > deepest_nesting) throw Error("the pointer is too long");
  std::vector<std::string> steps;
  while (!pointer.empty()) {
    const std::string_view step = pointer.substr(1, pointer.find('/', 1) - 1);
    steps.push_back(replace_all(replace_all(step, "~1", "/"), "~0", "~"));
    pointer.remove_prefix(step.size() + 1);
  }
  return steps;
}

Json edit_value(const std::string& text, Origin origin, const Limit& nesting) {
  try {
    return parse_json(text, nesting, origin);
  } catch (const Error& error) {
    if (text.starts_with('{') || text.starts_with('['))
      throw Error("the value is not JSON: " + error.cause());
    return {text, origin};
  }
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
    type_ = type_of_child(type_, *parent_, step);
    at_ = parent_->is(Json::Kind::array) ? item(step) : member(step);
    pointer_ += pointer_step(step);
    return at_ != nullptr;
  }

  void finish(Json value) {
    if (!removing_ || parent_ == nullptr) {
      *at_ = std::move(value);
      return;
    }
    const auto erase = [&](auto& children) { children.erase(children.begin() + index_); };
    parent_->is(Json::Kind::array) ? erase(parent_->mutable_items()) : erase(parent_->mutable_members());
  }

 private:
  [[noreturn]] void fail(const std::string& cause) const { throw Error({.key = pointer_}, cause); }

  bool make_container(const std::string& step) {
    const Record* record = type_ != nullptr ? type_->record : nullptr;
    if (at_->is_container()) return true;
    if (at_->is(Json::Kind::null) || (record != nullptr && at_->is(Json::Kind::boolean))) {
      if (removing_) return false;
      const bool array =
          type_ != nullptr && type_->item != nullptr && (step == "-" || integer_from_text(step));
      *at_ = Json(array ? Json::Kind::array : Json::Kind::object, origin_);
    } else if (record != nullptr && !record->shorthand.empty()) {
      Json object(Json::Kind::object, at_->origin());
      object.mutable_members().push_back({std::string(record->shorthand), at_->origin(), std::move(*at_)});
      *at_ = std::move(object);
    } else if (record != nullptr && at_->is(Json::Kind::string)) {
      fail("this is the name " + excerpt(at_->text()) + "; edit its definition in the top level's table");
    } else {
      if (removing_) return false;
      fail("this is a single value, with no part " + excerpt(step));
    }
    return true;
  }

  Json* item(const std::string& step) {
    std::vector<Json>& items = at_->mutable_items();
    const auto size = static_cast<int64_t>(items.size());
    const std::optional<int64_t> index = step == "-" ? size : integer_from_text(step);
    if (!index || *index < 0) fail("this is a list, so " + excerpt(step) + " must be an index from 0, or -");
    index_ = *index;
    if (*index < size) return &items[*index];
    if (removing_) return nullptr;
    if (*index > size) fail("index " + step + " is past the end of a list of " + std::to_string(size));
    return &items.emplace_back();
  }

  Json* member(const std::string& step) {
    std::vector<Member>& members = at_->mutable_members();
    const auto found = std::ranges::find(members, step, &Member::key);
    index_ = found - members.begin();
    if (found != members.end()) return &found->value;
    if (removing_) return nullptr;
    members.push_back({step, origin_, {}});
    return &members.back().value;
  }

  Json* at_;
  Json* parent_ = nullptr;
  ptrdiff_t index_ = 0;  // of at_ in parent_
  const Type* type_ = &scene_type;
  std::string pointer_;
  Origin origin_;
  bool removing_;
};

}  // namespace

void apply_edit(Json& root, const SceneEdit& edit, Origin origin, const Limit& nesting) {
  Json value = edit_value(edit.value, origin, nesting);
  Editor editor(root, origin, value.is(Json::Kind::null));
  for (const std::string& step : split_pointer(edit.pointer, nesting)) {
    if (!editor.descend(step)) return;
  }
  editor.finish(std::move(value));
}

}  // namespace rastr::scene_format
