#include "shape/materials.h"

#include <algorithm>
#include <cmath>

#include "math/color_text.h"
#include "platform/number_text.h"
#include "scene/pbr_layers.h"

namespace rastr::shape {
namespace {

bool texels_differ(Rgba8 a, Rgba8 b) {
  if (a == b || (a.a == 0 && b.a == 0)) return false;
  return std::max({std::abs(a.r - b.r), std::abs(a.g - b.g), std::abs(a.b - b.b), std::abs(a.a - b.a)}) >
         color_tolerance * 255;
}

ChangedTiles find_changed_tiles(const Bitmap& before, const Bitmap& after) {
  constexpr int64_t side = ChangedTiles::side;
  ChangedTiles changed;
  const int width = before.width();
  const int height = before.height();
  if (width != after.width() || height != after.height()) return {changed.tiles.set()};
  if (before.file() && after.file() && before.file()->file().view() == after.file()->file().view())
    return changed;
  const std::array readers{before.rows(), after.rows()};
  for (int y = 0; y < height; ++y) {
    const Rgba8* a = readers[0]->next_row();
    const Rgba8* b = readers[1]->next_row();
    const int64_t row = height - 1 - y;
    for (int x = 0; x < width; ++x) {
      if (!texels_differ(a[x], b[x])) continue;
      // A texel of a small image covers several tiles.
      for (int64_t v = row * side / height; v * height < (row + 1) * side; ++v) {
        for (int64_t u = x * side / width; u * width < (x + 1) * side; ++u) changed.tiles.set(v * side + u);
      }
    }
  }
  return changed;
}

const Bitmap* first_bitmap(const Texture& texture) {
  return texture.frames.empty() ? nullptr : texture.frames[0].get();
}

template <class Value>
const Value* find_named(const std::vector<std::pair<std::string, Value>>& list, const std::string& name) {
  const auto found = std::ranges::find(list, name, &std::pair<std::string, Value>::first);
  return found == list.end() ? nullptr : &found->second;
}

}  // namespace

bool ChangedTiles::any_under(DVec2 low, DVec2 high) const {
  const DVec2 whole = glm::floor(low);
  const glm::ivec2 first(glm::clamp((low - whole) * double{side}, 0.0, side - 1.0));
  const glm::ivec2 last(glm::clamp((high - whole) * double{side}, 0.0, 2.0 * side));
  for (int v = first.y; v <= last.y; ++v) {
    for (int u = first.x; u <= last.x; ++u) {
      if (tiles[v % side * side + u % side]) return true;
    }
  }
  return false;
}

std::vector<std::pair<std::string, const Texture*>> maps_of(const Material& material) {
  std::vector<std::pair<std::string, const Texture*>> maps;
  const auto add = [&](const std::string& name, const TexturePtr& map) {
    if (map) maps.emplace_back(name, map.get());
  };
  for (const auto& [name, member] : material_maps) add(name, material.*member);
  if (!material.layers) return maps;
  for (const auto& [name, member] : layer_values)
    add(name + std::string(" map"), (*material.layers.*member).map);
  for (const auto& [name, member] : layer_colors)
    add(name + std::string(" map"), (*material.layers.*member).map);
  return maps;
}

std::vector<std::pair<std::string, std::string>> factors_of(const Material& material) {
  std::vector<std::pair<std::string, std::string>> factors;
  const auto add = [&](const char* name, float value) {
    factors.emplace_back(name, significant_text(value, 3));
  };
  if (material.shading == Shading::pbr) {
    add("roughness", material.roughness);
    add("metalness", material.metalness);
  } else {
    factors.emplace_back("specular colour", hex_text(material.specular));
    add("shininess", material.shininess);
  }
  factors.emplace_back("emissive colour", hex_text(material.emissive));
  add("emissive strength", material.emissive_strength);
  factors.emplace_back("alpha mode",
                       std::array{"opaque", "mask", "blend"}[static_cast<size_t>(material.alpha_mode)]);
  if (material.alpha_mode == AlphaMode::mask) add("alpha cutoff", material.alpha_cutoff);
  if (material.normal_map) add("normal scale", material.normal_scale);
  if (material.bump_map) add("bump scale", material.bump_scale);
  if (material.occlusion_map) add("occlusion strength", material.occlusion_strength);
  factors.emplace_back("sides", material.single_sided ? "1" : "2");
  if (material.shading != Shading::pbr) return factors;
  const PbrLayers layers = material.layers ? *material.layers : PbrLayers();
  for (const auto& [name, member] : layer_values) add(name, (layers.*member).value);
  for (const auto& [name, member] : layer_colors)
    factors.emplace_back(name, hex_text((layers.*member).color));
  add("index of refraction", layers.ior);
  factors.emplace_back("attenuation colour", hex_text(layers.attenuation_color));
  add("attenuation distance", layers.attenuation_distance);
  add("dispersion", layers.dispersion);
  add("iridescence index of refraction", layers.iridescence_ior);
  add("iridescence least thickness", layers.iridescence_least_thickness);
  add("anisotropy rotation", layers.anisotropy_degrees);
  return factors;
}

const MaterialChange& MaterialComparer::compare(const Material* before, const Material* after) {
  const std::lock_guard lock(mutex_);
  const auto [place, is_new] = materials_.try_emplace({before, after});
  if (is_new) {
    const Material none;
    // Another format has other factors, which can't be compared.
    const bool compares_factors = before != nullptr && after != nullptr && before->shading == after->shading;
    place->second =
        find_change(before != nullptr ? *before : none, after != nullptr ? *after : none, compares_factors);
  }
  return place->second;
}

const ChangedTiles& MaterialComparer::compare_bitmaps(const Bitmap* before, const Bitmap* after) {
  const auto [place, is_new] = bitmaps_.try_emplace({before, after});
  if (is_new && before != after && before != nullptr && after != nullptr)
    place->second = find_changed_tiles(*before, *after);
  return place->second;
}

MaterialChange MaterialComparer::find_change(const Material& before, const Material& after,
                                             bool compares_factors) {
  MaterialChange change;
  const auto old_maps = maps_of(before);
  const auto new_maps = maps_of(after);
  for (const auto& [name, map] : old_maps) {
    const Texture* const* successor = find_named(new_maps, name);
    if (successor == nullptr) {
      change.phrases.push_back("the " + name + " was removed");
      continue;
    }
    change.common_maps.push_back({map, *successor});
    if (map->wrap_u != (*successor)->wrap_u || map->wrap_v != (*successor)->wrap_v)
      change.phrases.push_back("the " + name + " has another wrap mode");
    const ChangedTiles& changed = compare_bitmaps(first_bitmap(*map), first_bitmap(**successor));
    if (changed.tiles.none()) continue;
    if (name == "texture") {
      change.texture = changed;
    } else {
      change.phrases.push_back("the " + name + " changed");
    }
  }
  for (const auto& [name, map] : new_maps) {
    if (find_named(old_maps, name) == nullptr) change.phrases.push_back("the " + name + " was added");
  }
  if ((before.shading == Shading::unlit) != (after.shading == Shading::unlit))
    change.phrases.emplace_back(after.shading == Shading::unlit ? "it is now unlit"
                                                                : "it is no longer unlit");
  if (!compares_factors) return change;
  const auto new_factors = factors_of(after);
  for (const auto& [name, value] : factors_of(before)) {
    const std::string* successor = find_named(new_factors, name);
    if (successor != nullptr && *successor != value)
      change.phrases.push_back(std::string(name).append(" ").append(value).append(" to ").append(*successor));
  }
  return change;
}

}  // namespace rastr::shape
