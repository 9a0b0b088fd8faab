#include <algorithm>
#include <map>

#include "formats/files/references.h"
#include "image/text/text.h"
#include "scene/census.h"
#include "scene/walk.h"
#include "scene_file/json/syntax_error.h"
#include "scene_file/read/sections.h"

namespace rastr::scene_format {
namespace {

constexpr Type a_halo_width = between(0, 256);
constexpr Key halo_keys[] = {
    {"width", a_halo_width, "", "In pixels. Left out: an eighth of the size."},
    {"color", a_color, "",
     "Left out: the background colour if the text contrasts with it, and otherwise white or black."},
};
constexpr Record halo_record{.name = "halo", .keys = halo_keys, .shorthand = "width"};

// Row by row from the bottom left.
constexpr std::string_view picture_places[] = {
    "bottom_left", "bottom", "bottom_right", "left", "center", "right", "top_left", "top", "top_right"};
constexpr std::string_view leader_ends[] = {"none", "line", "arrow", "dot"};
constexpr std::string_view text_alignments[] = {"left", "center", "right"};
constexpr Type a_text_offset = between(-1e30, 1e30);

constexpr Key lettering_keys[] = {
    {"size", within({0, 4096, 0, true}), "16", "The font's size in pixels."},
    {"color", a_color, "", "Of the text and its lines. Left out: dark, or light on a dark background."},
    {"halo", a_flag | a_halo_width | record_of(halo_record), "true",
     "An outline that keeps the text legible on any background: its width, or the settings in full."},
    {"font", a_path, "", "A TrueType, OpenType or WOFF file. Left out: DejaVu Sans, which is built in."},
    {"line_width", within({0, 256, 0, true}), "", "In pixels. Left out: a fourteenth of the size."},
    {"unit", a_string, R"("")", "For a dimension: written after the length, such as mm."},
    {"scale", above_zero, "1", "For a dimension: multiplies the length that is written."},
    {"decimals", whole(0, 12), "", "For a dimension. Left out: up to four significant digits."},
};
constexpr Key label_keys[] = {
    {"text", a_string | a_number, "",
     "\\n starts a new line. In a dimension, {length} stands for its length."},
    {"at", one_of(picture_places) | list_of(a_number, 2, 3), "",
     "[x, y, z] in space; [x, y] from 0 to 1 on the picture, from its bottom left; or a side or corner."},
    {"from", three_numbers, "", "In place of at: one end of a dimension."},
    {"to", three_numbers, "", "Its other end."},
    {"object", a_string, "",
     "Attaches the label to the object of this name. Points are then in that object's coordinates, and at "
     "defaults to its centre."},
    {"offset", a_text_offset | list_of(a_text_offset, 2, 3), "",
     "[x, y] in pixels, with y up. A dimension also takes a distance in pixels, or [x, y, z] in space."},
    {"leader", a_flag | one_of(leader_ends), "false",
     "Draws a line from the text to its point. arrow and dot put that mark at its end."},
    {"align", one_of(text_alignments), "",
     "The text's horizontal alignment to its position. Left out, it depends on the direction of offset."},
};
constexpr Record label_record{"label", label_keys, lettering_keys};

constexpr size_t longest_label = 4096;
constexpr size_t max_labels = 100'000;
constexpr size_t max_fonts = 16;

double brightness(Color color) {
  return 0.2126 * color.r + 0.7152 * color.g + 0.0722 * color.b;
}

class LabelReader {
 public:
  explicit LabelReader(Reading& reading) : reading_(reading), scene_(reading.scene) {}

  // `node` is the top level or a pass. Labels in the world go to each of `passes`, and the others to `area`.
  void read(const Node& node, const std::vector<size_t>& passes, const Rect& area) {
    for (const Node& item : node["labels"].items()) add(item, read_label(item, passes), passes, area);
    if (const Node sizes = node["dimensions"]; sizes && !sizes.is_off()) {
      Label label = read_lettering(sizes, passes);
      label.kind = LabelKind::overall_size;
      read_length_keys(sizes, label);
      std::vector<size_t> drawing = passes;
      std::erase_if(drawing, [&](size_t pass) { return scene_.passes[pass].objects.empty(); });
      add(sizes, label, drawing, area);
    }
  }

 private:
  void add(const Node& node, Label label, const std::vector<size_t>& passes, const Rect& area) {
    // This also finds a damaged glyph, while its place is still known.
    const std::string digits = label.kind == LabelKind::dimension || label.kind == LabelKind::overall_size
                                   ? label.unit + "0123456789 .e+-"
                                   : "";
    const std::string missing =
        node.locate([&] { return missing_characters(label.text + digits, label.font.get()); });
    if (!missing.empty()) {
      warn(reading_.context, reading_.file.path,
           "the font has no glyphs for " + excerpt(missing) +
               "; a label's \"font\" can name a file that does");
    }
    label.area = area;
    if (label.kind == LabelKind::on_picture || label.kind == LabelKind::at_side) {
      scene_.labels.push_back(std::move(label));
    } else {
      for (const size_t pass : passes) scene_.labels.emplace_back(label).pass = pass;
    }
    if (scene_.labels.size() > max_labels) node.fail("the passes have over 100,000 labels between them");
  }

