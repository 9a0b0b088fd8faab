#include <algorithm>
#include <set>

#include "formats/archive/inflate.h"
#include "formats/files/images.h"
#include "formats/files/readers.h"
#include "formats/files/references.h"
#include "formats/model/material_recipe.h"
#include "formats/model/vertex_colors.h"
#include "formats/text/text.h"
#include "formats/text/uri.h"
#include "formats/x3d/geometry.h"
#include "math/transform.h"
#include "platform/error.h"
#include "platform/strings.h"

namespace rastr::x3d {
namespace {

std::string first_text(std::string_view bytes) {
  constexpr size_t head_bytes = 2048;
  std::string storage;
  return std::string(after_space(decode_text(bytes.substr(0, head_bytes), storage)));
}

float fraction_field(const Node& node, const char* field, double otherwise) {
  const double value = node.number(field, otherwise);
  return value > 0 ? static_cast<float>(std::min(value, 1.0)) : 0;
}

Color color_field(const Node& node, const char* field, double otherwise) {
  const DVec3 color = node.vector(field, DVec3(otherwise));
  return glm::length(color) < 1e6 ? Color(glm::clamp(color, 0.0, 1.0), 1) : Color(0, 0, 0, 1);
}

// The number of components, from 1 for grey to 4 for RGBA, and then a number for each pixel from the bottom.
BitmapPtr pixel_texture(const std::vector<double>& numbers) {
  if (numbers.size() < 4 || !(numbers[0] >= 1 && numbers[1] >= 1 && numbers[2] >= 1 && numbers[2] <= 4) ||
      numbers[0] * numbers[1] + 3 > static_cast<double>(numbers.size()))
    return nullptr;
  Image image(static_cast<int>(numbers[0]), static_cast<int>(numbers[1]));
  const int components = static_cast<int>(numbers[2]);
  const size_t width = image.width;
  for (size_t i = 0; i < image.pixels.size(); ++i) {
    const double number = numbers[3 + i];
    uint32_t value = number > 0 ? static_cast<uint32_t>(std::min<double>(number, UINT32_MAX)) : 0;
    if (components % 2 == 1) value = value << 8 | 255;
    const auto byte = [&](int place) {
      return static_cast<uint8_t>(value >> 8 * (components < 3 ? std::min(place, 1) : place));
    };
    image.pixels[(image.height - 1 - i / width) * width + i % width] = {byte(3), byte(2), byte(1), byte(0)};
  }
  return std::make_shared<const Bitmap>(std::move(image));
}

std::string part_name(std::string_view name) {
  constexpr size_t max_bytes = 256;
  return to_utf8(name.substr(0, max_bytes));
}

DMat4 uv_transform(const Node& node) {
  const DVec3 center(node.vector("center", DVec2(0)), 0);
  return translation(-center) * scaling(DVec3(node.vector("scale", DVec2(1)), 1)) *
         node.rotation_from({0, 0, 1, node.number("rotation", 0)}) *
         translation(center + DVec3(node.vector("translation", DVec2(0)), 0));
}

class SceneReader {
 public:
  SceneReader(double crease_degrees, LoadContext context)
      : crease_degrees_(crease_degrees), context_(context) {}

  Model read(const std::string& path, std::string_view bytes) {
    NamedGroup none;
    walk(parse(path, bytes), {&path, &none}, 0);
    warn_of_dropped(dropped_, path, context_);
    if (!undrawn_.empty()) {
      const std::string types = join(undrawn_, ", ");
      if (model_.pieces.empty()) throw Error("the file holds only nodes that rastr does not draw: " + types);
      warn(context_, path, "left out nodes that rastr does not draw: " + types);
    }
    return std::move(model_);
  }

 private:
  struct NamedGroup {
    PartPtr part;        // for the place where it was last met
    bool draws = false;  // a piece belongs to the group itself
  };

  // Where in the scene a node is.
  struct Site {
    const std::string* file;
    NamedGroup* group;  // the nearest one above
    DMat4 model_from_node{1};
  };

