#include "formats/3mf/model_part.h"

#include <algorithm>
#include <charconv>

#include "formats/files/load_context.h"
#include "formats/model/vertex_colors.h"
#include "formats/text/text.h"
#include "platform/error.h"

namespace rastr::threemf {
namespace {

struct Unit {
  std::string_view name;
  std::string_view symbol;
  double millimeters;
};

constexpr std::array<Unit, 6> units = {{{"micron", "um", 0.001},
                                        {"millimeter", "mm", 1},
                                        {"centimeter", "cm", 10},
                                        {"inch", "in", 25.4},
                                        {"foot", "ft", 304.8},
                                        {"meter", "m", 1000}}};

// A colour is not worth refusing a model for, so one that can't be read is grey.
Color color_from(std::string_view text) {
  return parse_color(text).value_or(plain_grey);
}

Wrap tile_style(std::string_view name) {
  if (name == "mirror") return Wrap::mirror;
  if (name == "clamp") return Wrap::clamp;
  return name == "none" ? Wrap::border : Wrap::repeat;
}

// The file's matrices act on rows, so its rows are our columns.
Reference reference_from(const Element& element) {
  Reference reference{std::string(element.text("path")), element.index("objectid"), DMat4(1)};
  const std::vector<double> numbers = element.numbers("transform");
  if (!numbers.empty() && numbers.size() != 12) throw Error("a transform must hold 12 numbers");
  for (int i = 0; i < static_cast<int>(numbers.size()); ++i) reference.transform[i / 3][i % 3] = numbers[i];
  require_finite(reference.transform);
  return reference;
}

TriangleDetails details_from(const Element& triangle) {
  TriangleDetails details{.paint_code = triangle.text("paint_color")};
  if (details.paint_code.empty()) {
    details.paint_code = triangle.text("mmu_segmentation");
    details.paint_dialect = PaintDialect::prusa;
  }
  const std::optional<uint32_t> first = triangle.optional_index("p1");
  if (first.value_or(no_id) == no_id) return details;
  details.property_group = triangle.optional_index("pid");
  details.property_indices = {*first, triangle.index_or("p2", *first), triangle.index_or("p3", *first)};
  return details;
}

template <class T>
void append(Buffer<T>& list, std::span<const T> values) {
  const size_t size = list.size() + values.size();
  if (size > list.capacity()) list.reserve(2 * size);
  list.resize(size);
  std::ranges::copy(values, list.end() - std::ssize(values));
}

class PartReader {
 public:
  PartReader(ModelPart& part, const Limits& limits) : part_(part), limits_(limits) {}

  void visit(const Element& element) {
    if (element.parent.empty()) return read_root(element);
    if (element.parent == "model") start_resource();
    if (element.parent == "resources") return read_resource(element);
    if (object_ != nullptr) return read_in_object(element);
    if (group_ != nullptr) return read_in_group(element);
    if (element.parent == "build" && element.name == "item") part_.build.push_back(reference_from(element));
  }

  // Declines a span that has an error, so that visit() meets the error and can name its line.
  bool take_span(const MeshSpan& span) {
    const size_t count = span.corners.size() / 3;
    if (object_ == nullptr || span.highest_corner >= object_->vertices.size() ||
        triangle_count_ + count > limits_.triangles.max)
      return false;
    triangle_count_ += count;
    const size_t first = object_->corners.size() / 3;
    append(object_->vertices, span.vertices);
    append(object_->corners, span.corners);
    for (const TriangleDetails& details : span.details) set_details(first + details.triangle, details);
    pad_details();
    return true;
  }

 private:
  void read_root(const Element& element) {
    if (element.name != "model") throw Error("the root element is not <model>");
    for (const std::string_view prefix : element.words("requiredextensions")) {
      if (element.namespaces->is_foreign(prefix))
        record(part_.warnings, "the file requires the extension " + quoted_word(prefix) +
                                   ", which is not known; drawn without it");
    }
    for (const Unit& unit : units) {
      if (unit.name != element.text("unit")) continue;
      part_.unit = unit.symbol;
      part_.unit_millimeters = unit.millimeters;
    }
  }

