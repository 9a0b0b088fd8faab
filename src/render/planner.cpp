#include "render/planner.h"

#include <algorithm>
#include <cmath>

#include "math/elementary.h"
#include "platform/parallel.h"
#include "render/effects/backdrop.h"
#include "render/effects/ground.h"
#include "render/effects/occlusion_culling.h"
#include "render/plan/flatten.h"
#include "render/plan/lights.h"
#include "render/visibility/portals.h"

namespace rastr {
namespace {

bool has_motion(const std::vector<Object>& objects) {
  return std::ranges::any_of(
      objects, [](const Object& object) { return object.motion || has_motion(object.children); });
}

bool share_viewpoint(const Camera& a, const Camera& b) {
  if (!a.eye || a.eye != b.eye) return a == b;
  return glm::distance(camera_basis(a).back, camera_basis(b).back) < 1e-9;
}

// Points spread evenly over the unit disc. The radius follows the van der Corput sequence, so that it is
// not correlated with the frame's time.
DVec2 lens_point(size_t index, size_t count) {
  double area = 0.5 / static_cast<double>(count);
  double digit = 0.5;
  for (size_t bits = index; bits != 0; bits /= 2, digit /= 2) area += bits % 2 != 0 ? digit : 0;
  const double degrees = static_cast<double>(index) * golden_angle_degrees;
  return count > 1 ? DVec2(cos_degrees(degrees), sin_degrees(degrees)) * std::sqrt(area) : DVec2(0);
}

// Adds a finished frame of an exposure to its own accumulation buffer (Haeberli and Akeley, 1990). Then it
// clears for the next, or shows the mean.
void end_frame(Plan& plan, size_t frame, size_t frames) {
  Shot add{.area = plan.image.area(), .accum = {{AccumOp::accum, 1}}, .accum_buffer = 1};
  if (frame + 1 == frames) add.accum.push_back({AccumOp::write_back, 1 / static_cast<float>(frames)});
  plan.shots.push_back(std::move(add));
  if (frame + 1 < frames)
    plan.shots.push_back({.area = plan.image.area(), .clear = {plan.image.background, 1.0F, uint8_t{0}}});
}

}  // namespace

Planner::Planner(const Scene& scene, const Kernels& kernels)
    : scene_(scene),
      kernels_(kernels),
      surfaces_(scene),
      depth_maps_(kernels, surfaces_),
      frame_count_(scene.exposure ? scene.exposure->frames : 1),
      shot_count_(frame_count_ * scene.passes.size()),
      lighting_(scene.image, shot_count_, depth_maps_, arena_) {
  flatten_frames();
  const size_t middle = frames_.size() / 2;
  for (size_t index = 0; index < scene.passes.size(); ++index) {
    const Pass& pass = scene.passes[index];
    const Items& items = frames_[middle][index];
    const SkyShadows* sky = pass.ground && pass.ground->shadow > 0
                                ? lighting_.sky_shadows(pass.at_instant(middle), items)
                                : nullptr;
    const Items ground = make_ground(pass, items, sky, depth_maps_, arena_);
    for (std::vector<Items>& frame : frames_)
      frame[index].insert(frame[index].end(), ground.begin(), ground.end());
    Items& held = sequence_subjects_.emplace_back(sequence_subject(pass, arena_));
    if (!held.empty()) held.insert(held.end(), ground.begin(), ground.end());
  }
  measure_titles();
  place_cameras();
}

void Planner::flatten_frames() {
  Flattener flattener(arena_);
  const bool moves = frame_count_ > 1 && std::ranges::any_of(scene_.passes, [](const Pass& pass) {
                       return !pass.instants.empty() || has_motion(pass.objects);
                     });
  const int frames = moves ? static_cast<int>(frame_count_) : 1;
  for (int frame = 0; frame < frames; ++frame)
    frames_.push_back(flattener.flatten(scene_, (frame + 0.5) / frames - 0.5, frame));
}

// Passes seen from the same place are fitted together, so that they line up and can share their depths.
void Planner::place_cameras() {
  const std::vector<Pass>& passes = scene_.passes;
  views_.assign(frames_.size(), std::vector<std::vector<View>>(passes.size()));
  std::vector<bool> placed(passes.size());
  for (size_t first = 0; first < passes.size(); ++first) {
    if (placed[first]) continue;
    std::vector<size_t> group;
    for (size_t pass = first; pass < passes.size(); ++pass) {
      if (pass != first && !share_viewpoint(passes[pass].camera, passes[first].camera)) continue;
      placed[pass] = true;
      group.push_back(pass);
    }
    place_group(group);
  }
}

// The near and far planes are fitted to this frame's items, even when the camera is fitted to a whole
// sequence.
void Planner::place_group(const std::vector<size_t>& group) {
  Subject drawn;
  Subject held;
  for (const size_t pass : group) {
    for (const std::vector<Items>& frame : frames_) drawn.add(frame[pass]);
    held.add(sequence_subjects_[pass]);
  }
  const Subject& framed = held.items().empty() ? drawn : held;
  const auto pass_at = [&](size_t i, size_t frame) -> const Pass& {
    return scene_.passes[group[i]].at_instant(frame);
  };
  const auto same_view = [](const Pass& a, const Pass& b) {
    return a.viewport == b.viewport && a.camera == b.camera;
  };
  std::map<std::array<int, 4>, LabelRoom> rooms;  // by viewport
  const auto key_of = [&](size_t pass) {
    const Rect area = scene_.passes[pass].viewport.value_or(Rect{0, 0, -1, -1});
    return std::array{area.x, area.y, area.width, area.height};
  };
  for (const size_t pass : group) rooms[key_of(pass)].passes.push_back(pass);
  for (auto& [viewport, room] : rooms) add_labels(room);
  ViewFitter fitter(framed, drawn);
  for (size_t frame = 0; frame < frames_.size(); ++frame) {
    for (size_t i = 0; i < group.size(); ++i) {
      const Pass& pass = pass_at(i, frame);
      const Rect viewport = pass.viewport.value_or(scene_.image.area());
      std::vector<View>& views = views_[frame][group[i]];
      if (frame > 0 && same_view(pass, pass_at(i, frame - 1))) {
        views = views_[frame - 1][group[i]];
      } else if (i > 0 && same_view(pass, pass_at(i - 1, frame))) {
        views = views_[frame][group[i - 1]];
      } else if (!viewport.empty()) {
        views = fitter.views(pass.camera, viewport, rooms.at(key_of(group[i])));
      }
    }
  }
}

double Planner::farthest_plane() const {
  double far = 0;
  for (const std::vector<View>& views : views_[views_.size() / 2]) {
    for (const View& view : views)
      far = std::max(far, std::isinf(view.far) ? 100 * view.target_distance : view.far);
  }
  return far > 0 ? far : 1;
}

View Planner::eye_view(const View& view, int eye) const {
  if (eye == 0) return view;
  const double convergence = scene_.stereo->convergence.value_or(view.target_distance);
  return shifted(view, DVec2(eye * scene_.stereo->separation.value_or(convergence / 30) / 2, 0), convergence);
}

View Planner::exposed_view(const View& view, int eye, size_t frame) const {
  View moved = eye_view(view, eye);
  if (scene_.exposure && scene_.exposure->aperture > 0) {
    moved = shifted(moved, lens_point(frame, frame_count_) * (scene_.exposure->aperture / 2),
                    scene_.exposure->focus.value_or(view.target_distance));
  }
  return moved;
}

// A sky that several passes inherit is drawn by the first in each viewport, and again after a clear.
bool Planner::shows_sky(size_t pass, size_t frame) const {
  const Pass& own = scene_.passes[pass];
  const Light* sky = sky_light_of(own.at_instant(frame));
  if (sky == nullptr || !sky->background_blur) return false;
  return own.clear.color || std::none_of(scene_.passes.data(), &own,
                                         [&](const Pass& other) { return other.viewport == own.viewport; });
}

Shot Planner::make_shot(const Pass& pass, const Items& items, const View& view, RenderStats& stats) {
  Shot shot{.view = view,
            .area = intersection(view.viewport, scene_.image.area()),
            .clear = pass.clear,
            .visibility = pass.visibility,
            .accum = pass.accum};
  const PortalView portals(scene_, view);
  std::vector<uint64_t*> culled_by(items.size());
  parallel_ranges(items.size(), item_grain, [&](size_t begin, size_t end) {
    for (size_t i = begin; i < end; ++i) {
      if (shot.area.empty() || is_outside_view(items[i], view)) {
        culled_by[i] = &stats.frustum_culled;
      } else if (pass.portal_culling && portals.hides(items[i])) {
        culled_by[i] = &stats.portal_culled;
      }
    }
  });
  std::vector<const Item*> seen;
  for (size_t i = 0; i < items.size(); ++i) {
    const size_t primitives = items[i].mesh->primitive_count();
    stats.submitted += primitives;
    if (culled_by[i] != nullptr) {
      *culled_by[i] += primitives;
    } else {
      seen.push_back(&items[i]);
    }
  }
  for (const Item& lines : outliner_.outline(seen, view)) seen.push_back(&lines);
  shot.draws = make_draws(seen, view, scene_.image, scene_.targets, surfaces_);
  // Glass can show what the rest hides.
  if (pass.occlusion_culling && !std::ranges::any_of(shot.draws, is_glass_draw))
    stats.occlusion_culled += cull_occluded(shot, scene_.image, kernels_);
  arrange_draws(shot);
  if (!shot.draws.empty()) shot.lighting = lighting_.light(pass, items, view);
  return shot;
}

Plan Planner::plan(int eye, RenderStats& stats) {
  Plan plan{scene_.image, scene_.targets, scene_.outputs};
  const size_t backdrop_texels =
      std::clamp<size_t>((size_t{1} << 22) / std::max<size_t>(shot_count_, 1), 1 << 12, 1 << 20);
  for (size_t frame = 0; frame < frame_count_; ++frame) {
    const size_t first_shot = plan.shots.size();
    for (size_t index = 0; index < scene_.passes.size(); ++index) {
      const Pass& pass = scene_.passes[index].at_instant(frame);
      for (const View& view : views_[frame % views_.size()][index]) {
        Shot shot =
            make_shot(pass, frames_[frame % frames_.size()][index], exposed_view(view, eye, frame), stats);
        if (shows_sky(index, frame))
          shot.background =
              make_background(*sky_light_of(pass), pass.camera, shot.view, scene_.image.color_space);
        if (std::ranges::any_of(shot.draws, is_glass_draw))
          shot.lighting.backdrop = arena_.add(make_backdrop(shot, std::span(plan.shots).subspan(first_shot),
                                                            scene_.image, backdrop_texels, depth_maps_));
        plan.shots.push_back(std::move(shot));
      }
    }
    if (scene_.exposure) end_frame(plan, frame, frame_count_);
  }
  return plan;
}

}  // namespace rastr
