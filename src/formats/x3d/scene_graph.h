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
  double radians_per_unit = 1;  // of its file's angles
  bool is_external = false;     // an instance of an EXTERNPROTO

  // Empty when it is absent.
  const Field& operator[](std::string_view field) const;
  // For the fields that decide a shape or its place. Throws if the field holds text.
  const std::vector<double>& numbers(std::string_view field) const;
  // Throws unless the field is absent or holds at least `count` numbers.
  void check_numbers(std::string_view field, size_t count) const;
  double number(std::string_view field, double otherwise) const;
  bool flag(std::string_view field, bool otherwise) const { return number(field, otherwise ? 1 : 0) != 0; }
  std::string_view text(std::string_view field) const;

  template <class Vector>
  Vector vector(std::string_view field, Vector otherwise) const {
    const std::vector<double>& values = (*this)[field].numbers;
    if (values.size() < size_t{Vector::length()}) return otherwise;
    for (int i = 0; i < Vector::length(); ++i) otherwise[i] = values[i];
    return otherwise;
  }

  // From an axis and an angle in the file's unit.
  DMat4 rotation_from(DVec4 axis_and_angle) const;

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
  const Node* complete(Node& node);
  // Null for an unknown name.
  const Node* named(std::string_view name) const;

  // Names and prototypes that are defined between these two calls are known only there. The interface's
  // fields hold the default values. Only the body's first node is drawn.
  void begin_prototype() { scopes_.emplace_back(); }
  void end_prototype(const std::string& type, const Node& interface, const Node& body);
  void add_external_prototype(const std::string& type) { scopes_.back().prototypes[type] = {}; }

  // X3D's UNIT statement, which gives a factor to radians or to metres.
  void set_unit(std::string_view category, double factor);
  // The root, scaled to metres if the file has another unit.
  const Node& in_metres(const Node& root);

  const Limits& limits() const { return limits_; }

 private:
  struct Prototype {
    const Node* interface = nullptr;
    const Node* body = nullptr;  // null for an EXTERNPROTO
  };
  struct NameScope {
    std::map<std::string, const Node*, std::less<>> names;
    std::map<std::string, Prototype, std::less<>> prototypes;
  };
  struct Instance {
    const Node& given;
    const Node& defaults;
    std::map<const Node*, const Node*> copies{};
  };

  const Prototype* prototype_of(std::string_view type) const;
  const Node* instantiate(const Node& node, Instance& instance, size_t depth);

  Limits limits_;
  uint64_t copied_ = 0;
  std::deque<Node> nodes_;
  std::deque<Field> fields_;
  std::vector<NameScope> scopes_{1};  // the file's, then those of the open prototypes
  double radians_per_unit_ = 1;
  double metres_per_unit_ = 1;
};

// Each returns a group of the file's top nodes. Errors have a line.
const Node& parse_classic(std::string_view text, SceneGraph& graph);  // VRML 1.0 and 97, and .x3dv
const Node& parse_xml(std::string_view bytes, SceneGraph& graph);

// Reads the numbers or strings of an XML attribute, which are spelt as in the classic syntax.
void parse_attribute(std::string_view text, Field& field);

// In VRML 1.0 a property node changes the state for the shapes after it, as in OpenGL. This gives the same
// scene in VRML 97's nodes.
const Node& upgrade_vrml_1(const Node& root, SceneGraph& graph);

// For a Transform node.
DMat4 parent_from_children(const Node& transform);

}  // namespace rastr::x3d
