#include "formats/3mf/properties.h"

#include "formats/files/images.h"
#include "formats/model/baking.h"
#include "formats/model/material_recipe.h"

namespace rastr::threemf {
namespace {

// Each backing colour costs a copy of the texture. Any further ones share the first copy.
constexpr size_t max_backings = 8;

Color backing_color(uint32_t rgb) {
  return Color(rgb >> 16 & 0xff, rgb >> 8 & 0xff, rgb & 0xff, 255) / 255.0F;
}

// The entry of a group that is not made of layers. A colour keeps its alpha.
std::optional<Appearance> plain_appearance(const ModelPart& part, uint32_t id, uint32_t index) {
  const auto found = part.groups.find(id);
  if (found == part.groups.end()) return std::nullopt;
  const PropertyGroup& group = found->second;
  Appearance appearance{{.colored = true}};
  if (group.kind == PropertyGroup::Kind::coordinates) {
    if (index >= group.uvs.size() || !part.textures.contains(group.texture)) return std::nullopt;
    appearance.key.texture = group.texture;
    appearance.uv = group.uvs[index];
    return appearance;
  }
  if (index >= group.colors.size()) return std::nullopt;
  appearance.color = group.colors[index];
  appearance.key.translucent = group.kind == PropertyGroup::Kind::materials && appearance.color.a < 1;
  if (index < group.names.size()) appearance.name = group.names[index];
  return appearance;
}

// Alpha is for mixing layers. Only a material can make the surface see-through.
std::optional<Appearance> as_lowest_layer(std::optional<Appearance> appearance) {
  if (appearance && !appearance->key.translucent) appearance->color.a = 1;
  return appearance;
}

// Puts a texture on a colour that has none yet.
void add_texture(Appearance& below, const Appearance& layer, bool multiplies, bool on_bare_material) {
  below.key.texture = layer.key.texture;
  below.uv = layer.uv;
  if (multiplies && !on_bare_material) return;
  if (!multiplies)
    below.key.backing =
        data_byte(below.color.r) << 16 | data_byte(below.color.g) << 8 | data_byte(below.color.b);
  below.color = Color(1);
  below.key.translucent = false;
}

}  // namespace

std::optional<Appearance> layer_appearance(const ModelPart& part, const PropertyGroup& stack, uint32_t index,
                                           size_t layer) {
  if (index >= stack.picks.size()) return std::nullopt;
  const std::vector<uint32_t>& picks = stack.picks[index];
  const auto appearance =
      plain_appearance(part, stack.layers[layer], layer < picks.size() ? picks[layer] : 0);
  return layer == 0 ? as_lowest_layer(appearance) : appearance;
}

bool starts_with_material(const ModelPart& part, const PropertyGroup& stack) {
  const auto lowest = part.groups.find(stack.layers[0]);
  return lowest != part.groups.end() && lowest->second.kind == PropertyGroup::Kind::materials;
}

// A material takes no part in the blending. The layers above it are blended among themselves, and the result
// is mixed over it.
Vec4 blend_layers(std::span<const Vec4> colors, const PropertyGroup& stack, bool on_material) {
  if (colors.size() == 1) return colors[0];
  const size_t first = on_material ? 1 : 0;
  Vec4 sum(Vec3(colors[first]), on_material && !stack.multiplies[1] ? colors[1].a : 1);
  for (size_t i = first + 1; i < colors.size(); ++i)
    sum = stack.multiplies[i] ? sum * colors[i] : glm::mix(sum, Vec4(Vec3(colors[i]), 1), colors[i].a);
  return on_material ? glm::mix(colors[0], Vec4(Vec3(sum), 1), sum.a) : Vec4(Vec3(sum), 1);
}

std::optional<Appearance> appearance_of(const ModelPart& part, uint32_t group, uint32_t index) {
  if (group == no_id) return Appearance{};
  const auto found = part.groups.find(group);
  if (found == part.groups.end() || found->second.layers.empty())
    return as_lowest_layer(plain_appearance(part, group, index));

  const PropertyGroup& stack = found->second;
  const bool on_material = starts_with_material(part, stack);
  std::optional<Appearance> result = layer_appearance(part, stack, index, 0);
  if (!result) return std::nullopt;
  std::vector<Vec4> colors{
      working_color(result->color, ColorSpace::srgb)};  // of the layers under the texture
  for (size_t i = 1; i < stack.layers.size(); ++i) {
    const std::optional<Appearance> layer = layer_appearance(part, stack, index, i);
    if (!layer) return std::nullopt;
    const Vec4 color = working_color(layer->color, ColorSpace::srgb);
    if (result->key.texture != no_id) {
      if (stack.multiplies[i] && layer->key.texture == no_id)
        result->color =
            srgb_from_linear(working_color(result->color, ColorSpace::srgb) * Vec4(Vec3(color), 1));
    } else if (layer->key.texture != no_id) {
      add_texture(*result, *layer, stack.multiplies[i], on_material && i == 1);
    } else {
      colors.push_back(color);
      result->color = srgb_from_linear(blend_layers(colors, stack, on_material));
    }
  }
  return result;
}

Material colored_material(Color color, std::string_view name) {
  Material material;
  material.name = name;
  material.shading = Shading::pbr;
  material.color = color;
  return material;
}

PackageTextures::Opened& PackageTextures::open(const std::string& name) {
  const ZipEntry* entry = package_.find(name);
  const auto [found, is_new] = opened_.try_emplace(entry);
  if (!is_new) return found->second;
  if (entry != nullptr) package_.count(*entry);
  const auto open_entry = [&] {
    const Place place{.file = path_, .key = name};
    try {
      if (entry == nullptr) throw Error("the archive has no such texture");
      return open_embedded_image(package_.zip().read(*entry), place, context_);
    } catch (const Error& error) {
      throw error.at(place);
    }
  };
  found->second.handle = use_image(open_entry, context_);
  return found->second;
}

uint64_t PackageTextures::decode(std::span<TextureFile* const> files,
                                 const std::function<uint64_t()>& baked_pixels) {
  std::map<BitmapPtr, std::vector<TextureFile*>> users;
  std::vector<BitmapPtr> handles;
  for (TextureFile* file : files) {
    const BitmapPtr& handle = open(file->path).handle;
    if (!handle) continue;
    if (!users.contains(handle)) handles.push_back(handle);
    users[handle].push_back(file);
  }
  const uint64_t room = context_.limits.texture_pixels.max;
  for (uint64_t side = any_side;; side = shorter_side(handles, room, side)) {
    const uint64_t pixels = pixels_within(handles, side);
    if (pixels > room && side > 1) continue;
    for (const BitmapPtr& handle : handles) {
      const BitmapPtr bitmap = fitted_bitmap(handle, side);
      const bool is_sound = bitmap->decode();
      if (!is_sound)
        warn_of_lost_image(bitmap->damage()->at({.file = path_, .key = users[handle][0]->path}), false,
                           context_.log);
      for (TextureFile* file : users[handle]) file->bitmap = is_sound ? bitmap : nullptr;
    }
    if (handles.empty() || side == 1 || pixels + baked_pixels() <= room) return side;
  }
}

std::vector<TextureFile*> layer_textures(std::deque<ModelPart>& parts) {
  std::vector<TextureFile*> files;
  for (ModelPart& part : parts) {
    for (const auto& [id, stack] : part.groups) {
      for (const uint32_t layer : stack.layers) {
        const auto group = part.groups.find(layer);
        const auto file =
            group == part.groups.end() ? part.textures.end() : part.textures.find(group->second.texture);
        if (file != part.textures.end()) files.push_back(&file->second);
      }
    }
  }
  return files;
}

MaterialPtr PackageTextures::textured(Material material, const TextureFile& file, uint32_t backing) {
  Opened& opened = open(file.path);
  Texture draft = file.sampler;
  draft.frames = {opened.handle};
  // Beyond a texture that does not tile, the layer below shows. With none below, the edge texels go on.
  for (Wrap* wrap : {&draft.wrap_u, &draft.wrap_v}) {
    if (*wrap == Wrap::border && backing == no_id) *wrap = Wrap::clamp;
  }
  draft.border_color = backing_color(backing);
  material.texture = std::make_shared<const Texture>(std::move(draft));
  if (backing != no_id && opened.backings.size() < max_backings) opened.backings.insert(backing);
  if (backing != no_id && !opened.backings.contains(backing)) backing = *opened.backings.begin();
  const auto make = [material = std::move(material), backing](RecipeImages& images) {
    Material made = images.material(material);
    if (!made.texture || backing == no_id || made.texture->frames[0]->is_opaque()) return made;
    auto backed = std::make_shared<Texture>(*made.texture);
    const Bitmap& layer = *made.texture->frames[0];
    const Vec4 under = working_color(backing_color(backing), ColorSpace::srgb);
    backed->frames = {images.bake({static_cast<int>(backing), &layer, nullptr, {}}, layer, [&](DVec2 place) {
      const Vec4 over = linear_texel(layer, place);
      return encoded_texel(glm::mix(under, Vec4(Vec3(over), 1), over.a));
    })};
    made.texture = std::move(backed);
    return made;
  };
  return material_from({make}, context_);
}

}  // namespace rastr::threemf
