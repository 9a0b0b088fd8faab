#include <algorithm>
#include <numeric>
#include <utility>

#include "formats/prepare_model.h"
#include "math/bounds.h"
#include "mesh/build.h"
#include "mesh/shapes.h"
#include "scene/census.h"
#include "scene/choice.h"
#include "scene_file/read/sections.h"

namespace rastr::scene_format {
namespace {

constexpr std::string_view mesh_sources[] = {"file", "shape", "positions"};
constexpr std::string_view topologies[] = {"points",    "lines",          "line_strip",   "line_loop",
                                           "triangles", "triangle_strip", "triangle_fan", "polygon"};
constexpr std::string_view up_axes[] = {"y", "-y", "z", "-z", "x", "-x"};
constexpr std::string_view plate_words[] = {"all"};

constexpr Type a_position = list_of(a_number, 3, 4);
constexpr Type a_contour_size = whole(3, UINT32_MAX);

constexpr Key mesh_keys[] = {
    {"file", a_path, "", "A model file, relative to the scene. A mesh has one of file, shape and positions."},
    {"up", one_of(up_axes), R"("y")", "For a file: the axis that is turned to +y."},
    {"fit", a_flag, "false", "For a file: centre it and scale it into the cube from -0.5 to 0.5."},
    {"drop_strays", a_flag, "false",
     "For a file: leave out far-off stray points and invisible parts that would make the model small in the "
     "picture."},
    {"plate", whole(1, max_plates) | one_of(plate_words), "1", "For a slicer's project: the plate to show."},
    {"entry", a_string, "", "For a zip archive: the one model to show. Left out: all, side by side."},
    {"animation", a_name_or_index, "",
     "For a file: the animation to pose it in at the scene's time, by name or by index from 0. Left out: the "
     "rest pose."},
    {"variant", a_name_or_index, "", "For a file: the name of the material variant to use."},
    {"shape", one_of(shape_names), "", "A built-in shape that fits the cube from -0.5 to 0.5."},
    {"segments", whole(3, 1024), "64", "For a curved shape: the steps around it."},
    {"positions", list_of(a_position), "",
     "The vertices of an inline mesh, [x, y, z] or [x, y, z, w]. With w = 0 a vertex is at infinity."},
    {"primitive", one_of(topologies), R"("triangles")", "How the vertices join up."},
    {"indices", list_of(a_uint32), "",
     "A flat list of indices into positions, from 0. Left out: all the positions in order."},
    {"contours", list_of(a_contour_size), "",
     "For a polygon: the vertex counts of its outline and its holes."},
    {"normals", list_of(three_numbers), "", "One for each position. Left out, they are made from the faces."},
    {"uvs", list_of(two_numbers), "", "Texture coordinates, one pair for each position."},
    {"colors", list_of(a_color), "", "One for each position."},
    {"sizes", list_of(above_zero), "", "Point sizes, one for each position, in place of the state's."},
    {"crease_angle", between(0, 180), "40",
     "Generated normals are sharp where faces meet at more than this many degrees, and smooth elsewhere."},
};

// A few bytes of a scene can ask for a million triangles, so the distinct shapes have a limit of their own.
constexpr uint64_t max_shape_triangles = 16'000'000;

// A float keeps 24 bits, so a small mesh far from the origin is stored relative to its own middle.
DVec3 far_offset(const Bounds& bounds) {
  constexpr double far_ratio = 4096;
  const double size = glm::length(bounds.size());
  return size > 0 && glm::length(bounds.center()) > far_ratio * size ? bounds.center() : DVec3(0);
}

// Returns the offset that was taken off them.
DVec3 read_positions(const Node& list, Mesh& mesh) {
  Bounds bounds;
  bool homogeneous = false;
  for (size_t i = 0; i < list.size(); ++i) {
    const Node position = list.at(i);
    bounds.add(position.as<DVec3>());
    homogeneous = homogeneous || position.size() == 4;
  }
  const DVec3 offset = homogeneous ? DVec3(0) : far_offset(bounds);
  mesh.positions.reserve(list.size());
  for (size_t i = 0; i < list.size(); ++i) {
    const Node position = list.at(i);
    mesh.positions.emplace_back(position.as<DVec3>() - offset);
    if (homogeneous) mesh.w.push_back(position.size() == 4 ? position.at(3).as<float>() : 1);
  }
  return offset;
}

template <class T>
void read_attribute(const Node& list, size_t vertices, Buffer<T>& values) {
  if (!list) return;
  if (list.size() != vertices) {
    list.fail("expected one for each of the " + std::to_string(vertices) + " positions, not " +
              std::to_string(list.size()));
  }
  values.reserve(vertices);
  for (size_t i = 0; i < vertices; ++i) values.push_back(list.at(i).as<T>());
}

std::vector<uint32_t> read_indices(const Node& list, size_t vertices) {
  std::vector<uint32_t> indices(list ? list.size() : vertices);
  if (!list) std::iota(indices.begin(), indices.end(), 0);
  for (size_t i = 0; i < list.size(); ++i) {
    indices[i] = list.at(i).as<uint32_t>();
    if (indices[i] >= vertices) {
      list.at(i).fail("index " + std::to_string(indices[i]) + " is out of range: there are " +
                      std::to_string(vertices) + " positions, counted from 0");
    }
  }
  return indices;
}

void check_corner_count(size_t count, Topology topology, const Node& list) {
  const bool lines =
      topology == Topology::lines || topology == Topology::line_strip || topology == Topology::line_loop;
  const size_t corners = topology == Topology::points ? 1 : lines ? 2 : 3;
  const bool separate = topology == Topology::lines || topology == Topology::triangles;
  if (separate ? count % corners != 0 : count != 0 && count < corners) {
    list.fail(std::string("this primitive takes ") + (separate ? "a multiple of " : "at least ") +
              std::to_string(corners) + " vertices, not " + std::to_string(count));
  }
}

std::vector<uint32_t> read_contours(const Node& list, size_t corners) {
  std::vector<uint32_t> sizes;
  uint64_t total = 0;
  for (const Node& size : list.items()) total += sizes.emplace_back(size.as<uint32_t>());
  if (total != corners) {
    list.fail("the contours add up to " + std::to_string(total) + " vertices, but the polygon has " +
              std::to_string(corners));
  }
  return sizes;
}

Piece read_inline_mesh(const Node& node, double crease_degrees) {
  auto mesh = std::make_shared<Mesh>();
  const Node positions = node["positions"];
  const DVec3 offset = read_positions(positions, *mesh);
  read_attribute(node["normals"], positions.size(), mesh->normals);
  read_attribute(node["uvs"], positions.size(), mesh->uvs);
  read_attribute(node["colors"], positions.size(), mesh->colors);
  read_attribute(node["sizes"], positions.size(), mesh->sizes);

  Topology topology = Topology::triangles;
  node.read("primitive", topology);
  const std::vector<uint32_t> indices = read_indices(node["indices"], positions.size());
  check_corner_count(indices.size(), topology, node.has("indices") ? node["indices"] : positions);
  if (const Node contours = node["contours"]) {
    if (topology != Topology::polygon) contours.fail("this has no effect unless the primitive is polygon");
    const std::vector<uint32_t> sizes = read_contours(contours, indices.size());
    node.locate([&] { append_polygon(*mesh, indices, sizes); });
  } else {
    node.locate([&] { append_primitives(*mesh, topology, indices); });
  }
  finish_mesh(*mesh, {.crease_degrees = crease_degrees});
  return {.mesh = mesh, .model_from_mesh = translation(offset)};
}

ModelPtr model_of(Piece piece) {
  auto model = std::make_shared<Model>();
  if (!piece.mesh->indices.empty()) model->pieces.push_back(std::move(piece));
  return model;
}

ModelPtr read_shape(const Node& node, double crease_degrees, Reading& reading) {
  const Node name = node["shape"];
  const auto shape = name.as<Shape>();
  int segments = 64;
  if (shape != Shape::plane && shape != Shape::box) node.read("segments", segments);
  node.refuse_unread("on a " + name.text(), name);

  const bool creased = node.has("crease_angle");
  ModelPtr& model = reading.assets.shapes[{name.word_index(), segments, creased ? crease_degrees : -1}];
  if (model) return model;
  auto mesh = std::make_shared<Mesh>(make_shape(shape, segments));
  if (creased) {
    mesh->normals.clear();
    finish_mesh(*mesh, {.crease_degrees = crease_degrees, .repair = true});  // smooth across the UV seam
  }
  reading.shape_triangles += mesh->primitive_count();
  if (reading.shape_triangles > max_shape_triangles) {
    node.fail("the scene's different shapes have over 16 million triangles; use fewer values of segments");
  }
  return model = model_of({.mesh = mesh});
}

// In the order of up_axes.
DMat4 upright_turn(size_t up) {
  constexpr double degrees[] = {0, 180, -90, 90, 90, -90};
  return rotation(up < 4 ? DVec3(1, 0, 0) : DVec3(0, 0, 1), degrees[up]);
}

DMat4 placement_of(const Model& model, size_t up, bool fit) {
  DMat4 placement = upright_turn(up);
  if (const Bounds bounds = fit ? exact_bounds(model, placement) : Bounds(); !bounds.empty()) {
    const double side = std::max({bounds.size().x, bounds.size().y, bounds.size().z});
    placement = scaling(DVec3(side > 0 ? 1 / side : 1)) * translation(-bounds.center()) * placement;
  }
  return placement;
}

ModelPtr placed_model(const Model& model, const DMat4& placement) {
  auto placed = std::make_shared<Model>(model);
  for (Piece& piece : placed->pieces) piece.model_from_mesh = placement * piece.model_from_mesh;
  return placed;
}

ModelSelection read_selection(const Node& node) {
  ModelSelection selection;
  if (const Node plate = node["plate"])
    selection.plate = plate.is(Json::Kind::string) && plate.text() == "all" ? all_plates : plate.as<size_t>();
  node.read("entry", selection.entry);
  if (const Node variant = node["variant"])
    selection.variant =
        variant.is(Json::Kind::string) ? variant.text() : std::to_string(variant.as<size_t>());
  return selection;
}

ModelPtr load_mesh_file(const Node& name, double crease_degrees, const ModelSelection& selection,
                        Reading& reading) {
  if (const auto given = reading.file.models.find(name.text()); given != reading.file.models.end())
    return given->second;
  const std::string path = reading.find_file(name);
  if (!reading.load_files) return nullptr;
  const int side = picture_side_for(reading.scene.image.width, reading.scene.image.height);
  ModelPtr& model = reading.assets.models[{path, crease_degrees, selection}];
  if (!model)
    model = name.locate([&] {
      return load_model({path, {}, crease_degrees, selection}, side, reading.textures_used, reading.context);
    });
  return model;
}

ModelPtr trimmed_model(const ModelPtr& model, const Node& name, Reading& reading) {
  auto found = reading.assets.trimmed_models.find(model);
  if (found == reading.assets.trimmed_models.end())
    found = reading.assets.trimmed_models.emplace(model, without_strays(model)).first;
  const TrimmedModel& trimmed = found->second;
  if (!trimmed.left_out.empty()) {
    const std::string source = reading.file.tree ? "" : " of " + name.text();
    const char* remedy = reading.file.models.contains(name.text()) ? "; --keep-strays draws everything" : "";
    warn(reading.context, reading.file.path,
         "left out " + trimmed.left_out + source + ", so that the rest fills the picture" + remedy);
  }
  return trimmed.model;
}

ModelPtr read_mesh_file(const Node& node, double crease_degrees, Reading& reading) {
  const Node name = node["file"];
  size_t up = 0;
  bool fit = false;
  if (const Node axis = node["up"]) up = axis.word_index();
  node.read("fit", fit);
  bool drop_strays = false;
  node.read("drop_strays", drop_strays);
  const ModelSelection selection = read_selection(node);
  const Node animation = node["animation"];
  node.refuse_unread("on a mesh from a file");

  const ModelPtr rest = load_mesh_file(name, crease_degrees, selection, reading);
  if (!rest) return nullptr;
  // Only a format that has variants looks for the one that is chosen.
  if (selection.variant && !rest->nodes)
    node["variant"].locate([&] { choose_by_name({}, *selection.variant, "variant"); });
  const auto shown = [&](const ModelPtr& model) {
    return drop_strays ? trimmed_model(model, name, reading) : model;
  };
  const PosedModel posed =
      animation ? pose_by_animation(rest, animation, name.text(), reading) : PosedModel{rest};
  const ModelPtr model = shown(posed.model);
  ModelPtr& placed = reading.placed_models[{model.get(), up, fit}];
  if (placed) return placed;
  // The fit is that of the rest pose, or it would undo an animation's movement.
  const DMat4 placement = placement_of(fit ? *shown(rest) : *model, up, fit);
  placed = up == 0 && !fit ? model : placed_model(*model, placement);
  reading.node_placements[placed.get()] = {posed.pose, placement};
  return placed;
}

}  // namespace

constinit const Record mesh_record{"mesh", mesh_keys};

ModelPtr read_mesh(const Node& node, Reading& reading) {
  if (node.is(Json::Kind::string)) node.fail(explain_unknown_name("mesh", node.text(), {}));
  // A SceneReader empties the definition of a mesh that it has kept.
  if (ModelPtr kept = reading.built_before(reading.assets.inline_meshes, node)) return kept;
  double crease_degrees = FinishOptions().crease_degrees;
  node.read("crease_angle", crease_degrees);
  const std::string_view source = node.which_of(mesh_sources);
  if (source == "file") return read_mesh_file(node, crease_degrees, reading);
  if (source == "shape") return read_shape(node, crease_degrees, reading);
  return reading.built_once(reading.assets.inline_meshes, node, [&] {
    Piece piece = read_inline_mesh(node, crease_degrees);
    node.refuse_unread("on an inline mesh");
    return model_of(std::move(piece));
  });
}

}  // namespace rastr::scene_format
