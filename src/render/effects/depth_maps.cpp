#include "render/effects/depth_maps.h"

#include <algorithm>

#include "render/bands/rasterizer.h"

namespace rastr {

Items solid_items(const Items& items, Blockers blockers) {
  const float min_opacity = blockers == Blockers::opaque ? 0.98F : 0.5F;
  Items solid;
  for (Item item : items) {
    const Material& material = *item.material;
    if (!item.solid || merges_by_state(*item.state) || item.state->color_mask == ColorMask{} ||
        item.state->polygon_mode != PolygonMode::fill || item.mesh->primitive == Primitive::lines)
      continue;
    if (is_transparent(item)) {
      // Exporters mark whole models as blended.
      const bool is_from_file = item.piece != nullptr && item.piece->material.get() == &material;
      if (material.color.a < min_opacity || (blockers == Blockers::opaque && !is_from_file)) continue;
      item.cut_out = min_opacity;
    }
    if (is_transmissive(material)) {
      const MappedValue& transmission = material.layers->transmission;
      if (!transmission.map && !material.metalness_map &&
          transmission.value * (1 - material.metalness) > 0.5F)
        continue;
      item.cut_out = min_opacity;
    }
    solid.push_back(item);
  }
  return solid;
}

Items shadow_casters(const Items& items, Blockers blockers) {
  Items casters = solid_items(items, blockers);
  std::erase_if(casters, [](const Item& item) { return !item.object->casts_shadow; });
  return casters;
}

Plan offscreen_plan(int width, int height, Product product) {
  Plan plan{.image = {}, .product = product};
  plan.image.width = width;
  plan.image.height = height;
  plan.image.antialias.samples = 1;
  return plan;
}

Frame draw_offscreen(const Plan& plan, const Kernels& kernels) {
  RenderStats ignored;
  Frame frame;
  Rasterizer(plan, kernels, ignored).draw_rows(0, plan.image.height, frame);
  return frame;
}

View reduced_view(const View& view, int longest_side) {
  const Rect from = view.viewport;
  const double scale = std::min(1.0, static_cast<double>(longest_side) / std::max(from.width, from.height));
  return resampled(view, from, std::max(1, static_cast<int>(from.width * scale)),
                   std::max(1, static_cast<int>(from.height * scale)));
}

// Keeps only the state that decides which samples are covered.
const State* DepthMaps::depth_state(const State& state, Sides sides) {
  const auto [found, is_new] = states_.try_emplace({&state, sides});
  if (is_new) {
    found->second.cull_is_given = sides == Sides::both || state.cull_is_given;
    found->second.front_face = state.front_face;
    found->second.clip_planes = state.clip_planes;
    found->second.alpha_test = state.alpha_test;
    found->second.point_size = state.point_size;
    found->second.point_units = state.point_units;
  }
  return &found->second;
}

Frame DepthMaps::draw(Items items, const View& view, Sides sides, Product product) {
  Plan plan = offscreen_plan(view.viewport.width, view.viewport.height, product);
  Shot& shot = plan.shots.emplace_back(Shot{.view = view, .area = view.viewport});
  std::vector<const Item*> seen;
  for (Item& item : items) {
    item.has_twin = nullptr;
    if (!is_outside_view(item, view)) seen.push_back(&item);
  }
  {
    const std::lock_guard lock(mutex_);
    for (Item& item : items) item.state = depth_state(*item.state, sides);
    shot.draws = make_draws(seen, view, plan.image, {}, surfaces_);
  }
  arrange_draws(shot);
  return draw_offscreen(plan, kernels_);
}

}  // namespace rastr
