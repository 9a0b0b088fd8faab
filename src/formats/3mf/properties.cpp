#include "formats/3mf/properties.h"

#include <algorithm>

#include "formats/files/references.h"
#include "formats/model/baking.h"
#include "platform/error.h"

namespace rastr::threemf {
namespace {

// Each costs a copy of the texture. Further backing colours borrow one of these.
constexpr size_t most_backings = 8;

// The entry of a group that is not made of layers. A colour keeps its alpha.
std::optional<Paint> layer_paint(const ModelPart& part, uint32_t id, uint32_t index) {
  const auto found = part.groups.find(id);
  if (found == part.groups.end()) return std::nullopt;
  const PropertyGroup& group = found->second;
  Paint paint{{.colored = true}};
  if (group.kind == PropertyGroup::Kind::coordinates) {
    if (index >= group.uvs.size() || !part.textures.contains(group.texture)) return std::nullopt;
    paint.finish.texture = group.texture;
    paint.uv = group.uvs[index];
    return paint;
  }
  if (index >= group.colors.size()) return std::nullopt;
  paint.color = group.colors[index];
  paint.finish.translucent = group.kind == PropertyGroup::Kind::materials && paint.color.a < 1;
  return paint;
}

// A material has one texture, so the lowest is kept. Colours above it can only tint it.
void add_layer(Paint& below, const Paint& layer, bool multiplies) {
  const bool textured = below.finish.texture != no_id;
  if (layer.finish.texture == no_id) {
    const Vec4 under = working_color(below.color, ColorSpace::srgb);
    const Vec4 over = working_color(layer.color, ColorSpace::srgb);
    below.color = srgb_from_linear(multiplies ? under * Vec4(Vec3(over), 1)
                                              : glm::mix(under, Vec4(Vec3(over), 1), over.a));
  } else if (!textured) {
    below.finish.texture = layer.finish.texture;
    below.uv = layer.uv;
    if (multiplies) return;
    below.finish.backing =
        data_byte(below.color.r) << 16 | data_byte(below.color.g) << 8 | data_byte(below.color.b);
    below.color = Color(1);
    below.finish.translucent = false;
  }
}

// Alpha is for mixing layers. Only a material can make the surface see-through.
std::optional<Paint> bottom_paint(const ModelPart& part, uint32_t id, uint32_t index) {
  std::optional<Paint> paint = layer_paint(part, id, index);
  if (paint && !paint->finish.translucent) paint->color.a = 1;
  return paint;
}

}  // namespace

std::optional<Paint> paint_of(const ModelPart& part, uint32_t group, uint32_t index) {
  if (group == no_id) return Paint{};
  const auto found = part.groups.find(group);
  if (found == part.groups.end() || found->second.layers.empty()) return bottom_paint(part, group, index);

  const PropertyGroup& stack = found->second;
  if (index >= stack.picks.size()) return std::nullopt;
  const auto pick = [&](size_t layer) {
    return layer < stack.picks[index].size() ? stack.picks[index][layer] : 0;
  };
  std::optional<Paint> paint = bottom_paint(part, stack.layers[0], pick(0));
  for (size_t layer = 1; paint && layer < stack.layers.size(); ++layer) {
    const std::optional<Paint> above = layer_paint(part, stack.layers[layer], pick(layer));
    if (!above) return std::nullopt;
    add_layer(*paint, *above, stack.multiplies[layer]);
  }
  return paint;
}

MaterialMaker::Decoded& MaterialMaker::decode(const std::string& name) {
  const Entry* entry = archive_.find(name);
  const auto [found, is_new] = decoded_.try_emplace(entry);
  Decoded& decoded = found->second;
  if (!is_new) return decoded;
  if (entry != nullptr) archive_.admit(*entry);
  const auto load = [&] {
    try {
      if (entry == nullptr) throw Error("the archive has no such texture");
      return decode_bitmap(EntryReader(archive_, *entry).read_all(), path_, context_);
    } catch (const Error& error) {
      throw Error({.file = path_, .key = name}, error.cause());
    }
  };
  decoded.bitmap = bitmap_or_warning(load, context_);
  if (decoded.bitmap) {
    const Buffer<Rgba8>& pixels = decoded.bitmap->slices()[0].pixels;
    decoded.opaque = std::all_of(pixels.begin(), pixels.end(), [](Rgba8 pixel) { return pixel.a == 255; });
  }
  return decoded;
}

TexturePtr MaterialMaker::texture(const TextureFile& file, uint32_t backing) {
  Decoded& decoded = decode(file.path);
  if (!decoded.bitmap) return nullptr;
  Texture made = file.sampler;
  made.frames = {decoded.bitmap};
  made.border_color = Color(backing >> 16 & 0xff, backing >> 8 & 0xff, backing & 0xff, 255) / 255.0F;
  if (backing != no_id && !decoded.opaque) {
    const Vec4 under = working_color(made.border_color, ColorSpace::srgb);
    const auto backed = [&](DVec2 place) {
      const Vec4 over = linear_texel(*decoded.bitmap, place);
      return encoded_texel(glm::mix(under, Vec4(Vec3(over), 1), over.a));
    };
    if (!decoded.backed.contains(backing) && decoded.backed.size() < most_backings) {
      decoded.backed[backing] = bake_bitmap(*decoded.bitmap, context_, backed);
    }
    made.frames = {decoded.backed.contains(backing) ? decoded.backed[backing]
                                                    : decoded.backed.begin()->second};
  }
  return std::make_shared<const Texture>(std::move(made));
}

MaterialPtr MaterialMaker::material(const ModelPart& part, const Finish& finish,
                                    std::optional<Color> uniform_color) {
  if (!finish.colored || (!uniform_color && !finish.translucent && finish.texture == no_id)) return nullptr;
  Material made;
  made.shading = Shading::pbr;
  made.color = uniform_color.value_or(Color(1));
  if (finish.translucent) made.alpha_mode = AlphaMode::blend;
  if (finish.texture != no_id) made.texture = texture(part.textures.at(finish.texture), finish.backing);
  return std::make_shared<const Material>(std::move(made));
}

}  // namespace rastr::threemf
