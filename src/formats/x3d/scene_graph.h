#pragma once

#include <deque>
#include <initializer_list>
#include <map>
#include <string>
#include <string_view>
#include <vector>

#include "math/vectors.h"
#include "platform/limits.h"

// The nodes of a VRML or X3D file, whichever syntax it has.

namespace rastr::x3d {

struct Node;

// A value's type is not known from its syntax, so each kind of item has a list. TRUE is the number 1.
struct Field {
  std::vector<double> numbers;
  std::vector<std::string> texts;
  std::vector<const Node*> nodes;
  std::string parameter;  // in a prototype's body: the field of the instance that gives the value
};

struct Node {
  std::string type;
  std::string name;
  size_t line = 0;
  std::map<std::string, Field*, std::less<>> fields;

  // Empty when it is absent.
  const Field& operator[](std::string_view field) const;
  double number(std::string_view field, double otherwise) const;
  bool flag(std::string_view field, bool otherwise) const { return number(field, otherwise ? 1 : 0) != 0; }
  std::string_view text(std::string_view field) const;

  template <class Vector>
  Vector vector(std::string_view field, Vector otherwise) const {
    const std::vector<double>& numbers = (*this)[field].numbers;
    if (numbers.size() < size_t{Vector::length()}) return otherwise;
    for (int i = 0; i < Vector::length(); ++i) otherwise[i] = numbers[i];
    return otherwise;
  }

  // The first node of one of these types in any field, since XML seldom says which field a child is for. An
  // empty node when there is none.
  const Node& child(std::initializer_list<std::string_view> types) const;
  explicit operator bool() const { return !type.empty(); }
};

// Owns a file's nodes. A name is known only once its node is complete, so there are no cycles.
class SceneGraph {
 public:
  explicit SceneGraph(const Limits& limits) : limits_(limits) {}

  Node& add_node(std::string_view type, size_t line = 0);
  // Adds it if it is absent.
  Field& field_of(Node& node, std::string_view name);

  // Returns what stands for the node in its parent: for an instance of a prototype, a copy of the body.
  const Node* complete(const Node& node);
  // Null for an unknown name.
  const Node* named(std::string_view name) const;

  // The interface's fields hold the default values. Only the body's first node is drawn.
  void add_prototype(const std::string& type, const Node& interface, const Node& body);

  const Limits& limits() const { return limits_; }

 private:
  struct Prototype {
    const Node* interface;
    const Node* body;
  };
  struct Instance {
    const Node& given;
    const Node& defaults;
    std::map<const Node*, const Node*> copies{};
  };

  const Node* instantiate(const Node& node, Instance& instance, size_t depth);

  Limits limits_;
  uint64_t copied_ = 0;
  std::deque<Node> nodes_;
  std::deque<Field> fields_;
  std::map<std::string, const Node*, std::less<>> names_;
  std::map<std::string, Prototype, std::less<>> prototypes_;
};

// Each returns a group of the file's top nodes. Errors have a line.
const Node& parse_classic(std::string_view text, SceneGraph& graph);  // VRML 1.0 and 97, and .x3dv
const Node& parse_xml(std::string_view bytes, SceneGraph& graph);

// Reads the numbers or strings of an XML attribute, which are spelt as in the classic syntax.
void parse_attribute(std::string_view text, Field& field);

// VRML 1.0 sets properties in passing, as OpenGL does. This gives the same scene in VRML 97's nodes.
const Node& upgrade_vrml_1(const Node& root, SceneGraph& graph);

// From an axis and an angle in radians.
DMat4 turn_of(DVec4 value);

// For a Transform node.
DMat4 parent_from_children(const Node& transform);

}  // namespace rastr::x3d
