#include <algorithm>
#include <array>
#include <cmath>
#include <map>
#include <set>

#include "formats/files/readers.h"
#include "formats/model/assembly.h"
#include "formats/model/vertex_colors.h"
#include "formats/text/numbers.h"
#include "formats/text/text.h"
#include "formats/text/text_scanner.h"
#include "formats/text/xml_parser.h"
#include "math/elementary.h"
#include "math/transform.h"
#include "mesh/build.h"
#include "platform/error.h"
#include "platform/strings.h"

namespace rastr::amf {
namespace {

using OptionalColor = std::optional<Color>;

struct Volume {
  std::string material;
  OptionalColor color{};
  bool is_solid = true;  // and not a slicer's modifier or support blocker
  std::vector<uint32_t> corners{};
  std::map<size_t, Color> triangle_colors{};
};

struct Instance {
  std::string id;
  DVec3 offset{0};
  DVec3 angles{0};
  DVec3 scale{1};  // PrusaSlicer's addition
};

// An object, or a constellation of instances.
struct Item {
  std::string id;
  std::string name{};
  OptionalColor color{};
  std::vector<DVec3> positions{};
  std::map<uint32_t, Color> vertex_colors{};
  std::vector<Volume> volumes{};
  std::vector<Instance> instances{};
};

struct Document {
  std::string unit = "mm";
  double degrees_per_angle = 1;
  std::vector<Item> items;
  std::map<std::string, OptionalColor> materials;
  std::set<std::string> undrawn;
};

std::string unit_name(std::string_view word) {
  for (const auto& [start, unit] : {std::pair{"inch", "in"}, {"feet", "ft"}, {"met", "m"}, {"micro", "um"}}) {
    if (word.starts_with(start)) return unit;
  }
  return "mm";
}

class Parser : public XmlParser {
 public:
  using XmlParser::XmlParser;

  Document document;

 private:
  void on_text(std::string_view text) override { text_ += text; }

  void on_start(std::string_view name, const char** attributes) override {
    const auto attribute = [&](std::string_view key) -> std::string {
      for (const char** pair = attributes; *pair != nullptr; pair += 2) {
        if (key == pair[0]) return pair[1];
      }
      return "";
    };
    text_.clear();
    const Scope outer = scopes_.back();
    Scope scope = Scope::other;
    if (outer == Scope::document && name == "amf") {
      scope = Scope::amf;
      document.unit = unit_name(to_lower(attribute("unit")));
    } else if (outer == Scope::amf && (name == "object" || name == "constellation")) {
      scope = Scope::item;
      document.items.push_back({attribute("id")});
    } else if (outer == Scope::amf && name == "material") {
      scope = Scope::material;
      material_ = attribute("id");
    } else if (outer == Scope::item && name == "mesh") {
      scope = Scope::mesh;
      first_vertex_ = item().positions.size();
    } else if (outer == Scope::item && name == "instance") {
      scope = Scope::instance;
      item().instances.push_back({attribute("objectid")});
    } else if (outer == Scope::mesh && name == "vertices") {
      scope = Scope::vertices;
    } else if (outer == Scope::vertices && name == "vertex") {
      scope = Scope::vertex;
      item().positions.emplace_back(0);
    } else if (outer == Scope::vertex && name == "coordinates") {
      scope = Scope::coordinates;
    } else if (outer == Scope::mesh && name == "volume") {
      scope = Scope::volume;
      item().volumes.push_back({attribute("materialid")});
    } else if (outer == Scope::volume && name == "triangle") {
      scope = Scope::triangle;
      corners_ = {-1, -1, -1};
    } else if (name == "color" || name == "colour") {
      scope = Scope::color;
      color_ = Color(0, 0, 0, 1);
    } else if (name == "metadata") {
      metadata_ = attribute("type");
    } else if (name == "texmap" || name == "map") {
      document.undrawn.insert("textures");
    } else if (name == "edge" || name == "normal") {
      document.undrawn.insert("the curvature of triangles");
    }
    scopes_.push_back(scope);
  }

  void on_end(std::string_view name) override {
    close_element(name, trimmed(text_));
    text_.clear();
  }