  const Node& parse(const std::string& path, std::string_view bytes) {
    try {
      SceneGraph& graph = graphs_.emplace_back(context_.limits);
      const std::string head = first_text(bytes);
      if (head.starts_with('<')) return graph.in_metres(parse_xml(bytes, graph));
      if (!is_vrml(bytes) && !is_x3d(bytes))
        throw Error("not a VRML or X3D file: it begins with neither #VRML, #X3D nor XML");
      std::string storage;
      const Node& root = parse_classic(decode_text(bytes, storage), graph);
      return head.starts_with("#VRML V1") ? upgrade_vrml_1(root, graph) : graph.in_metres(root);
    } catch (const Error& error) {
      throw error.in_file(path);
    }
  }

  void note_undrawn(const Node& node) {
    constexpr size_t max_named = 8;
    if (undrawn_.size() < max_named) undrawn_.insert(quoted_word(node.type));
  }

  void walk(const Node& node, Site site, size_t depth) {
    context_.limits.nesting.check(depth);
    context_.limits.instances.check(++visits_ / 16);  // groups that hold nothing can multiply too
    if (!node.flag("visible", true) || !node.flag("render", true)) return;
    if (node.type == "Shape") return add_shape(node, site);
    if (!node.name.empty()) {
      NamedGroup& group = groups_[&node];
      if (!group.part || group.draws || ++group_repeats_ <= max_group_repeats(model_.pieces.size()))
        group.part = make_part(part_name(node.name), site.group->part);
      site.group = &group;
    }
    if (node.type == "Inline") return walk_inline(node, site, depth);
    if (node.is_external && node["children"].nodes.empty()) note_undrawn(node);
    if (node.type.ends_with("Transform") || node.type == "CADPart" || node.type.starts_with("HAnim"))
      site.model_from_node *= parent_from_children(node);
    const bool has_choice = node.type == "Switch" || node.type == "LOD";
    const double chosen = node.type == "LOD" ? 0 : node.number("whichChoice", -1);
    double place = 0;
    for (const char* field : {"children", "choice", "level", "shape", "skeleton", "skin", "layers"}) {
      for (const Node* child : node[field].nodes) {
        if (child->type.starts_with("Metadata")) continue;
        if (!has_choice || place++ == chosen) walk(*child, site, depth + 1);
      }
    }
  }

  // A node lists several places for one file, often with a web address last.
  static std::vector<std::string> local_names(const Node& node) {
    std::vector<std::string> names;
    for (const std::string& url : node["url"].texts) {
      if (!url.empty() && (names.empty() || url.find("://") == std::string::npos)) names.push_back(url);
    }
    return names;
  }

  void walk_inline(const Node& node, Site site, size_t depth) {
    const std::vector<std::string> names = local_names(node);
    if (names.empty() || !node.flag("load", true)) return;
    for (const std::string& name : names) {
      if (name.starts_with("http://") || name.starts_with("https://")) continue;
      std::optional<std::string> path = find_reference(*site.file, name, context_);
      if (!path) path = find_reference(*site.file, percent_decode(name), context_);
      if (!path) continue;
      const auto [found, is_new] = inlined_.try_emplace(*path);
      if (is_new) {
        const FileBytes bytes = read_file(*path, context_);
        const bool is_packed = is_gzip(bytes.view());
        found->second = is_packed ? &parse(*path, gunzip(bytes.view(), *context_.scope.decompression))
                                  : &parse(*path, bytes.view());
        bytes.check_intact();
      }
      site.file = &found->first;
      try {
        return walk(*found->second, site, depth + 1);
      } catch (const Error& error) {
        throw error.in_file(*path);
      }
    }
    warn(context_, *site.file, "the inlined file " + quoted_word(names[0]) + " is missing; drawn without it");
  }

