#include "render/effects/lighting_maker.h"

#include <algorithm>
#include <cmath>

#include "render/effects/shadow_map.h"
#include "render/effects/ssao.h"
#include "render/plan/albedo_tables.h"

namespace rastr {

LightingMaker::LightingMaker(const ImageSettings& image, size_t shots, DepthMaps& depth_maps, Arena& arena)
    : image_(image),
      largest_visibility_map_(std::clamp(
          static_cast<int>(2048 / std::sqrt(static_cast<double>(std::max<size_t>(shots, 1)))), 64, 1024)),
      depth_maps_(depth_maps),
      arena_(arena) {}

const SkyShadows* LightingMaker::sky_shadows(const Pass& pass, const Items& items) {
  const Light* sky = sky_light_of(pass);
  if (sky == nullptr || !sky->shadow) return nullptr;
  if (sky_items_ != &items) {
    const int size = std::min(largest_visibility_map_, std::max(image_.width, image_.height));
    sky_shadows_.emplace(*sky, world_from_sky(*sky, pass.camera), items, size, pass.ground.has_value(),
                         depth_maps_);
    sky_items_ = &items;
  }
  return &*sky_shadows_;
}

Lighting LightingMaker::light(const Pass& pass, const Items& items, const View& view) {
  std::vector<ShadowedLight> lights = lights_with_suns(pass);
  for (size_t i = 0; i < lights.size(); ++i) {
    ShadowedLight& source = lights[i];
    if (!source.light.shadow || source.light.sky) continue;
    std::span<const ShadowMap>& maps =
        source.light.space == LightSpace::world ? world_shadows_[{&items, i}] : source.maps;
    if (maps.empty()) {
      // A sun is blocked by what blocks the rest of its sky.
      const bool is_sun = source.sun_radius > 0;
      Items casters = shadow_casters(items, is_sun ? Blockers::mostly_opaque : Blockers::opaque);
      maps = *arena_.add(make_shadow_maps(in_world_space(source.light, view), std::move(casters),
                                          is_sun ? Sides::as_seen : Sides::both, depth_maps_));
    }
    source.maps = maps;
  }
  Lighting lighting = make_lighting(lights, pass.camera, view, image_.color_space);
  if (pass.ambient_occlusion)
    lighting.ssao = arena_.add(make_ssao_map(*pass.ambient_occlusion, items, view, depth_maps_));
  if (const SkyShadows* shadows = sky_shadows(pass, items))
    lighting.sky_visibility = arena_.add(shadows->visibility_map(items, view, largest_visibility_map_));
  if (lighting.sky.sky != nullptr ||
      std::ranges::any_of(items, [](const Item& item) { return item.material->layers != nullptr; }))
    lighting.ggx_albedo = &ggx_albedo_table();
  return lighting;
}

}  // namespace rastr
