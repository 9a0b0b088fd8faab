#include <map>
#include <set>

#include "scene/census.h"
#include "scene_file/read/sections.h"

namespace rastr::scene_format {
namespace {

constexpr Key section_keys[] = {
    {"plane", four_numbers, "", "Required: [a, b, c, d] in world space. It keeps a x + b y + c z + d >= 0."},
    {"color", a_color, "[0.85, 0.25, 0.2]", "The cap's colour."},
};
constexpr Record section_record{"section", section_keys};

constexpr Key edge_line_keys[] = {
    {"color", a_color, "[0.1, 0.1, 0.12]", "The lines' colour."},
    {"width", above_zero, "1", "In pixels."},
};
constexpr Key hidden_edge_keys[] = {
    {"color", a_color, "", "Left out: that of the visible edges."},
    {"width", above_zero, "", "In pixels. Left out: three quarters of the visible edges' width."},
    {"dash", off | between(1, 4096), "",
     "A dash's length in pixels, or false for none. Left out, it follows the width."},
};
constexpr Record hidden_edges_record{"hidden_edges", hidden_edge_keys};

constexpr Key feature_edge_keys[] = {
    {"angle", between(0, 180), "30", "An edge is drawn where faces meet at more than this many degrees."},
    {"silhouette", a_flag, "false", "Also outline smooth surfaces, and a section's cap."},
    {"clean", a_flag, "false",
     "Leave out the many short edges of a rough surface, such as a scan or a sculpture."},
    {"hidden", a_flag | record_of(hidden_edges_record), "false", "Also draw hidden edges, dashed."},
};
constexpr Record edges_record{"edges", feature_edge_keys, edge_line_keys};
constexpr Record wireframe_record{"wireframe", edge_line_keys};

constexpr std::string_view transform_frames[] = {"global", "local"};
constexpr Type a_material_use = a_string | record_of(material_record);

constexpr Key object_keys[] = {
    {"name", a_string, "", "Names the object in reports. Left out: its parent's name, or its JSON pointer."},
    {"mesh", a_string | record_of(mesh_record), "",
     "What is drawn: a name from meshes, a shape, a file's name, or a definition."},
    {"material", a_material_use, "", "A name from materials, or a definition. It replaces a model's own."},
    {"fallback_material", a_material_use, "", "The material for those parts of a model that have none."},
    {"materials", table_of(a_material_use), "{}",
     "Replaces single materials of the model. Each key is a material's name in the model file."},
    {"transform", list_of(a_step), "[]", "Steps that place the object in its parent, applied in order."},
    {"transform_frame", one_of(transform_frames), R"("global")",
     "With global, each step uses the parent's axes. With local, it uses the object's axes after the earlier "
     "steps."},
    {"motion", off | record_of(motion_record), "false",
     "Movement in the parent's frame during the scene's exposure."},
    {"state", record_of(state_record), "",
     "Rasterisation and fragment settings. Each key replaces the inherited value completely."},
    {"section", off | record_of(section_record), "false", "Cuts the object at a plane and caps the cut."},
    {"edges", a_flag | record_of(edges_record), "false",
     "Draws sharp edges and open borders over the faces."},
    {"wireframe", a_flag | record_of(wireframe_record), "false", "Draws every edge over the faces."},
    {"casts_shadow", a_flag, "true", "Whether it blocks lights that have shadows."},
    {"framed", a_flag, "true", "false leaves it out when a camera is fitted, as suits a floor."},
    {"cell", off | a_string, "false", "The cell that it lies in, for portal culling."},
    {"children", list_of(an_object), "[]", "Objects that inherit from this one, drawn after it."},
};
constexpr Record object_record{"object", object_keys};

// Every descendant holds a copy.
constexpr size_t longest_name = 1024;

// What an object's children inherit.
struct Inherited {
  Object object;  // without a mesh, transform, motion or children
  bool named = false;
  TransformFrame frame = TransformFrame::global;
  DMat4 world_from_parent{1};
};

Section read_section(const Node& node) {
  Section section{node.need("plane").plane()};
  node.read("color", section.color);
  return section;
}

EdgeLines read_wireframe(const Node& node) {
  EdgeLines lines;
  node.read("color", lines.color);
  if (const Node width = node["width"]) lines.width = pixel_size(width);
  return lines;
}

EdgeLines read_edges(const Node& node) {
  EdgeLines lines = read_wireframe(node);
  node.read("angle", lines.angle_degrees);
  node.read("silhouette", lines.silhouette);
  node.read("clean", lines.clean);
  node.read("hidden", lines.hidden, [&](const Node& keys) {
    HiddenEdges hidden{lines.color, 0.75F * lines.width, 0};
    keys.read("color", hidden.color);
    if (const Node width = keys["width"]) hidden.width = pixel_size(width);
    hidden.dash = 3 + 3 * hidden.width;
    keys.read("dash", hidden.dash);  // false reads as 0
    return hidden;
  });
  return lines;
}

void read_inherited_keys(const Node& node, Inherited& inherited, Reading& reading) {
  Object& object = inherited.object;
  if (const Node name = node["name"]) {
    if (name.text().size() > longest_name) name.fail("a name is at most 1024 bytes long");
    object.name = name.text();
    inherited.named = true;
  }
  if (const Node use = node["material"]) object.material = reading.materials.get(use, reading);
  if (const Node use = node["fallback_material"])
    object.fallback_material = reading.materials.get(use, reading);
  object.state = read_state(node["state"], object.state, reading);
  node.read("transform_frame", inherited.frame);
  node.read("section", object.section, read_section);
  node.read("edges", object.edges, read_edges);
  node.read("wireframe", object.wireframe, read_wireframe);
  node.read("casts_shadow", object.casts_shadow);
  node.read("framed", object.framed);
  node.read("cell", object.cell, [&](const Node& name) { return reading.cell_number(name); });
}

// Checked object by object, so that a scene far over a limit stops early.
void count_instance(const Model& model, const Node& mesh, Reading& reading) {
  const Census census = take_census(model);
  reading.primitives += census.primitives();
  reading.instances += census.instances;
  mesh.locate([&] {
    reading.context.limits.triangles.check(reading.primitives);
    reading.context.limits.instances.check(reading.instances);
  });
}

ModelPtr with_materials(const Model& model, const Node& table, Reading& reading) {
  std::set<std::string_view> known;
  for (const Piece& piece : model.pieces) {
    if (piece.material && !piece.material->name.empty()) known.insert(piece.material->name);
  }
  std::map<std::string_view, MaterialPtr> replacements;
  for (const auto& [name, use] : table.entries()) {
    if (known.empty()) use.fail("the mesh has no named materials");
    if (!known.contains(name))
      use.fail(unknown_word("material", name, std::vector(known.begin(), known.end())));
    replacements[name] = reading.materials.get(use, reading);
  }
  auto changed = std::make_shared<Model>(model);
  for (Piece& piece : changed->pieces) {
    const auto found = piece.material ? replacements.find(piece.material->name) : replacements.end();
    if (found != replacements.end()) piece.material = found->second;
  }
  // The copy's cameras and lights stay where the original's are.
  if (model.nodes) reading.node_placements[changed.get()] = reading.node_placements.at(&model);
  return changed;
}

Object read_object(const Node& node, Inherited& inherited, Reading& reading) {
  read_inherited_keys(node, inherited, reading);
  Object object = inherited.object;
  if (const Node mesh = node["mesh"]) {
    object.model = reading.meshes.get(mesh, reading);
    count_instance(*object.model, mesh, reading);
  }
  if (const Node table = node["materials"]; !table.entries().empty()) {
    if (!object.model || object.material)
      table.fail(object.model ? "this has no effect beside material, which replaces them all"
                              : "this has no effect without mesh");
    object.model = with_materials(*object.model, table, reading);
  }
  if (const Node steps = node["transform"]) {
    object.parent_from_object = read_transform(steps, inherited.frame);
    inherited.world_from_parent *= object.parent_from_object;
    refuse_overflow(inherited.world_from_parent, steps);
  }
  node.read("motion", object.motion, read_motion);
  return object;
}

std::vector<Object> read_children(const Node& list, const std::string& pointer, const Inherited& parent,
                                  Reading& reading) {
  std::vector<Object> objects;
  objects.reserve(list.size());
  for (size_t i = 0; i < list.size(); ++i) {
    const Node node = list.at(i);
    const std::string own_pointer = pointer + "/" + std::to_string(i);
    Inherited inherited = parent;
    Object& object = objects.emplace_back(read_object(node, inherited, reading));
    if (!inherited.named) object.name = own_pointer;
    if (const Node children = node["children"])
      object.children = read_children(children, own_pointer + "/children", inherited, reading);
  }
  return objects;
}

}  // namespace

constinit const Type an_object = record_of(object_record);

std::vector<Object> read_objects(const Node& list, const std::string& pointer, const StatePtr& state,
                                 Reading& reading) {
  Inherited inherited;
  inherited.object.state = state;
  return read_children(list, pointer, inherited, reading);
}

}  // namespace rastr::scene_format