  std::shared_ptr<const Font> read_font(const Node& name) {
    const std::string path = reading_.find_file(name);
    std::shared_ptr<const Font>& font = reading_.assets.fonts[path];
    if (reading_.assets.fonts.size() > max_fonts) name.fail("a scene has at most 16 fonts");
    if (font) return font;
    return font = name.locate([&] {
      try {
        return std::make_shared<const Font>(std::string(read_file(path, reading_.context).view()));
      } catch (const Error& error) {
        throw error.in_file(path);
      }
    });
  }

  Label read_lettering(const Node& node, const std::vector<size_t>& passes) {
    const Color background = scene_.passes[passes[0]].clear.color.value_or(scene_.image.background);
    const bool is_opaque = background.a >= 0.5F;
    Label label;
    label.color = is_opaque && brightness(background) < 0.4 ? Color(0.95F, 0.95F, 0.96F, 1)
                                                            : Color(0.1F, 0.1F, 0.12F, 1);
    node.read("color", label.color);
    node.read("size", label.size);
    label.line_width = label.size / 14;
    node.read("line_width", label.line_width);
    if (const Node name = node["font"]) label.font = read_font(name);

    const Node halo = node["halo"];
    label.halo = halo.is_off() ? 0 : label.size / 8;
    halo.read("width", label.halo);
    const bool stands_out = is_opaque && std::abs(brightness(background) - brightness(label.color)) > 0.3;
    label.halo_color =
        Color(stands_out ? Vec3(background) : Vec3(brightness(label.color) < 0.6 ? 1.0F : 0.0F), 1);
    halo.read("color", label.halo_color);
    for (double* pixels : {&label.size, &label.line_width, &label.halo}) *pixels *= reading_.layout.scale();
    return label;
  }

  static std::string read_words(const Node& node) {
    if (node.text().size() > longest_label) node.fail("a label is at most 4096 bytes long");
    return node.is(Json::Kind::number) ? print_json(Json(node.number())) : node.text();
  }

  static void read_length_keys(const Node& node, Label& label) {
    label.text = "{length}";
    if (const Node unit = node["unit"]) label.unit = read_words(unit);
    if (label.unit.size() > 32) node["unit"].fail("a unit is at most 32 bytes long");
    node.read("scale", label.scale);
    node.read("decimals", label.decimals);
  }

  // An object's frame, and the box of it and its children in the world.
  struct Placement {
    DMat4 world_from_object{1};
    const Object* object = nullptr;
    std::optional<Bounds> bounds{};  // measured when it is first labelled
  };

  // Keeps the first object of each name. Parents come first, so it is never a child that inherited the name.
  void place_objects(const std::vector<Object>& objects, size_t pass, const DMat4& world_from_parent) {
    for (const Object& object : objects) {
      const DMat4 world_from_object = world_from_parent * object.parent_from_object;
      placements_[object.name].try_emplace(pass, Placement{world_from_object, &object});
      place_objects(object.children, pass, world_from_object);
    }
  }

  // In the label's own pass, or else the first that has it.
  const Placement& placement_of(const Node& name, size_t own_pass) {
    if (placements_.empty()) {
      for (size_t pass = 0; pass < scene_.passes.size(); ++pass)
        place_objects(scene_.passes[pass].objects, pass, DMat4(1));
    }
    if (!placements_.contains(name.text())) {
      std::vector<std::string_view> names;
      for (const auto& entry : placements_) {
        if (!entry.first.starts_with('/')) names.push_back(entry.first);
      }
      name.fail(unknown_word("object", name.text(), names));
    }
    std::map<size_t, Placement>& by_pass = placements_.at(name.text());
    Placement& found = by_pass.contains(own_pass) ? by_pass.at(own_pass) : by_pass.begin()->second;
    if (found.bounds) return found;
    Bounds& bounds = found.bounds.emplace();
    const auto measure = [&](const Object& drawn, const DMat4& placed) {
      bounds.add(exact_bounds(*drawn.model, placed));
    };
    if (found.object->model) measure(*found.object, found.world_from_object);
    walk_objects(found.object->children, measure, 0, found.world_from_object);
    return found;
  }

  void read_dimension(const Node& node, const Placement& placement, Label& label) const {
    label.kind = LabelKind::dimension;
    label.at = transform_point(placement.world_from_object, node.need("from").as<DVec3>());
    label.to = transform_point(placement.world_from_object, node.need("to").as<DVec3>());
    if (node["from"].as<DVec3>() == node["to"].as<DVec3>())
      node["to"].fail("a dimension's two ends must differ");
    read_length_keys(node, label);
    if (const Node text = node["text"]) label.text = read_words(text);
    if (const Node offset = node["offset"]; offset.size() == 3) {
      label.world_offset = DMat3(placement.world_from_object) * offset.as<DVec3>();
    } else if (offset.size() == 2) {
      label.offset = read_pixel_offset(offset);
    } else if (offset) {
      label.distance = in_pixels(offset);
    }
    node.refuse_unread("on a dimension");
  }

