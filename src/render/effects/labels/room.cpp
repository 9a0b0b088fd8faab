// Labels are measured in pixels, and where they lie depends on the fit. So the subject is fitted into a
// smaller part of the viewport, step by step, until no label reaches out of the whole.

#include "render/effects/labels/room.h"

#include <algorithm>

#include "math/elementary.h"
#include "render/camera/make_view.h"
#include "render/camera/monge.h"
#include "render/effects/labels/marks.h"

namespace rastr {
namespace {

constexpr int max_fitting_steps = 12;
constexpr double edge_padding = 3;     // pixels
constexpr double max_room = 0.7;       // the share of the viewport's width or height that labels may take
constexpr double largest_step = 0.15;  // likewise, for one side in one step
constexpr int turntable_samples = 36;

// Pixels at the viewport's left and bottom, and at its right and top.
struct Insets {
  DVec2 low{0}, high{0};
};

bool fits_itself(const Camera& camera) {
  return camera.projection.type == ProjectionType::perspective ? !camera.eye
                                                               : fits_its_window(camera.projection);
}

// Fits the subject within the insets, and then widens the window to the whole viewport.
View inset_view(Camera camera, const Rect& viewport, const Insets& insets, const Subject& framed,
                const Subject& drawn) {
  const DVec2 whole(viewport.width, viewport.height);
  const DVec2 inner = whole - insets.low - insets.high;
  if (inner.y != whole.y) {
    const double slope = tan_degrees(camera.projection.fov_degrees / 2);
    camera.projection.fov_degrees = 2 * atan2_degrees(slope * inner.y, whole.y);
  }
  Pose pose = pose_camera(camera, inner.x / inner.y, framed);
  if (inner != whole) {
    ViewWindow& window = pose.window;
    const DVec2 pixel = DVec2(window.right - window.left, window.top - window.bottom) / inner;
    window = {window.left - insets.low.x * pixel.x, window.right + insets.high.x * pixel.x,
              window.bottom - insets.low.y * pixel.y, window.top + insets.high.y * pixel.y};
  }
  return make_view(camera, pose, viewport, drawn);
}

std::vector<View> inset_views(const Camera& camera, const Rect& viewport, const Insets& insets,
                              const Subject& framed, const Subject& drawn) {
  std::vector<View> views;
  for (const Pane& pane : panes_of(camera, viewport, framed))
    views.push_back(inset_view(pane.camera, pane.viewport, insets, framed, drawn));
  return views;
}

// What titles take of the viewport.
void add_titles(std::span<const Label* const> labels, const Rect& viewport, Insets& insets) {
  for (const Label* label : labels) {
    if (label->kind != LabelKind::at_side) continue;
    const Bounds box = mark_on_picture(*label, 0).box;  // its y is the window's, negated
    const DVec2 low(box.min.x, -box.max.y);
    const DVec2 high(box.max.x, -box.min.y);
    if (high.x <= viewport.x || low.x >= viewport.x_end() || high.y <= viewport.y ||
        low.y >= viewport.y_end())
      continue;
    const int axis = label->at.y != 0.5 ? 1 : 0;
    if (label->at[axis] == 0)
      insets.low[axis] = std::max(insets.low[axis], high[axis] - DVec2(viewport.x, viewport.y)[axis]);
    if (label->at[axis] == 1)
      insets.high[axis] =
          std::max(insets.high[axis], DVec2(viewport.x_end(), viewport.y_end())[axis] - low[axis]);
  }
}

// How far labels reach beyond each side of the view, or into its titles.
void add_overflow(const View& view, const Insets& titles, std::span<const Label* const> labels,
                  const SubjectBox& box, Insets& overflow) {
  const DVec2 low = DVec2(view.viewport.x, view.viewport.y) + titles.low + edge_padding;
  const DVec2 high = DVec2(view.viewport.x_end(), view.viewport.y_end()) - titles.high - edge_padding;
  const Projector projector(view, 0);
  for (const Mark& mark : marks_in_world(labels, projector, projector, {box, box}, true)) {
    overflow.low = glm::max(overflow.low, low - DVec2(mark.box.min.x, -mark.box.max.y));
    overflow.high = glm::max(overflow.high, DVec2(mark.box.max.x, -mark.box.min.y) - high);
  }
}

Insets within_bounds(Insets insets, DVec2 size) {
  const DVec2 excess = glm::max((insets.low + insets.high) / (max_room * size), 1.0);
  return {insets.low / excess, insets.high / excess};
}

}  // namespace

std::vector<View> views_with_room(const Camera& camera, const Rect& viewport, const Subject& framed,
                                  const Subject& drawn, const LabelRoom& room) {
  if (!room.subject || !(camera.monge_sheet || fits_itself(camera)))
    return inset_views(camera, viewport, {}, framed, drawn);
  const DVec2 size(viewport.width, viewport.height);
  Insets titles;
  for (const std::vector<const Label*>& labels : room.moments) add_titles(labels, viewport, titles);
  titles = camera.monge_sheet ? Insets() : within_bounds(titles, size);

  // Every frame of a turntable must find the same room, so it is found for all azimuths, starting at 0.
  Camera trial = camera;
  const int turns = camera.steady && !camera.eye && !camera.monge_sheet ? turntable_samples : 1;
  if (turns > 1 && trial.orbit) trial.orbit->azimuth_degrees = 0;
  const DVec3 pivot = camera.target.value_or(framed.bounds().center());

  Insets insets = titles;
  for (int step = 0; step < max_fitting_steps; ++step) {
    Insets overflow;
    for (const View& view : inset_views(trial, viewport, insets, framed, framed)) {
      for (int turn = 0; turn < turns; ++turn) {
        View turned = view;
        if (turn > 0) turned.view_from_world *= rotation(camera.up, 360.0 * turn / turns, pivot);
        for (const std::vector<const Label*>& labels : room.moments)
          add_overflow(turned, titles, labels, room.subject->held, overflow);
      }
    }
    const DVec2 most = glm::max(overflow.low, overflow.high);
    if (std::max(most.x, most.y) < edge_padding / 4) break;
    if (camera.monge_sheet) {
      // Its panes share one scale, so they take room on all sides alike.
      const DVec2 share = most / glm::max(size / 2.0, 1.0);
      const double wider = trial.margin + std::min(std::max(share.x, share.y), largest_step);
      trial.margin = std::max(trial.margin, std::min(wider, max_room / 2));
    } else {
      insets = within_bounds({insets.low + glm::min(overflow.low, largest_step * size),
                              insets.high + glm::min(overflow.high, largest_step * size)},
                             size);
    }
  }
  trial.orbit = camera.orbit;
  return inset_views(trial, viewport, insets, framed, drawn);
}

}  // namespace rastr
