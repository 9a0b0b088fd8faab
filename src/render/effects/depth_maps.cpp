#include "render/effects/depth_maps.h"

#include <algorithm>

#include "render/bands/rasterizer.h"

namespace rastr {

Items solid_items(const Items& items) {
  Items solid;
  std::copy_if(items.begin(), items.end(), std::back_inserter(solid), [](const Item& item) {
    return item.solid && !is_transparent(item) && !merges_by_state(*item.state) &&
           item.state->color_mask != ColorMask{} && item.state->polygon_mode == PolygonMode::fill &&
           item.mesh->primitive != Primitive::lines;
  });
  return solid;
}

Items shadow_casters(const Items& items) {
  Items casters = solid_items(items);
  std::erase_if(casters, [](const Item& item) { return !item.object->casts_shadow; });
  return casters;
}

// Only what decides the shape.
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

Raster<float> DepthMaps::draw(const Items& items, const View& view, Sides sides) {
  Plan plan;
  plan.depth_only = true;
  plan.image.width = view.viewport.width;
  plan.image.height = view.viewport.height;
  plan.image.antialias.samples = 1;
  Shot& shot = plan.shots.emplace_back();
  shot.view = view;
  shot.area = view.viewport;

  Items restated = items;
  std::vector<const Item*> seen;
  for (Item& item : restated) {
    item.state = depth_state(*item.state, sides);
    item.has_twin = nullptr;
    if (!is_outside_view(item, view)) seen.push_back(&item);
  }
  shot.draws = make_draws(seen, view, plan.image, {}, surfaces_);
  arrange_draws(shot);

  RenderStats ignored;
  Frame frame;
  Rasterizer(plan, kernels_, ignored).draw_rows(0, plan.image.height, frame);
  return std::move(frame.depth);
}

}  // namespace rastr
