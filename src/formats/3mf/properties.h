#pragma once

#include <cstdint>
#include <deque>
#include <functional>
#include <map>
#include <optional>
#include <set>
#include <span>
#include <string>

#include "formats/3mf/model_part.h"
#include "formats/files/load_context.h"
#include "scene/material.h"
#include "texture/bitmap.h"

// Colours, textures and their layers, by the 3MF Materials and Properties Extension.

namespace rastr::threemf {

// Triangles with equal keys can share a material.
struct MaterialKey {
  bool colored = false;
  bool translucent = false;
  uint32_t texture = no_id;
  uint32_t backing = no_id;  // the colour that shows through the texture, as 0xRRGGBB

  auto operator<=>(const MaterialKey&) const = default;  // NOLINT(modernize-use-nullptr): the 0 is implicit
};

// How a triangle's corner looks.
struct Appearance {
  MaterialKey key;
  Color color{1};  // multiplies the texture
  Vec2 uv{0};
  std::string_view name{};  // of a base material
};

// Both are empty when a group, or its entry, does not exist. The first is all of a corner's layers together,
// and is exact unless needs_atlas() says otherwise. The second is one layer of a multi-properties group.
std::optional<Appearance> appearance_of(const ModelPart& part, uint32_t group, uint32_t index);
std::optional<Appearance> layer_appearance(const ModelPart& part, const PropertyGroup& stack, uint32_t index,
                                           size_t layer);

bool starts_with_material(const ModelPart& part, const PropertyGroup& stack);

// Blends a linear colour for each of the lowest layers of `stack`.
Vec4 blend_layers(std::span<const Vec4> colors, const PropertyGroup& stack, bool on_material);

// The material of all that has a colour in a 3MF file.
Material colored_material(Color color, std::string_view name);

// The textures that are layers of multi-properties.
std::vector<TextureFile*> layer_textures(std::deque<ModelPart>& parts);

// Opens each of a package's textures when it is first needed.
class PackageTextures {
 public:
  PackageTextures(const Package& package, const std::string& path, LoadContext context)
      : package_(package), path_(path), context_(context) {}

  // The material with a texture, unless that is missing or broken.
  MaterialPtr textured(Material material, const TextureFile& file, uint32_t backing);
  // Decodes the few images that a mesh depends on, which can't wait until the model is prepared. They are
  // reduced until they fit the limit together with baked_pixels(), and this returns the bound on their sides.
  // A missing or broken one stays null, with a warning.
  uint64_t decode(std::span<TextureFile* const> files, const std::function<uint64_t()>& baked_pixels);

 private:
  struct Opened {
    BitmapPtr handle;
    std::set<uint32_t> backings;
  };

  Opened& open(const std::string& name);

  const Package& package_;
  const std::string& path_;
  LoadContext context_;
  std::map<const ZipEntry*, Opened> opened_;
};

}  // namespace rastr::threemf