  void start_resource() {
    object_ = nullptr;
    group_ = nullptr;
    constituents_.clear();
  }

  void read_resource(const Element& element) {
    using Kind = PropertyGroup::Kind;
    start_resource();
    if (element.name == "object") {
      start_object(element);
    } else if (element.name == "basematerials") {
      start_group(element, Kind::materials);
    } else if (element.name == "colorgroup") {
      start_group(element, Kind::colors);
    } else if (element.name == "texture2dgroup") {
      start_group(element, Kind::coordinates).texture = element.index("texid");
    } else if (element.name == "compositematerials") {
      start_group(element, Kind::materials);
      read_constituents(element);
    } else if (element.name == "multiproperties") {
      read_layers(element, start_group(element, Kind::layers));
    } else if (element.name == "texture2d") {
      TextureFile& texture = part_.textures[element.index("id")];
      texture.path = element.text("path");
      texture.sampler.wrap_u = tile_style(element.text("tilestyleu"));
      texture.sampler.wrap_v = tile_style(element.text("tilestylev"));
      if (element.text("filter") == "nearest") texture.sampler.filter = Filter::nearest_mipmap;
      texture.sampler.filter_is_stated = element.text("filter") == "linear";
    }
  }

  void start_object(const Element& element) {
    const auto [found, is_new] = part_.objects.try_emplace(element.index("id"));
    if (!is_new) throw Error("two objects have the id " + std::to_string(found->first));
    limits_.instances.check(part_.objects.size());
    object_ = &found->second;
    object_->name = element.text("name");
    const uint32_t index = element.index_or("pindex", 0);
    object_->own_properties = {element.index_or("pid", no_id), {index, index, index}};
  }

  PropertyGroup& start_group(const Element& element, PropertyGroup::Kind kind) {
    group_ = &(part_.groups[element.index("id")] = {});
    group_->kind = kind;
    return *group_;
  }

  void read_constituents(const Element& element) {
    const auto base = part_.groups.find(element.index("matid"));
    for (const uint32_t index : element.indices("matindices")) {
      const bool known = base != part_.groups.end() && index < base->second.colors.size();
      constituents_.push_back(
          working_color(known ? base->second.colors[index] : plain_grey, ColorSpace::srgb));
    }
    even_mix_ = mix_constituents(std::vector(constituents_.size(), 1.0), plain_grey);
  }

  void read_layers(const Element& element, PropertyGroup& group) const {
    group.layers = element.indices("pids");
    limits_.nesting.check(group.layers.size());
    group.multiplies = {false};
    for (const std::string_view method : element.words("blendmethods"))
      group.multiplies.push_back(method == "multiply");
    group.multiplies.resize(group.layers.size());
  }

  Color mix_constituents(const std::vector<double>& shares, Color otherwise) const {
    Vec4 sum(0);
    float total = 0;
    for (size_t i = 0; i < std::min(shares.size(), constituents_.size()); ++i) {
      const auto share = static_cast<float>(shares[i] > 0 ? std::min(shares[i], 1e6) : 0);
      sum += constituents_[i] * share;
      total += share;
    }
    return total > 0 ? srgb_from_linear(sum / total) : otherwise;
  }

  void read_in_group(const Element& element) {
    if (element.name == "color") {
      group_->colors.push_back(color_from(element.text("color")));
    } else if (element.name == "tex2coord") {
      group_->uvs.emplace_back(element.number("u"), element.number("v"));
    } else if (element.name == "base") {
      group_->names.emplace_back(element.text("name"));
      Color& color = group_->colors.emplace_back(color_from(element.text("displaycolor")));
      if (color.a == 0) color.a = 1;  // some exporters leave it unset; nobody prints in an invisible material
    } else if (element.name == "composite") {
      group_->colors.push_back(mix_constituents(element.numbers("values"), even_mix_));
    } else if (element.name == "multi") {
      group_->picks.push_back(element.indices("pindices"));
    }
  }