  BitmapPtr open_image(const Node& node, const std::string& file) {
    if (node.type == "PixelTexture") {
      BitmapPtr pixels = pixel_texture(node["image"].numbers);
      if (pixels) context_.log.images.push_back({pixels});
      return pixels;
    }
    const std::vector<std::string> names = local_names(node);
    if (names.empty()) return nullptr;
    const auto open = [&] {
      if (is_data_uri(names[0])) return open_embedded_image(decode_data_uri(names[0]), {file}, context_);
      for (const std::string& name : names) {
        std::optional<std::string> path = find_texture(file, name, context_);
        if (!path && name.find('%') != std::string::npos)
          path = find_texture(file, percent_decode(name), context_);
        if (path) return open_image_file(*path, context_);
      }
      return open_texture_file(file, names[0], context_);
    };
    return use_image(open, context_);
  }

  TexturePtr read_texture(const Node& appearance, const Node& material, const std::string& file) {
    const Node& several = appearance.child({"MultiTexture"});
    const Node* node = &(several ? several : appearance).child({"ImageTexture", "PixelTexture"});
    for (const char* field : {"emissiveTexture", "diffuseTexture", "baseTexture"}) {
      const bool is_color = field[0] != 'e' || material.type == "UnlitMaterial";
      if (is_color && !material[field].nodes.empty()) node = material[field].nodes[0];
    }
    const auto [image, is_new] = images_.try_emplace(node);
    if (is_new) image->second = open_image(*node, file);
    if (!image->second) return nullptr;
    Texture texture;
    texture.frames = {image->second};
    if (!node->flag("repeatS", true)) texture.wrap_u = Wrap::clamp;
    if (!node->flag("repeatT", true)) texture.wrap_v = Wrap::clamp;
    texture.transform = uv_transform(appearance.child({"TextureTransform"}));
    require_finite(texture.transform);
    return std::make_shared<const Texture>(std::move(texture));
  }

  // Lines and points are unlit, and show the emissive colour.
  static Material make_material(const Node& source, const Mesh& mesh) {
    Material material;
    material.name = source.name;
    material.color = color_field(source, "diffuseColor", 0.8);
    material.emissive = color_field(source, "emissiveColor", source.type == "UnlitMaterial" ? 1 : 0);
    material.shininess = std::max(1.0F, 128 * fraction_field(source, "shininess", 0.2));
    // A broad highlight is dimmed, as a real one is. At full strength it would cover the colour with white.
    material.specular = glm::min(color_field(source, "specularColor", 0),
                                 Color(Vec3(srgb_from_linear(material.shininess / 200)), 1));
    if (source.type == "PhysicalMaterial") {
      material.shading = Shading::pbr;
      material.color = color_field(source, "baseColor", 1);
      material.metalness =
          source["metallicRoughnessTexture"].nodes.empty() ? fraction_field(source, "metallic", 1) : 0;
      material.roughness = fraction_field(source, "roughness", 1);
    } else if (source.type == "UnlitMaterial" || mesh.primitive != Primitive::triangles) {
      if (Vec3(material.emissive) != Vec3(0)) material.color = material.emissive;
      material.emissive = Color(0, 0, 0, 1);
      material.shading = Shading::unlit;
    }
    if (!mesh.colors.empty()) material.color = Color(1);
    material.color.a = 1 - fraction_field(source, "transparency", 0);
    if (material.color.a < 1 || material_for_colors(mesh)) material.alpha_mode = AlphaMode::blend;
    return material;
  }

  MaterialPtr shape_material(const Node& source, const TexturePtr& draft, const Mesh& mesh) const {
    MaterialPtr plain =
        source ? std::make_shared<const Material>(make_material(source, mesh)) : material_for_colors(mesh);
    if (!draft) return plain;
    const auto make = [base = make_material(source, mesh), plain,
                       draft](RecipeImages& images) -> std::optional<Material> {
      Material material = base;
      material.texture = images.texture(draft);
      if (!material.texture) return plain ? std::optional(*plain) : std::nullopt;
      material.color = Color(1, 1, 1, base.color.a);
      if (!material.texture->frames[0]->is_opaque()) material.alpha_mode = AlphaMode::blend;
      return material;
    };
    return material_from({make}, context_);
  }