  void close_element(std::string_view name, std::string_view text) {
    const Scope scope = scopes_.back();
    scopes_.pop_back();
    const Scope outer = scopes_.back();
    const size_t axis = name.empty() ? npos : std::string_view("xyz").find(name.back());
    if (scope == Scope::triangle) return add_triangle();
    if (scope == Scope::color) return set_color(outer);
    if (outer == Scope::coordinates && name.size() == 1 && axis != npos) {
      item().positions.back()[static_cast<int>(axis)] = number(text);
    } else if (outer == Scope::triangle && (name == "v1" || name == "v2" || name == "v3")) {
      corners_[name[1] - '1'] = number(text);
    } else if (outer == Scope::color && name.size() == 1) {
      set_channel(std::string_view("rgba").find(name[0]), text);
    } else if (outer == Scope::instance && axis != npos) {
      set_placement(name.substr(0, name.size() - 1), static_cast<int>(axis), text);
    } else if (name == "metadata" && outer == Scope::item && equal_ignoring_case(metadata_, "name")) {
      constexpr size_t longest = 256;
      item().name = to_utf8(text.substr(0, longest));
    } else if (name == "metadata" && outer == Scope::amf) {
      // Slic3r and its descendants write radians, against the standard.
      if (metadata_.starts_with("slic3r") || (metadata_ == "cad" && text.starts_with("Slic3r")))
        document.degrees_per_angle = 180 / pi;
    } else if (name == "metadata" && outer == Scope::volume) {
      const bool is_helper = (metadata_ == "slic3r.modifier" && text == "1") ||
                             (metadata_ == "slic3r.volume_type" && text != "ModelPart");
      if (is_helper) item().volumes.back().is_solid = false;
    }
  }

  enum class Scope {
    document,
    amf,
    item,
    material,
    mesh,
    instance,
    vertices,
    vertex,
    coordinates,
    volume,
    triangle,
    color,
    other
  };
  static constexpr size_t npos = std::string_view::npos;

  Item& item() { return document.items.back(); }

  static double number(std::string_view text) {
    const std::optional<double> value = parse_number(text);
    if (!value) throw Error("expected a number, not " + quoted_word(text));
    return *value;
  }

  void add_triangle() {
    const size_t count = item().positions.size() - first_vertex_;
    for (const double corner : corners_) {
      if (!(corner >= 0 && corner < static_cast<double>(count)))
        throw Error("a triangle's corner is missing or out of range: there are " + std::to_string(count) +
                    " vertices");
      item().volumes.back().corners.push_back(
          static_cast<uint32_t>(first_vertex_ + static_cast<size_t>(corner)));
    }
  }

  void set_channel(size_t channel, std::string_view text) {
    if (channel == npos || !color_) return;
    if (const std::optional<double> value = parse_number(text)) {
      (*color_)[static_cast<int>(channel)] = *value > 0 ? static_cast<float>(std::min(*value, 255.0)) : 0;
    } else {
      color_.reset();
      document.undrawn.insert("colours that are formulas");
    }
  }

  void set_color(Scope owner) {
    if (!color_) return;
    Color color = *color_;
    // The standard's range is 0 to 1, but some files have bytes.
    if (std::max({color.r, color.g, color.b}) > 2) color /= Color(255, 255, 255, 1);
    color = glm::min(Color(Vec3(color), color.a > 2 ? color.a / 255 : color.a), 1.0F);
    // Editions of the standard disagree on whether 0 is transparent or opaque, and no part is meant to
    // vanish.
    if (color.a == 0) color.a = 1;
    if (owner == Scope::material) document.materials[material_] = color;
    if (owner == Scope::item) item().color = color;
    if (owner == Scope::volume) item().volumes.back().color = color;
    if (owner == Scope::vertex)
      item().vertex_colors[static_cast<uint32_t>(item().positions.size() - 1)] = color;
    if (owner == Scope::triangle)
      item().volumes.back().triangle_colors[item().volumes.back().corners.size() / 3] = color;
  }

  void set_placement(std::string_view kind, int axis, std::string_view text) {
    Instance& instance = item().instances.back();
    if (kind == "delta") instance.offset[axis] = number(text);
    if (kind == "r") instance.angles[axis] = std::abs(number(text)) < 1e9 ? number(text) : 0;
    if (kind == "scale" || kind == "mirror") instance.scale[axis] *= number(text);
  }

