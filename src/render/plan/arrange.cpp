#include <algorithm>
#include <cmath>
#include <limits>

#include "platform/error.h"
#include "render/plan/draws.h"

namespace rastr {
namespace {

// The transparent draws of one object.
struct ObjectDraws {
  size_t begin, end;
  Bounds bounds;
  double distance;
};

// Each sample sorts its own fragments, so this order only settles ties. It also leaves little for them to
// sort.
std::vector<Draw> objects_far_to_near(const std::vector<Draw>& draws, const View& view) {
  std::vector<ObjectDraws> objects;
  for (size_t i = 0; i < draws.size(); ++i) {
    if (i == 0 || draws[i].item->object != draws[i - 1].item->object) objects.push_back({i, i, {}, 0});
    objects.back().end = i + 1;
    objects.back().bounds.add(draws[i].item->world_bounds());
  }
  for (ObjectDraws& object : objects) {
    const double distance = -transform_point(view.view_from_world, object.bounds.center()).z;
    object.distance = std::isnan(distance) ? 0 : distance;
  }
  std::ranges::stable_sort(objects, std::greater<>(), &ObjectDraws::distance);
  std::vector<Draw> sorted;
  sorted.reserve(draws.size());
  for (const ObjectDraws& object : objects)
    sorted.insert(sorted.end(), &draws[object.begin], draws.data() + object.end);
  return sorted;
}

// The least and greatest z in view space, or all of them when stored depths need not follow it.
DVec2 z_range(const Draw& draw, const View& view) {
  constexpr double endless = std::numeric_limits<double>::infinity();
  const DepthState& depth = draw.state->depth;
  const Bounds box = draw.mesh->bounds.transformed(view.view_from_world * draw.item->world_from_mesh);
  const bool known =
      draw.mesh->w.empty() && depth.range == DVec2(0, 1) && depth.offset == Vec2(0) && box.min.z <= box.max.z;
  return known ? DVec2(box.min.z, box.max.z) : DVec2(-endless, endless);
}

// A flat pane with every other transparent surface wholly before or behind it is already in order, and can
// take the cheaper forward path.
std::vector<Run::Kind> transparent_paths(const std::vector<Draw>& draws, const View& view) {
  constexpr double endless = std::numeric_limits<double>::infinity();
  std::vector<DVec2> ranges;
  ranges.reserve(draws.size());
  for (const Draw& draw : draws) ranges.push_back(z_range(draw, view));
  std::vector<double> farthest_from(draws.size() + 1, endless);
  for (size_t i = draws.size(); i-- > 0;) farthest_from[i] = std::min(farthest_from[i + 1], ranges[i].x);

  std::vector<Run::Kind> kinds;
  double nearest_before = -endless;
  for (size_t i = 0; i < draws.size(); ++i) {
    const Draw& draw = draws[i];
    const DVec3 size = draw.mesh->bounds.size();
    const bool flat =
        draw.mesh->primitive == Primitive::triangles && draw.mesh->w.empty() && size.x * size.y * size.z == 0;
    const bool apart = nearest_before <= ranges[i].x && ranges[i].y <= farthest_from[i + 1];
    // The layered path updates the stencil before it shades. A fragment that shading then discards must leave
    // the stencil unchanged, so such a draw goes forward.
    const bool needs_late_tests = draw.discards && draw.state->stencil;
    kinds.push_back((flat && apart) || needs_late_tests ? Run::Kind::forward : Run::Kind::layered);
    nearest_before = std::max(nearest_before, ranges[i].y);
  }
  return kinds;
}

}  // namespace

void arrange_draws(Shot& shot) {
  const auto is_late = [](const Draw& draw) { return is_transparent(*draw.item); };
  std::vector<Draw> transparent;
  std::copy_if(shot.draws.begin(), shot.draws.end(), std::back_inserter(transparent), is_late);
  std::erase_if(shot.draws, is_late);
  const size_t first_late = shot.draws.size();
  transparent = objects_far_to_near(transparent, shot.view);
  const std::vector<Run::Kind> late_paths = transparent_paths(transparent, shot.view);
  shot.draws.insert(shot.draws.end(), transparent.begin(), transparent.end());

  uint64_t next_id = 2;
  for (size_t i = 0; i < shot.draws.size(); ++i) {
    Draw& draw = shot.draws[i];
    draw.first_id = static_cast<uint32_t>(next_id);
    next_id += draw.id_count();
    if (next_id > INT32_MAX)
      throw Error("a pass has over a billion primitives in view; split it into several");

    const Run::Kind kind = i >= first_late ? late_paths[i - first_late]
                           : draw.deferred ? Run::Kind::deferred
                                           : Run::Kind::forward;
    if (shot.runs.empty() || shot.runs.back().kind != kind) shot.runs.push_back({kind, i, i});
    shot.runs.back().end = i + 1;
  }
}

}  // namespace rastr
