#include "formats/x3d/scene_graph.h"

#include <algorithm>
#include <cmath>

#include "math/elementary.h"
#include "math/transform.h"

namespace rastr::x3d {

DMat4 turn_of(DVec4 value) {
  const double length = glm::length(DVec3(value));
  const bool is_turn = length > 0 && std::isfinite(length) && std::abs(value.w) < 1e9;
  return is_turn ? rotation(DVec3(value), value.w * 180 / pi) : DMat4(1);
}

const Field& Node::operator[](std::string_view field) const {
  static const Field absent;
  const auto found = fields.find(field);
  return found != fields.end() ? *found->second : absent;
}

double Node::number(std::string_view field, double otherwise) const {
  const std::vector<double>& numbers = (*this)[field].numbers;
  return numbers.empty() ? otherwise : numbers[0];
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
  return nodes_.emplace_back(Node{std::string(type), "", line, {}});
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

const Node* SceneGraph::complete(const Node& node) {
  const Node* result = &node;
  if (const auto found = prototypes_.find(node.type); found != prototypes_.end()) {
    Instance instance{node, *found->second.interface};
    const std::vector<const Node*>& body = (*found->second.body)["children"].nodes;
    result = body.empty() ? &add_node("Group") : instantiate(*body[0], instance, 0);
  }
  if (!node.name.empty()) names_[node.name] = result;
  return result;
}

const Node* SceneGraph::named(std::string_view name) const {
  const auto found = names_.find(name);
  return found != names_.end() ? found->second : nullptr;
}

void SceneGraph::add_prototype(const std::string& type, const Node& interface, const Node& body) {
  prototypes_[type] = {&interface, &body};
}

DMat4 parent_from_children(const Node& transform) {
  // Only upgrade_vrml_1 sets a matrix.
  if (const std::vector<double>& numbers = transform["matrix"].numbers; numbers.size() == 16) {
    DMat4 matrix(1);
    for (int column = 0; column < 4; ++column) {
      for (int row = 0; row < 3; ++row) matrix[column][row] = numbers[4 * column + row];
    }
    return matrix;
  }
  const DVec3 center = transform.vector("center", DVec3(0));
  const DMat4 scale_axes = turn_of(transform.vector("scaleOrientation", DVec4(0)));
  return translation(transform.vector("translation", DVec3(0)) + center) *
         turn_of(transform.vector("rotation", DVec4(0))) * scale_axes *
         scaling(transform.vector("scale", transform.vector("scaleFactor", DVec3(1)))) *
         glm::transpose(scale_axes) * translation(-center);
}

}  // namespace rastr::x3d