  std::vector<Scope> scopes_{Scope::document};
  std::string text_;  // since the last tag
  std::string material_;
  std::string metadata_;  // its type
  size_t first_vertex_ = 0;
  std::array<double, 3> corners_{};
  OptionalColor color_;
};

// A triangle's colour comes before its vertices', and then the volume's, the object's and the material's.
Piece build_volume(const Document& document, const Item& object, const Volume& volume, double crease_degrees,
                   size_t& dropped) {
  OptionalColor base = volume.color ? volume.color : object.color;
  if (!base && document.materials.contains(volume.material)) base = document.materials.at(volume.material);
  const bool has_colors = !volume.triangle_colors.empty() || !object.vertex_colors.empty();
  const DVec3 first = object.positions[volume.corners[0]];
  const DVec3 origin = glm::length(first) > 1e5 && glm::length(first) < 1e15 ? first : DVec3(0);
  Mesh mesh;
  for (const uint32_t vertex : volume.corners) {
    if (has_colors) {
      const auto of_triangle = volume.triangle_colors.find(mesh.indices.size() / 3);
      const auto of_vertex = object.vertex_colors.find(vertex);
      const Color color =
          of_vertex != object.vertex_colors.end() ? of_vertex->second : base.value_or(plain_grey);
      mesh.colors.push_back(of_triangle != volume.triangle_colors.end() ? of_triangle->second : color);
    }
    mesh.indices.push_back(static_cast<uint32_t>(mesh.positions.size()));
    mesh.positions.push_back(Vec3(object.positions[vertex] - origin));
  }
  dropped += finish_mesh(mesh, {.crease_degrees = crease_degrees, .repair = true});
  MaterialPtr material = material_for_colors(mesh);
  if (base && !has_colors) {
    Material plain;
    plain.color = *base;
    if (base->a < 1) plain.alpha_mode = AlphaMode::blend;
    material = std::make_shared<const Material>(std::move(plain));
  }
  return {std::make_shared<const Mesh>(std::move(mesh)), material, translation(origin)};
}

// Returns the items that no constellation holds.
std::vector<AssemblyLink> link_items(const Document& document, std::vector<AssemblyNode>& nodes) {
  std::map<std::string_view, size_t> item_with_id;
  for (size_t i = 0; i < nodes.size(); ++i) item_with_id.emplace(document.items[i].id, i);
  std::vector<bool> is_held(nodes.size());
  for (size_t i = 0; i < nodes.size(); ++i) {
    for (const Instance& instance : document.items[i].instances) {
      const auto found = item_with_id.find(instance.id);
      if (found == item_with_id.end())
        throw Error("an instance names the object " + quoted_word(instance.id) + ", which is missing");
      is_held[found->second] = true;
      const DVec3 degrees = instance.angles * document.degrees_per_angle;
      nodes[i].children.push_back(
          {found->second, translation(instance.offset) * rotation({0, 0, 1}, degrees.z) *
                              rotation({0, 1, 0}, degrees.y) * rotation({1, 0, 0}, degrees.x) *
                              scaling(instance.scale)});
    }
  }
  std::vector<AssemblyLink> roots;
  for (size_t i = 0; i < nodes.size(); ++i) {
    if (!is_held[i]) roots.push_back({i, DMat4(1)});
  }
  return roots;
}

}  // namespace
}  // namespace rastr::amf

namespace rastr {

bool is_amf(std::string_view bytes) {
  constexpr size_t head_bytes = 2048;
  std::string storage;
  const std::string_view head = trimmed(decode_text(bytes.substr(0, head_bytes), storage));
  return head.starts_with('<') && head.find("<amf") != std::string_view::npos;
}

Model read_amf(const ModelFile& file, LoadContext context) {
  amf::Parser parser(context.limits.nesting);
  parser.parse_file(file.bytes);
  const amf::Document& document = parser.document;
  std::vector<AssemblyNode> nodes(document.items.size());
  std::vector<std::vector<Piece>> pieces(nodes.size());
  size_t dropped = 0;
  for (size_t i = 0; i < nodes.size(); ++i) {
    for (const amf::Volume& volume : document.items[i].volumes) {
      if (!volume.is_solid || volume.corners.empty()) continue;
      context.limits.triangles.check(nodes[i].primitives += volume.corners.size() / 3);
      pieces[i].push_back(
          amf::build_volume(document, document.items[i], volume, file.crease_degrees, dropped));
    }
    nodes[i].name = document.items[i].name;
    nodes[i].instances = pieces[i].size();
  }
  Model model;
  model.up = Axis::z;
  model.unit = document.unit;
  const std::vector<AssemblyLink> roots = amf::link_items(document, nodes);
  walk_assembly(nodes, roots, context.limits,
                [&](size_t node, const DMat4& model_from_node, const PartPtr& part) {
                  for (Piece piece : pieces[node]) {
                    piece.model_from_mesh = model_from_node * piece.model_from_mesh;
                    piece.part = part;
                    model.pieces.push_back(std::move(piece));
                  }
                });
  warn_of_dropped(dropped, file.path, context);
  if (!document.undrawn.empty()) warn(context, file.path, "drawn without " + join(document.undrawn, " and "));
  return model;
}

}  // namespace rastr