  void read_in_object(const Element& element) {
    if (element.name == "triangle") {
      read_triangle(element);
    } else if (element.name == "vertex") {
      object_->vertices.push_back({element.number("x"), element.number("y"), element.number("z")});
    } else if (element.name == "component") {
      object_->components.push_back(reference_from(element));
    } else if (element.name == "beam") {
      for (const char* key : {"v1", "v2"}) object_->beams.push_back(vertex_index(element, key));
    } else if (element.name == "beamlattice") {
      record(part_.warnings, "the beams of a lattice are drawn as lines");
    } else if (element.name == "displacementmesh") {
      record(part_.warnings, "a mesh is drawn without its displacement");
    } else if (element.name == "booleanshape") {
      object_->components.push_back(reference_from(element));
      record(part_.warnings, "a boolean shape is drawn as its base object");
    }
  }

  uint32_t vertex_index(const Element& element, std::string_view key) const {
    const uint32_t index = element.index(key);
    if (index < object_->vertices.size()) return index;
    throw Error("vertex " + std::to_string(index) + " is out of range: the mesh has " +
                std::to_string(object_->vertices.size()));
  }

  void read_triangle(const Element& element) {
    limits_.triangles.check(++triangle_count_);
    for (const std::string_view key : {"v1", "v2", "v3"})
      object_->corners.push_back(vertex_index(element, key));
    const bool only_corners = element.attributes[6] == nullptr;
    if (!only_corners) set_details(object_->corners.size() / 3 - 1, details_from(element));
    pad_details();
  }

  // Triangles must come in order. Those that are passed over get the defaults.
  void set_details(size_t triangle, const TriangleDetails& details) {
    if (!details.paint_code.empty()) {
      if (details.paint_dialect == PaintDialect::prusa) object_->paint_dialect = PaintDialect::prusa;
      object_->paint_spans.resize(triangle);
      object_->paint_spans.push_back({object_->paint_codes.size(), details.paint_code.size()});
      object_->paint_codes += details.paint_code;
    }
    if (details.property_indices) {
      const TriangleProperties& own = object_->own_properties;
      object_->properties.resize(triangle, own);
      object_->properties.push_back({details.property_group.value_or(own.group), *details.property_indices});
    }
  }

  // Brings the lists that are kept for each triangle to their full length.
  void pad_details() {
    const size_t count = object_->corners.size() / 3;
    if (!object_->paint_spans.empty()) object_->paint_spans.resize(count);
    if (!object_->properties.empty()) object_->properties.resize(count, object_->own_properties);
  }

  ModelPart& part_;
  const Limits& limits_;
  ObjectSource* object_ = nullptr;  // the resource being read is one of these two, or of no interest
  PropertyGroup* group_ = nullptr;
  std::vector<Vec4> constituents_;  // of a composite group, in linear light
  Color even_mix_{1};
  uint64_t triangle_count_ = 0;
};

}  // namespace

std::optional<Color> parse_color(std::string_view text) {
  if (text.starts_with('#')) text.remove_prefix(1);
  uint32_t bits = 0;
  const char* end = text.data() + text.size();
  if ((text.size() != 6 && text.size() != 8) || std::from_chars(text.data(), end, bits, 16).ptr != end)
    return std::nullopt;
  if (text.size() == 6) bits = bits << 8 | 0xff;
  return Color(bits >> 24, bits >> 16 & 0xff, bits >> 8 & 0xff, bits & 0xff) / 255.0F;
}

ModelPart read_model_part(const Package& package, const ZipEntry& entry, const Limits& limits,
                          const std::function<void(XmlVisitor&)>& adjust) {
  ModelPart part;
  part.entry = &entry;
  PartReader reader(part, limits);
  XmlVisitor visitor{[&](const Element& element) { reader.visit(element); },
                     [&](const MeshSpan& span) { return reader.take_span(span); }};
  if (adjust) adjust(visitor);
  read_xml(package, entry, limits.nesting, visitor);
  return part;
}

}  // namespace rastr::threemf
