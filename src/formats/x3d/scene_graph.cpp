#include "formats/x3d/scene_graph.h"

#include <algorithm>
#include <cmath>

#include "formats/text/text.h"
#include "math/elementary.h"
#include "math/transform.h"
#include "platform/error.h"

namespace rastr::x3d {

const Field& Node::operator[](std::string_view field) const {
  static const Field absent;
  const auto found = fields.find(field);
  return found != fields.end() ? *found->second : absent;
}

const std::vector<double>& Node::numbers(std::string_view field) const {
  const Field& found = (*this)[field];
  if (found.texts.empty()) return found.numbers;
  throw Error({.line = line, .key = type},
              "the field " + quoted_word(field) +
                  " must hold only numbers, with a point before decimals: " + quoted_word(found.texts[0]));
}

void Node::check_numbers(std::string_view field, size_t count) const {
  const size_t given = numbers(field).size();
  if (given == 0 || given >= count) return;
  throw Error({.line = line, .key = type}, "the field " + quoted_word(field) + " needs " +
                                               std::to_string(count) + " numbers, and has " +
                                               std::to_string(given));
}

double Node::number(std::string_view field, double otherwise) const {
  const std::vector<double>& values = (*this)[field].numbers;
  return values.empty() ? otherwise : values[0];
}

DMat4 Node::rotation_from(DVec4 axis_and_angle) const {
  const DVec3 axis(axis_and_angle);
  const double radians = axis_and_angle.w * radians_per_unit;
  const double length = glm::length(axis);
  const bool is_valid = length > 0 && std::isfinite(length) && std::abs(radians) < 1e9;
  return is_valid ? rotation(axis, radians * 180 / pi) : DMat4(1);
}

std::string_view Node::text(std::string_view field) const {
  const std::vector<std::string>& texts = (*this)[field].texts;
  return texts.empty() ? std::string_view() : texts[0];
}

const Node& Node::child(std::initializer_list<std::string_view> types) const {
  static const Node absent;
  for (const auto& [key, field] : fields) {
    for (const Node* node : field->nodes) {
      if (std::ranges::count(types, node->type) > 0) return *node;
    }
  }
  return absent;
}

Node& SceneGraph::add_node(std::string_view type, size_t line) {
  return nodes_.emplace_back(Node{std::string(type), "", line, {}, radians_per_unit_});
}

Field& SceneGraph::field_of(Node& node, std::string_view name) {
  Field*& field = node.fields[std::string(name)];
  if (field == nullptr) field = &fields_.emplace_back();
  return *field;
}

const Node* SceneGraph::instantiate(const Node& node, Instance& instance, size_t depth) {
  if (const auto known = instance.copies.find(&node); known != instance.copies.end()) return known->second;
  limits_.nesting.check(depth);
  limits_.instances.check(copied_ += 1 + node.fields.size());
  Node& copy = nodes_.emplace_back(node);
  for (auto& [key, field] : copy.fields) {
    if (!field->parameter.empty()) {
      const Node& source =
          instance.given.fields.contains(field->parameter) ? instance.given : instance.defaults;
      const auto value = source.fields.find(field->parameter);
      field = value != source.fields.end() ? value->second : &fields_.emplace_back();
    } else if (!field->nodes.empty()) {
      limits_.instances.check(copied_ += field->nodes.size());
      Field& children = fields_.emplace_back();
      for (const Node* child : field->nodes)
        children.nodes.push_back(instantiate(*child, instance, depth + 1));
      field = &children;
    }
  }
  return instance.copies[&node] = &copy;
}

const SceneGraph::Prototype* SceneGraph::prototype_of(std::string_view type) const {
  for (size_t depth = scopes_.size(); depth > 0; --depth) {
    const auto& prototypes = scopes_[depth - 1].prototypes;
    if (const auto found = prototypes.find(type); found != prototypes.end()) return &found->second;
  }
  return nullptr;
}

const Node* SceneGraph::complete(Node& node) {
  const Node* result = &node;
  const Prototype* const prototype = prototype_of(node.type);
  node.is_external = prototype != nullptr && prototype->body == nullptr;
  if (prototype != nullptr && prototype->body != nullptr) {
    Instance instance{node, *prototype->interface};
    const std::vector<const Node*>& body = (*prototype->body)["children"].nodes;
    result = body.empty() ? &add_node("Group") : instantiate(*body[0], instance, 0);
  }
  if (!node.name.empty()) scopes_.back().names[node.name] = result;
  return result;
}

const Node* SceneGraph::named(std::string_view name) const {
  for (size_t depth = scopes_.size(); depth > 0; --depth) {
    const auto& names = scopes_[depth - 1].names;
    if (const auto found = names.find(name); found != names.end()) return found->second;
  }
  return nullptr;
}

void SceneGraph::end_prototype(const std::string& type, const Node& interface, const Node& body) {
  scopes_.pop_back();
  scopes_.back().prototypes[type] = {&interface, &body};
}

void SceneGraph::set_unit(std::string_view category, double factor) {
  if (!(factor > 0 && std::isfinite(factor))) throw Error("a unit's conversion factor must be above 0");
  if (category == "angle") radians_per_unit_ = factor;
  if (category == "length") metres_per_unit_ = factor;
}

const Node& SceneGraph::in_metres(const Node& root) {
  if (metres_per_unit_ == 1) return root;
  Node& scaled = add_node("Transform");
  field_of(scaled, "scale").numbers.assign(3, metres_per_unit_);
  field_of(scaled, "children").nodes = {&root};
  return scaled;
}

DMat4 parent_from_children(const Node& transform) {
  for (const char* field : {"translation", "scale", "center"}) transform.check_numbers(field, 3);
  for (const char* field : {"rotation", "scaleOrientation"}) transform.check_numbers(field, 4);
  // VRML 1.0's MatrixTransform has a matrix, and so have the nodes that upgrade_vrml_1 makes.
  if (const std::vector<double>& numbers = transform["matrix"].numbers; numbers.size() == 16) {
    DMat4 matrix(1);
    for (int column = 0; column < 4; ++column) {
      for (int row = 0; row < 3; ++row) matrix[column][row] = numbers[4 * column + row];
    }
    return matrix;
  }
  const DVec3 center = transform.vector("center", DVec3(0));
  const DMat4 scale_axes = transform.rotation_from(transform.vector("scaleOrientation", DVec4(0)));
  return translation(transform.vector("translation", DVec3(0)) + center) *
         transform.rotation_from(transform.vector("rotation", DVec4(0))) * scale_axes *
         scaling(transform.vector("scale", transform.vector("scaleFactor", DVec3(1)))) *
         glm::transpose(scale_axes) * translation(-center);
}

}  // namespace rastr::x3d
