#include "scene_file/node.h"

#include <algorithm>
#include <cassert>

#include "math/color_text.h"
#include "scene_file/hints/hints.h"
#include "scene_file/hints/vocabulary.h"
#include "scene_file/json/syntax_error.h"
#include "scene_file/type_check.h"

namespace rastr::scene_format {
namespace {

void refuse_unknown_keys(const Document& document, const Json& object, const Record& record) {
  for (const Member& member : object.members()) {
    if (record.find(member.key) != nullptr) continue;
    document.fail(member.value, member.origin, explain_unknown_key(document.root(), object, record, member));
  }
}

double largest_part(DVec3 vector) {
  const DVec3 parts = glm::abs(vector);
  return std::max({parts.x, parts.y, parts.z});
}

// What to divide by so that a vector's square stays within a float's range. Ordinary ones keep their bits.
double safe_divisor(DVec3 vector) {
  const double largest = largest_part(vector);
  return largest < 1e-12 || largest > 1e12 ? largest : 1;
}

}  // namespace

Node::Node(const Document& document, const Json& json, const Type& type)
    : document_(&document), json_(&json), type_(&type) {
  if (!fits_type(json, type)) fail(explain_wrong_value(document.root(), json, type));
  if (type.record != nullptr) refuse_unknown_keys(document, json, *type.record);
}

Node Node::operator[](std::string_view key) const {
  if (json_ == nullptr) return {};
  const Key* known = type_->record->find(key);
  assert(known != nullptr);
  if (!is(Json::Kind::object)) {
    const Record& record = *type_->record;
    const bool stands_for_key =
        !is_off() && key == (is(Json::Kind::boolean) ? record.true_key : record.shorthand);
    return stands_for_key ? Node(*document_, *json_, known->type) : Node();
  }
  const Member* member = json_->find(key);
  if (member == nullptr) return {};
  member->read = true;
  return {*document_, member->value, known->type};
}

Node Node::need(std::string_view key) const {
  const Node value = (*this)[key];
  if (!value) fail("the key " + excerpt(key) + " is missing");
  return value;
}

std::string_view Node::which_of(Words keys) const {
  std::string_view found;
  for (const Member& member : json_->members()) {
    if (std::ranges::find(keys, member.key) == keys.end()) continue;
    if (!found.empty()) {
      document_->fail(member.value, member.origin,
                      excerpt(member.key) + " can't go together with " + excerpt(found));
    }
    found = member.key;
  }
  if (found.empty()) fail("expected one of the keys " + list_words(keys));
  return found;
}

void Node::refuse_unread(std::string_view where, const Node& decider) const {
  if (json_ == nullptr) return;
  for (const Member& member : json_->members()) {
    if (member.read || (decider.is_edited() && !member.value.origin().edited)) continue;
    std::string cause = excerpt(member.key) + " has no effect " + std::string(where);
    if (const std::string_view remedy = remedy_for_unread(type_->record->name, member.key, where);
        !remedy.empty())
      cause.append("; ").append(remedy);
    document_->fail(member.value, member.origin, cause);
  }
}

std::vector<Node> Node::items() const {
  std::vector<Node> nodes;
  nodes.reserve(size());
  for (size_t i = 0; i < size(); ++i) nodes.push_back(at(i));
  return nodes;
}

std::vector<std::pair<std::string_view, Node>> Node::entries() const {
  std::vector<std::pair<std::string_view, Node>> nodes;
  if (json_ == nullptr) return nodes;
  for (const Member& member : json_->members()) {
    nodes.emplace_back(member.key, Node(*document_, member.value, *type_->entry));
  }
  return nodes;
}

double Node::number() const {
  return is(Json::Kind::string) ? unquoted(text(), *type_).value_or(0) : json_->number();
}

size_t Node::word_index() const {
  return std::ranges::find(type_->words, text()) - type_->words.begin();
}

Color Node::color() const {
  Color color(0, 0, 0, 1);
  if (is(Json::Kind::string)) return color_from_text(text()).value_or(color);
  for (size_t i = 0; i < size(); ++i) color[static_cast<int>(i)] = at(i).as<float>();
  return color;
}

Rect Node::rect() const {
  for (const size_t side : {2, 3}) {
    if (at(side).number() < 0) at(side).fail("a width or height can't be negative");
  }
  return {at(0).as<int>(), at(1).as<int>(), at(2).as<int>(), at(3).as<int>()};
}

DMat4 Node::matrix() const {
  DMat4 rows;
  for (int i = 0; i < 4; ++i) rows[i] = at(i).as<DVec4>();
  return glm::transpose(rows);
}

DVec3 Node::direction() const {
  const auto vector = as<DVec3>();
  if (largest_part(vector) == 0) fail("a direction can't be zero");
  return vector / safe_divisor(vector);
}

DVec4 Node::plane() const {
  const auto plane = as<DVec4>();
  if (static_cast<float>(largest_part(plane)) == 0) fail("a plane's first three numbers can't all be zero");
  return plane;
}

}  // namespace rastr::scene_format