  double in_pixels(const Node& length) const {
    if (std::abs(length.number()) > max_window_coordinate) length.fail("this offset in pixels is too large");
    return length.number() * reading_.layout.scale();
  }

  DVec2 read_pixel_offset(const Node& offset) const {
    if (offset.size() != 2) offset.fail("expected [x, y] in pixels; only a dimension takes another offset");
    return {in_pixels(offset.at(0)), in_pixels(offset.at(1))};
  }

  static void read_place(const Node& node, const Placement& placement, Label& label) {
    if (node.has("object") && !node.has("at")) {
      const Bounds bounds = placement.bounds.value_or(Bounds());
      label.at = bounds.empty() ? DVec3(placement.world_from_object[3]) : bounds.center();
      return;
    }
    if (!node.has("at")) node.fail(R"(a label needs "at", as in "at": [0, 1, 0] or "at": "top")");
    const Node at = node["at"];
    if (at.size() == 3) {
      label.at = transform_point(placement.world_from_object, at.as<DVec3>());
      return;
    }
    if (node.has("object")) at.fail(R"(with "object", this is a point [x, y, z] in that object's frame)");
    if (at.is(Json::Kind::string)) {
      const auto index = static_cast<int>(at.word_index());
      label.kind = LabelKind::at_side;
      label.at = DVec3(glm::ivec2(index % 3, index / 3), 0) / 2.0;
      return;
    }
    label.kind = LabelKind::on_picture;
    label.at = at.as<DVec3>();
    if (glm::clamp(label.at, 0.0, 1.0) != label.at) {
      at.fail(R"(a place on the picture runs from [0, 0] at the bottom left to [1, 1]; for pixels, write )"
              R"("at": "bottom_left", "offset": [x, y])");
    }
  }

  Label read_label(const Node& node, const std::vector<size_t>& passes) {
    Label label = read_lettering(node, passes);
    const Node object = node["object"];
    const Placement placement = object ? placement_of(object, passes[0]) : Placement();
    if (node.has("from") || node.has("to")) {
      read_dimension(node, placement, label);
      return label;
    }
    label.text = read_words(node.need("text"));
    read_place(node, placement, label);
    if (const Node offset = node["offset"]) label.offset = read_pixel_offset(offset);
    if (label.kind == LabelKind::at_side) {
      node.refuse_unread("on a label at a side of the picture");
      return label;
    }
    if (const Node leader = node["leader"]; leader && !leader.is_off())
      label.leader = leader.is(Json::Kind::string) ? leader_of(leader) : Leader::line;
    if (const Node align = node["align"]) label.align = static_cast<double>(align.word_index()) / 2;
    node.refuse_unread("on a label that is not a dimension");
    return label;
  }

  // A flag may be written in quotes.
  static Leader leader_of(const Node& word) {
    if (word.word_index() < std::size(leader_ends)) return word.as<Leader>();
    return word.number() != 0 ? Leader::line : Leader::none;
  }

  Reading& reading_;
  Scene& scene_;
  std::map<std::string_view, std::map<size_t, Placement>> placements_;  // by name and pass
};

// One pass for each viewport: the first that draws objects with the top level's camera, or else the first
// that draws any.
std::vector<size_t> labelled_passes(const std::vector<Pass>& passes, const std::vector<Node>& nodes) {
  const auto rank = [&](size_t pass) {
    return passes[pass].objects.empty() ? 0 : nodes[pass].has("camera") ? 1 : 2;
  };
  std::map<std::array<int, 4>, size_t> by_viewport;
  for (size_t pass = 0; pass < passes.size(); ++pass) {
    const Rect area = passes[pass].viewport.value_or(Rect());
    size_t& chosen = by_viewport.try_emplace({area.x, area.y, area.width, area.height}, pass).first->second;
    if (rank(pass) > rank(chosen)) chosen = pass;
  }
  std::vector<size_t> chosen;
  for (const auto& entry : by_viewport) {
    if (rank(entry.second) > 0) chosen.push_back(entry.second);
  }
  std::ranges::sort(chosen);
  return chosen.empty() ? std::vector<size_t>{0} : chosen;
}

}  // namespace

constinit const Type a_label = record_of(label_record);
constinit const Record dimensions_record{"dimensions", lettering_keys};

void read_labels(const Node& top_level, const std::vector<Node>& nodes, Reading& reading) {
  const Scene& scene = reading.scene;
  const Rect picture = reading.layout.whole().value_or(Rect{0, 0, scene.image.width, scene.image.height});
  LabelReader reader(reading);
  reader.read(top_level, labelled_passes(scene.passes, nodes), picture);
  for (size_t pass = 0; pass < nodes.size(); ++pass)
    reader.read(nodes[pass], {pass}, scene.passes[pass].viewport.value_or(picture));
}

}  // namespace rastr::scene_format
