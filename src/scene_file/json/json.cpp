#include "scene_file/json/json.h"

#include <algorithm>
#include <utility>

#include "platform/strings.h"

namespace rastr::scene_format {

struct Json::Contents {
  std::string text;
  std::vector<Json> items;
  std::vector<Member> members;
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

std::vector<Json>& Json::mutable_items() {
  return contents_->items;
}

std::vector<Member>& Json::mutable_members() {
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

std::string pointer_step(std::string_view key) {
  return "/" + replace_all(replace_all(key, "~", "~0"), "/", "~1");
}

}  // namespace rastr::scene_format
