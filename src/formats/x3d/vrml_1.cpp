#include "formats/x3d/scene_graph.h"
#include "platform/strings.h"

namespace rastr::x3d {
namespace {

class Upgrader {
 public:
  explicit Upgrader(SceneGraph& graph) : graph_(graph), scene_(graph.add_node("Group")) {}

  const Node& upgrade(const Node& root) {
    State state;
    visit(root, state, 0);
    return scene_;
  }

 private:
  struct State {
    DMat4 model_from_node{1};
    std::map<std::string_view, const Node*> properties;  // the latest of each type

    const Node& operator[](std::string_view type) const {
      static const Node absent;
      const auto found = properties.find(type);
      return found != properties.end() ? *found->second : absent;
    }
  };

  void visit(const Node& node, State& state, size_t depth) {
    graph_.limits().nesting.check(depth);
    graph_.limits().instances.check(++visits_ / 8);
    const std::string& type = node.type;
    const std::vector<const Node*>& children = node["children"].nodes;
    if (type == "Separator" || type == "WWWAnchor" || type == "TransformSeparator") {
      State inner = state;
      for (const Node* child : children) visit(*child, inner, depth + 1);
      if (type == "TransformSeparator") state.properties = inner.properties;
    } else if (type == "Group" || type == "Switch" || type == "LOD") {
      constexpr double all = -3;
      const double chosen = type == "Group" ? all : type == "LOD" ? 0 : node.number("whichChild", -1);
      for (size_t i = 0; i < children.size(); ++i) {
        if (chosen == all || chosen == static_cast<double>(i)) visit(*children[i], state, depth + 1);
      }
    } else if (type == "Transform" || type == "MatrixTransform" || type == "Translation" ||
               type == "Rotation" || type == "Scale") {
      state.model_from_node *= parent_from_children(node);
    } else if (type == "WWWInline") {
      Node& inlined = graph_.add_node("Inline", node.line);
      graph_.field_of(inlined, "url") = node["name"];
      place(inlined, state);
    } else if (type == "IndexedFaceSet" || type == "IndexedLineSet" || type == "PointSet" || type == "Cube" ||
               type == "Sphere" || type == "Cone" || type == "Cylinder" || type == "AsciiText") {
      add_shape(node, state);
    } else if (type == "Material" || type.ends_with("Binding") || type == "Normal" || type == "Coordinate3" ||
               type == "Texture2" || type == "TextureCoordinate2") {
      state.properties[type] = &node;
    }
  }

  void place(const Node& node, const State& state) {
    Node& transform = graph_.add_node("Transform");
    const double* const numbers = &state.model_from_node[0][0];
    graph_.field_of(transform, "matrix").numbers.assign(numbers, numbers + 16);
    adopt(transform, node);
    adopt(scene_, transform);
  }

  void adopt(Node& parent, const Node& child) { graph_.field_of(parent, "children").nodes.push_back(&child); }

  // Shares the field, if `source` has it.
  static void share(Node& node, const char* name, const Node& source, std::string_view source_name) {
    if (const auto found = source.fields.find(source_name); found != source.fields.end())
      node.fields[name] = found->second;
  }

  void adopt_renamed(Node& parent, const char* type, const char* name, const Node& source,
                     std::string_view source_name) {
    if (!source.fields.contains(source_name)) return;
    Node& child = graph_.add_node(type, source.line);
    share(child, name, source, source_name);
    adopt(parent, child);
  }

  // A cone or cylinder lists its parts, as in "(SIDES | TOP)".
  void choose_parts(Node& geometry) {
    const std::string parts = join(geometry["parts"].texts, " ");
    if (parts.empty() || parts.find("ALL") != std::string::npos) return;
    for (const auto& [word, field] : {std::pair{"SIDES", "side"}, {"TOP", "top"}, {"BOTTOM", "bottom"}}) {
      geometry.fields.erase(field);  // it would be shared with the file's node
      graph_.field_of(geometry, field).numbers = {parts.find(word) != std::string::npos ? 1.0 : 0.0};
    }
  }

  void add_shape(const Node& source, const State& state) {
    Node& geometry = graph_.add_node(source.type == "Cube" ? "Box" : source.type, source.line);
    geometry.fields = source.fields;
    geometry.fields.erase("children");
    choose_parts(geometry);
    if (source.type == "Cube")
      graph_.field_of(geometry, "size").numbers = {source.number("width", 2), source.number("height", 2),
                                                   source.number("depth", 2)};
    adopt_renamed(geometry, "Coordinate", "point", state["Coordinate3"], "point");
    adopt_renamed(geometry, "TextureCoordinate", "point", state["TextureCoordinate2"], "point");
    share(geometry, "texCoordIndex", source, "textureCoordIndex");
    const std::string_view normals = state["NormalBinding"].text("value");
    if (normals.empty() || normals == "DEFAULT" || normals == "PER_VERTEX_INDEXED")
      adopt_renamed(geometry, "Normal", "vector", state["Normal"], "vector");
    const std::string_view colors = state["MaterialBinding"].text("value");
    if (colors.starts_with("PER_") && state["Material"]["diffuseColor"].numbers.size() > 3) {
      adopt_renamed(geometry, "Color", "color", state["Material"], "diffuseColor");
      if (colors.ends_with("INDEXED")) share(geometry, "colorIndex", source, "materialIndex");
      graph_.field_of(geometry, "colorPerVertex").numbers = {colors.starts_with("PER_VERTEX") ? 1.0 : 0.0};
    }
    Node& appearance = graph_.add_node("Appearance");
    if (state["Material"]) adopt(appearance, state["Material"]);
    adopt_renamed(appearance, "ImageTexture", "url", state["Texture2"], "filename");
    Node& shape = graph_.add_node("Shape", source.line);
    shape.name = source.name;
    adopt(shape, appearance);
    adopt(shape, geometry);
    place(shape, state);
  }

  SceneGraph& graph_;
  Node& scene_;
  uint64_t visits_ = 0;
};

}  // namespace

const Node& upgrade_vrml_1(const Node& root, SceneGraph& graph) {
  return Upgrader(graph).upgrade(root);
}

}  // namespace rastr::x3d
