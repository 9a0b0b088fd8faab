#include "formats/text/text.h"
#include "formats/text/xml_parser.h"
#include "formats/x3d/scene_graph.h"
#include "platform/error.h"

namespace rastr::x3d {
namespace {

class NodeParser : public XmlParser {
 public:
  NodeParser(SceneGraph& graph, Node& root)
      : XmlParser(graph.limits().nesting), graph_(graph), open_{{&root}} {}

 private:
  struct OpenElement {
    Node* node;
    std::string container = "children";  // its parent's field
    std::string used{};
  };

  void on_start(std::string_view type, const char** attributes) override {
    OpenElement element{&graph_.add_node(type, line())};
    for (; *attributes != nullptr; attributes += 2) {
      const std::string_view key = attributes[0];
      if (key == "DEF") {
        element.node->name = attributes[1];
      } else if (key == "USE") {
        element.used = attributes[1];
      } else if (key == "containerField") {
        element.container = attributes[1];
      } else if (key == "name") {
        graph_.field_of(*element.node, key).texts = {attributes[1]};
      } else {
        parse_attribute(attributes[1], graph_.field_of(*element.node, key));
      }
    }
    if (type == "ProtoDeclare") graph_.begin_prototype();
    open_.push_back(std::move(element));
  }

  void on_end(std::string_view /*type*/) override {
    const OpenElement element = std::move(open_.back());
    open_.pop_back();
    Node& node = *element.node;
    Node& parent = *open_.back().node;
    const std::string name(node.text("name"));
    if (node.type == "ProtoDeclare") {
      graph_.end_prototype(name, node.child({"ProtoInterface"}), node.child({"ProtoBody"}));
    } else if (!element.used.empty()) {
      const Node* const used = graph_.named(element.used);
      if (used != nullptr) return graph_.field_of(parent, element.container).nodes.push_back(used);
      if (parent.type != "field")
        throw Error("USE names " + quoted_word(element.used) + ", which no earlier DEF does");
    } else if (node.type == "field" || node.type == "fieldValue") {
      graph_.field_of(parent, name) = node.fields.contains("value") ? node["value"] : node["children"];
    } else if (node.type == "IS") {
      for (const Node* link : node["children"].nodes)
        graph_.field_of(parent, link->text("nodeField")).parameter = link->text("protoField");
    } else if (node.type == "ExternProtoDeclare") {
      graph_.add_external_prototype(name);
    } else if (node.type == "unit") {
      graph_.set_unit(node.text("category"), node.number("conversionFactor", 1));
    } else if (node.type != "ROUTE" && node.type != "head") {
      if (node.type == "ProtoInstance") node.type = name;
      graph_.field_of(parent, element.container).nodes.push_back(graph_.complete(node));
    }
  }

  SceneGraph& graph_;
  std::vector<OpenElement> open_;
};

}  // namespace

const Node& parse_xml(std::string_view bytes, SceneGraph& graph) {
  Node& root = graph.add_node("Group");
  NodeParser(graph, root).parse_file(bytes);
  return root;
}

}  // namespace rastr::x3d
