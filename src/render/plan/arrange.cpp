#include <algorithm>
#include <cmath>

#include "platform/error.h"
#include "render/plan/draws.h"

namespace rastr {
namespace {

// The transparent draws of one object.
struct Layer {
  size_t begin, end;
  Bounds bounds;
  double distance;
};

std::vector<Layer> layers_of(const std::vector<Draw>& draws, const View& view) {
  std::vector<Layer> layers;
  for (size_t i = 0; i < draws.size(); ++i) {
    if (i == 0 || draws[i].item->object != draws[i - 1].item->object) layers.push_back({i, i, {}, 0});
    layers.back().end = i + 1;
    layers.back().bounds.add(draws[i].item->world_bounds());
  }
  for (Layer& layer : layers) {
    const double distance = -transform_point(view.view_from_world, layer.bounds.center()).z;
    layer.distance = std::isnan(distance) ? 0 : distance;
  }
  std::stable_sort(layers.begin(), layers.end(),
                   [](const Layer& a, const Layer& b) { return a.distance > b.distance; });
  return layers;
}

bool encloses(const Bounds& outer, const Bounds& inner) {
  return glm::all(glm::lessThan(outer.min, inner.min)) && glm::all(glm::lessThan(inner.max, outer.max));
}

// An object inside another is neither before nor behind it, so the two are sorted as one.
void append_far_to_near(const std::vector<Draw>& transparent, Shot& shot) {
  uint32_t group = 0;
  Bounds group_bounds;
  for (const Layer& layer : layers_of(transparent, shot.view)) {
    if (!encloses(group_bounds, layer.bounds)) {
      if (!encloses(layer.bounds, group_bounds)) ++group;
      group_bounds = layer.bounds;
    }
    for (size_t i = layer.begin; i < layer.end; ++i) {
      shot.draws.push_back(transparent[i]);
      shot.draws.back().sort_group = group;
    }
  }
}

}  // namespace

void arrange_draws(Shot& shot) {
  const auto is_late = [](const Draw& draw) { return is_transparent(*draw.item); };
  std::vector<Draw> transparent;
  std::copy_if(shot.draws.begin(), shot.draws.end(), std::back_inserter(transparent), is_late);
  std::erase_if(shot.draws, is_late);
  append_far_to_near(transparent, shot);

  uint64_t next_id = 2;
  for (size_t i = 0; i < shot.draws.size(); ++i) {
    Draw& draw = shot.draws[i];
    draw.first_id = static_cast<uint32_t>(next_id);
    next_id += draw.id_count();
    if (next_id > INT32_MAX)
      throw Error("a pass has over a billion primitives in view; split it into several");

    const Run::Kind kind = is_late(draw)   ? Run::Kind::transparent
                           : draw.deferred ? Run::Kind::deferred
                                           : Run::Kind::forward;
    if (shot.runs.empty() || shot.runs.back().kind != kind) shot.runs.push_back({kind, i, i});
    shot.runs.back().end = i + 1;
  }
}

}  // namespace rastr