  // The mesh is null when there is nothing to draw.
  Piece build_shape(const Node& shape, const std::string& file) {
    const Node& appearance = shape.child({"Appearance"});
    const Node& source =
        appearance.child({"Material", "PhysicalMaterial", "UnlitMaterial", "TwoSidedMaterial"});
    const Node* geometry = nullptr;
    for (const char* field : {"children", "geometry"}) {
      for (const Node* child : shape[field].nodes) {
        if (child != &appearance && !child->type.starts_with("Metadata")) geometry = child;
      }
    }
    // A wholly transparent shape is there to be clicked or collided with.
    if (geometry == nullptr || source.number("transparency", 0) >= 1) return {};
    const TexturePtr texture = read_texture(appearance, source, file);
    const auto [found, is_new] = geometries_.try_emplace({geometry, texture != nullptr});
    if (is_new) found->second = build_mesh(*geometry, texture != nullptr, file);
    Piece piece = found->second;
    if (!piece.mesh) return piece;
    const bool is_plain =
        !texture && piece.mesh->colors.empty() && piece.mesh->primitive == Primitive::triangles;
    MaterialPtr& material = materials_[is_plain ? &source : &shape];
    if (!material) material = shape_material(source, texture, *piece.mesh);
    piece.material = material;
    return piece;
  }

  Piece build_mesh(const Node& node, bool needs_uvs, const std::string& file) {
    try {
      std::optional<Geometry> geometry = build_geometry(node, needs_uvs, crease_degrees_, context_.limits);
      if (geometry) {
        dropped_ += geometry->dropped;
      } else {
        note_undrawn(node);
      }
      if (!geometry || geometry->mesh.indices.empty()) return {};
      return {std::make_shared<const Mesh>(std::move(geometry->mesh)), nullptr, geometry->node_from_mesh};
    } catch (const Error& error) {
      throw error.at({.file = file, .line = node.line, .key = node.type});
    }
  }

  void add_shape(const Node& shape, const Site& site) {
    const auto [found, is_new] = shapes_.try_emplace(&shape);
    if (is_new) found->second = build_shape(shape, *site.file);
    Piece piece = found->second;
    if (!piece.mesh) return;
    piece.model_from_mesh = site.model_from_node * piece.model_from_mesh;
    require_finite(piece.model_from_mesh);
    // A shape with no name of its own belongs to the named group around it.
    const PartPtr& group = site.group->part;
    piece.part = shape.name.empty() && group ? group : make_part(part_name(shape.name), group);
    site.group->draws |= piece.part == group;
    context_.limits.triangles.check(primitives_ += piece.mesh->primitive_count());
    model_.pieces.push_back(std::move(piece));
    context_.limits.instances.check(model_.pieces.size());
  }

  double crease_degrees_;
  LoadContext context_;
  Model model_;
  std::deque<SceneGraph> graphs_;
  std::map<std::string, const Node*> inlined_;  // by path
  std::map<const Node*, NamedGroup> groups_;
  std::map<const Node*, Piece> shapes_;
  std::map<std::pair<const Node*, bool>, Piece> geometries_;  // and whether they have UVs
  std::map<const Node*, BitmapPtr> images_;
  std::map<const Node*, MaterialPtr> materials_;
  std::set<std::string> undrawn_;
  size_t dropped_ = 0;
  uint64_t visits_ = 0;
  uint64_t group_repeats_ = 0;
  uint64_t primitives_ = 0;
};

}  // namespace
}  // namespace rastr::x3d

namespace rastr {

bool is_vrml(std::string_view bytes) {
  return x3d::first_text(bytes).starts_with("#VRML V");
}

bool is_x3d(std::string_view bytes) {
  const std::string head = x3d::first_text(bytes);
  return head.starts_with("#X3D V") ||
         (head.starts_with('<') &&
          (head.find("<X3D") != std::string::npos || head.find("DOCTYPE X3D") != std::string::npos));
}

Model read_x3d(const ModelFile& file, LoadContext context) {
  return x3d::SceneReader(file.crease_degrees, context).read(file.path, file.bytes);
}

}  // namespace rastr
