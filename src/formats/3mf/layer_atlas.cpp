#include "formats/3mf/layer_atlas.h"

#include <algorithm>
#include <cmath>

#include "formats/3mf/properties.h"
#include "formats/model/baking.h"
#include "platform/parallel.h"

namespace rastr::threemf {
namespace {

// A triangle fills the upper left half of its cell, but for this many texels around it for the filter.
constexpr float cell_margin = 1.5F;

struct TriangleLayer {
  std::array<Appearance, 3> corners;
  const TextureFile* texture = nullptr;
};

// Empty for a triangle that has no layers, or names a property or a texture that is missing.
std::vector<TriangleLayer> layers_of(const ModelPart& part, const TriangleProperties& triangle) {
  const auto stack = part.groups.find(triangle.group);
  if (stack == part.groups.end()) return {};
  std::vector<TriangleLayer> layers(stack->second.layers.size());
  for (size_t i = 0; i < layers.size(); ++i) {
    for (size_t k = 0; k < 3; ++k) {
      const std::optional<Appearance> corner = layer_appearance(part, stack->second, triangle.indices[k], i);
      if (!corner) return {};
      layers[i].corners[k] = *corner;
    }
    if (layers[i].corners[0].key.texture == no_id) continue;
    layers[i].texture = &part.textures.at(layers[i].corners[0].key.texture);
    if (!layers[i].texture->bitmap) return {};
  }
  return layers;
}

int wrapped_texel(double index, int size, Wrap wrap) {
  if (wrap == Wrap::repeat || wrap == Wrap::mirror) {
    const double period = wrap == Wrap::mirror ? 2.0 * size : size;
    index -= std::floor(index / period) * period;
    if (index >= size) index = period - 1 - index;
  }
  return index > 0 ? static_cast<int>(std::min<double>(index, size - 1)) : 0;
}

// Filtered in sRGB, as the specification asks. Beyond a texture that does not tile, alpha is 0.
Color sample_layer_texture(const TextureFile& file, Vec2 uv) {
  const Image& image = file.bitmap->slices()[0];
  const Texture& sampler = file.sampler;
  DVec2 place(double{uv.x} * image.width - 0.5, (1.0 - uv.y) * image.height - 0.5);
  if (sampler.filter == Filter::nearest_mipmap) place = glm::floor(place + 0.5);
  const DVec2 low = glm::floor(place);
  const auto texel = [&](int dx, int dy) {
    const Rgba8 value = image.at(wrapped_texel(low.x + dx, image.width, sampler.wrap_u),
                                 wrapped_texel(low.y + dy, image.height, sampler.wrap_v));
    return Color(value.r, value.g, value.b, value.a) / 255.0F;
  };
  const Vec2 share(place - low);
  Color color = glm::mix(glm::mix(texel(0, 0), texel(1, 0), share.x),
                         glm::mix(texel(0, 1), texel(1, 1), share.x), share.y);
  const auto is_outside = [](float value, Wrap wrap) {
    return wrap == Wrap::border && (value < 0 || value > 1);
  };
  if (is_outside(uv.x, sampler.wrap_u) || is_outside(uv.y, sampler.wrap_v)) color.a = 0;
  return color;
}

Vec4 linear_layer_color(const TriangleLayer& layer, Vec3 barycentrics) {
  const auto& [a, b, c] = layer.corners;
  const Color color =
      layer.texture != nullptr
          ? sample_layer_texture(*layer.texture,
                                 a.uv * barycentrics.x + b.uv * barycentrics.y + c.uv * barycentrics.z)
          : a.color * barycentrics.x + b.color * barycentrics.y + c.color * barycentrics.z;
  const auto decode = [](float value) { return linear_from_srgb_bytes()[data_byte(value)]; };
  return {decode(color.r), decode(color.g), decode(color.b), color.a > 0 ? std::min(color.a, 1.0F) : 0};
}

}  // namespace

bool needs_atlas(const ModelPart& part, const TriangleProperties& triangle) {
  const std::vector<TriangleLayer> layers = layers_of(part, triangle);
  const auto is_texture = [](const TriangleLayer& layer) { return layer.texture != nullptr; };
  const auto textures = std::ranges::count_if(layers, is_texture);
  if (textures != 1) return textures > 1;

  const PropertyGroup& stack = part.groups.at(triangle.group);
  const size_t textured = std::ranges::find_if(layers, is_texture) - layers.begin();
  const bool on_material = starts_with_material(part, stack);
  for (size_t i = 1; i < layers.size(); ++i) {
    if (i == textured) continue;
    const auto& corners = layers[i].corners;
    const bool covers =
        std::ranges::any_of(corners, [](const Appearance& corner) { return corner.color.a > 0; });
    const bool opaque =
        std::ranges::all_of(corners, [](const Appearance& corner) { return corner.color.a == 1; });
    if ((i > textured && !stack.multiplies[i] && covers) || (on_material && !opaque)) return true;
  }
  // What shows through a texture must be one colour, with nothing above the two.
  const TextureFile& texture = *layers[textured].texture;
  if (textured == 0 || (texture.bitmap->is_opaque() && texture.sampler.wrap_u != Wrap::border &&
                        texture.sampler.wrap_v != Wrap::border))
    return false;
  if (stack.multiplies[textured]) return on_material && textured > 1;
  const auto varies = [](const TriangleLayer& layer) {
    return layer.corners[0].color != layer.corners[1].color ||
           layer.corners[0].color != layer.corners[2].color;
  };
  return textured + 1 < layers.size() || std::ranges::any_of(layers, varies);
}

LayerAtlas::LayerAtlas(const ModelPart& part, std::vector<TriangleProperties> triangles)
    : part_(&part), triangles_(std::move(triangles)) {
  constexpr size_t usual_side = 2048;
  constexpr size_t min_cell_side = 6;
  while (columns_ * columns_ < triangles_.size()) ++columns_;
  rows_ = (triangles_.size() + columns_ - 1) / columns_;
  // Twice the detail that the textures have, and enough for a smooth gradient.
  float longest_edge = 32;
  for (const TriangleProperties& triangle : triangles_) {
    for (const TriangleLayer& layer : layers_of(part, triangle)) {
      for (size_t k = 0; layer.texture != nullptr && k < 3; ++k) {
        const Image& image = layer.texture->bitmap->slices()[0];
        const Vec2 edge =
            (layer.corners[k].uv - layer.corners[(k + 1) % 3].uv) * Vec2(image.width, image.height);
        longest_edge = std::max(longest_edge, glm::length(edge));
      }
    }
  }
  cell_side_ = std::max(min_cell_side, std::min(static_cast<size_t>(std::min(2 * longest_edge, 512.0F)),
                                                usual_side / columns_));
}

Vec2 LayerAtlas::uv(size_t triangle, size_t corner) const {
  const auto side = static_cast<float>(cell_side_);
  const size_t row = triangle / columns_;
  Vec2 texel = Vec2(triangle % columns_, row) * side + cell_margin;
  if (corner > 0) texel[static_cast<int>(corner) - 1] += side - 2 * cell_margin;
  const Vec2 place = texel / (Vec2(columns_, rows_) * side);
  return {place.x, 1 - place.y};
}

void LayerAtlas::bake_cell(size_t triangle, Image& image) const {
  const std::vector<TriangleLayer> layers = layers_of(*part_, triangles_[triangle]);
  const PropertyGroup& stack = part_->groups.at(triangles_[triangle].group);
  const bool on_material = starts_with_material(*part_, stack);
  const auto side = static_cast<int>(cell_side_);
  const auto left = static_cast<int>(triangle % columns_ * cell_side_);
  const auto top = static_cast<int>(triangle / columns_ * cell_side_);
  std::vector<Vec4> colors(layers.size());
  for (int y = 0; y < side; ++y) {
    // The filter reaches no further past the diagonal than this.
    for (int x = 0; x < std::min(side, side + 3 - y); ++x) {
      Vec2 place =
          glm::max((Vec2(x, y) + 0.5F - cell_margin) / (static_cast<float>(side) - 2 * cell_margin), 0.0F);
      place /= std::max(1.0F, place.x + place.y);
      for (size_t i = 0; i < layers.size(); ++i)
        colors[i] = linear_layer_color(layers[i], {1 - place.x - place.y, place.x, place.y});
      image.at(left + x, top + y) = encoded_texel(Vec4(Vec3(blend_layers(colors, stack, on_material)), 1));
    }
  }
}

BitmapPtr LayerAtlas::bake() const {
  Image image(static_cast<int>(columns_ * cell_side_), static_cast<int>(rows_ * cell_side_), {0, 0, 0, 255});
  parallel_for(triangles_.size(), [&](size_t triangle, int /*worker*/) { bake_cell(triangle, image); });
  return std::make_shared<const Bitmap>(std::move(image));
}

uint64_t atlas_pixels(const ModelPart& part, const ObjectSource& object) {
  std::vector<TriangleProperties> triangles = object.properties;
  if (triangles.empty()) triangles.assign(object.corners.size() / 3, object.own_properties);
  std::erase_if(triangles, [&](const TriangleProperties& triangle) { return !needs_atlas(part, triangle); });
  return LayerAtlas(part, std::move(triangles)).pixel_count();
}

}  // namespace rastr::threemf
