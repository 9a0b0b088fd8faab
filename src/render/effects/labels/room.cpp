// Labels are measured in pixels, and where they lie depends on the fit. So the subject is fitted into a
// smaller part of the viewport, step by step, until no label reaches out of the whole.

#include "render/effects/labels/room.h"

#include <algorithm>

#include "math/elementary.h"
#include "render/camera/make_view.h"
#include "render/camera/monge.h"

namespace rastr {
namespace {

constexpr int max_fitting_steps = 12;
constexpr double edge_padding = 3;  // pixels
constexpr double max_room = 0.7;    // the share of the viewport's width or height that labels may take
constexpr double max_step = 0.15;   // likewise, for one side in one step
constexpr int turntable_samples = 36;

bool fits_itself(const Camera& camera) {
  return camera.projection.type == ProjectionType::perspective ? !camera.eye
                                                               : fits_its_window(camera.projection);
}

// What titles take of the viewport.
Insets title_insets(std::span<const Title> titles, const Rect& viewport) {
  const DVec2 low(viewport.x, viewport.y);
  const DVec2 high(viewport.x_end(), viewport.y_end());
  Insets insets;
  for (const Title& title : titles) {
    if (title.high.x <= low.x || title.low.x >= high.x || title.high.y <= low.y || title.low.y >= high.y)
      continue;
    const int axis = title.at.y != 0.5 ? 1 : 0;
    if (title.at[axis] == 0) insets.low[axis] = std::max(insets.low[axis], title.high[axis] - low[axis]);
    if (title.at[axis] == 1) insets.high[axis] = std::max(insets.high[axis], high[axis] - title.low[axis]);
  }
  return insets;
}

// How far labels reach beyond the view, or into its titles: at the left, bottom, right and top.
DVec4 measure_overflow(const View& view, const Insets& titles, const LabelRoom& room) {
  const DVec2 low = DVec2(view.viewport.x, view.viewport.y) + titles.low + edge_padding;
  const DVec2 high = DVec2(view.viewport.x_end(), view.viewport.y_end()) - titles.high - edge_padding;
  const Projector projector(view, 0);
  const SubjectBox& box = room.subject->held;
  DVec4 overflow(0);
  for (const std::vector<const Label*>& labels : room.moments) {
    for (const Mark& mark : marks_in_world(labels, projector, projector, {box, box}, true)) {
      overflow = glm::max(overflow, DVec4(low - DVec2(mark.box.min.x, -mark.box.max.y),
                                          DVec2(mark.box.max.x, -mark.box.min.y) - high));
    }
  }
  return overflow;
}

// The same, but the labels of a sequence's many moments are not laid out again for each of its frames.
DVec4 overflow_of(const View& view, const Insets& titles, const LabelRoom& room) {
  constexpr size_t max_remembered = 16384;  // a camera that moves never repeats a view
  if (room.sequence == nullptr) return measure_overflow(view, titles, room);
  // The key is the bytes of all that the answer depends on. That leaves out depth, which changes as objects
  // move.
  std::string key;
  const auto add = [&](const auto&... values) {
    (key.append(reinterpret_cast<const char*>(&values), sizeof values), ...);
  };
  const DMat4 rows = glm::transpose(view.window_from_world());
  add(rows[0], rows[1], rows[3], view.viewport, titles, room.subject->held);
  std::ranges::for_each(room.passes, add);

  std::map<std::string, DVec4>& known = room.sequence->overflows;
  std::unique_lock lock(room.sequence->mutex);
  if (const auto found = known.find(key); found != known.end()) return found->second;
  lock.unlock();
  const DVec4 overflow = measure_overflow(view, titles, room);
  lock.lock();
  if (known.size() < max_remembered) known.emplace(std::move(key), overflow);
  return overflow;
}

Insets within_bounds(Insets insets, DVec2 size) {
  const DVec2 excess = glm::max((insets.low + insets.high) / (max_room * size), 1.0);
  return {insets.low / excess, insets.high / excess};
}

}  // namespace

Title::Title(const Label& label) : at(label.at) {
  const Bounds box = mark_on_picture(label, 0).box;  // its y is the window's, negated
  low = {box.min.x, -box.max.y};
  high = {box.max.x, -box.min.y};
}

// Fits the subject within the insets, and then widens the window to the whole viewport.
View ViewFitter::inset_view(Camera camera, const Rect& viewport, const Insets& insets, const Subject& drawn) {
  const DVec2 whole(viewport.width, viewport.height);
  const DVec2 inner = whole - insets.low - insets.high;
  if (inner.y != whole.y) {
    const double slope = tan_degrees(camera.projection.fov_degrees / 2);
    camera.projection.fov_degrees = 2 * atan2_degrees(slope * inner.y, whole.y);
  }
  const auto [entry, is_new] = fits_.try_emplace(
      {{whole.x, whole.y, insets.low.x, insets.low.y, insets.high.x, insets.high.y}, &drawn});
  Fit& fit = entry->second;
  if (!is_new && fit.camera == camera) {
    camera.projection.near = fit.near;
    camera.projection.far = fit.far;
    return make_view(camera, fit.pose, viewport, drawn);
  }
  Pose pose = pose_camera(camera, inner.x / inner.y, framed_);
  if (inner != whole) {
    ViewWindow& window = pose.window;
    const DVec2 pixel = DVec2(window.right - window.left, window.top - window.bottom) / inner;
    window = {window.left - insets.low.x * pixel.x, window.right + insets.high.x * pixel.x,
              window.bottom - insets.low.y * pixel.y, window.top + insets.high.y * pixel.y};
  }
  const View view = make_view(camera, pose, viewport, drawn);
  fit = {camera, pose, view.near, view.far};
  return view;
}

std::vector<View> ViewFitter::inset_views(const Camera& camera, const Rect& viewport, const Insets& insets,
                                          const Subject& drawn) {
  std::vector<View> views;
  for (const Pane& pane : panes_of(camera, viewport, framed_))
    views.push_back(inset_view(pane.camera, pane.viewport, insets, drawn));
  return views;
}

std::vector<View> ViewFitter::views(const Camera& camera, const Rect& viewport, const LabelRoom& room) {
  if (!camera.monge_sheet && !fits_itself(camera)) return inset_views(camera, viewport, {}, drawn_);
  const DVec2 size(viewport.width, viewport.height);
  const Insets titles =
      camera.monge_sheet ? Insets() : within_bounds(title_insets(room.titles, viewport), size);

  // Every frame of a turntable must find the same room, so it is found for all azimuths, starting at 0.
  Camera trial = camera;
  const int turns = camera.steady && !camera.eye && !camera.monge_sheet ? turntable_samples : 1;
  if (turns > 1 && trial.orbit) trial.orbit->azimuth_degrees = 0;
  const DVec3 pivot = camera.target.value_or(framed_.bounds().center());

  Insets insets = titles;
  for (int step = 0; step < max_fitting_steps && !room.moments.empty(); ++step) {
    DVec4 sides(0);
    for (const View& view : inset_views(trial, viewport, insets, framed_)) {
      for (int turn = 0; turn < turns; ++turn) {
        View turned = view;
        if (turn > 0) turned.view_from_world *= rotation(camera.up, 360.0 * turn / turns, pivot);
        sides = glm::max(sides, overflow_of(turned, titles, room));
      }
    }
    const Insets overflow{{sides.x, sides.y}, {sides.z, sides.w}};
    const DVec2 most = glm::max(overflow.low, overflow.high);
    if (std::max(most.x, most.y) < edge_padding / 4) break;
    if (camera.monge_sheet) {
      // Its panes share one scale, so they take room on all sides alike.
      const DVec2 share = most / glm::max(size / 2.0, 1.0);
      const double wider = trial.margin + std::min(std::max(share.x, share.y), max_step);
      trial.margin = std::max(trial.margin, std::min(wider, max_room / 2));
    } else {
      insets = within_bounds({insets.low + glm::min(overflow.low, max_step * size),
                              insets.high + glm::min(overflow.high, max_step * size)},
                             size);
    }
  }
  trial.orbit = camera.orbit;
  return inset_views(trial, viewport, insets, drawn_);
}

}  // namespace rastr
