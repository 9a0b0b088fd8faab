// Text at a point, or beside it with a leader.

#include <algorithm>
#include <cmath>

#include "render/effects/labels/marks.h"

namespace rastr {
namespace {

// In ems.
constexpr double side_padding = 0.6;
constexpr double leader_gap = 0.25;
constexpr double shortest_leader = 2;

// Text that is moved from its point lies on the far side of where it is moved to.
void anchor_away(Mark& mark, const Label& label, DVec2 offset) {
  if (offset == DVec2(0)) return;
  const bool sideways = std::abs(offset.x) >= 0.4 * std::abs(offset.y);
  mark.style.anchor = sideways ? DVec2(offset.x > 0 ? 0 : 1, 0.5) : DVec2(0.5, offset.y > 0 ? 0 : 1);
  if (label.align) mark.style.anchor.x = *label.align;
}

DVec2 text_position(const Mark& mark, const Label& label, DVec2 end) {
  if (label.leader == Leader::none) return end;
  return end + (1.0 - 2.0 * mark.style.anchor) * DVec2(leader_gap, leader_gap / 2) * label.size;
}

void finish_callout(Mark& mark, const Label& label, DVec2 point, DVec2 offset) {
  anchor_away(mark, label, offset);
  mark.place_text(text_position(mark, label, point + offset));
  const double length = glm::length(offset);
  if (label.leader == Leader::dot) mark.add_dot(point);
  if (label.leader == Leader::none || length == 0) return;
  const DVec2 outwards = offset / length;
  const bool has_head = label.leader == Leader::arrow;
  if (has_head) mark.add_arrowhead(point, -outwards);
  mark.add_line(point + outwards * (has_head ? std::min(length, 0.8 * mark.arrow_length()) : 0),
                point + offset);
}

// From `middle` through the point, and on to the ellipse within the subject's box on the screen.
DVec2 outward_offset(const Label& label, DVec2 point, DVec2 middle, DVec2 radii) {
  DVec2 direction = point - middle;
  if (glm::length(direction) < 1) direction = {1, -1};
  direction = glm::normalize(direction);
  // Words are wide, so they are best at the sides.
  direction = glm::normalize(direction + DVec2(direction.x < 0 ? -0.6 : 0.6, 0));
  double length = 0;
  if (radii.x > 0 && radii.y > 0) {
    const DVec2 start = (point - middle) / radii;
    const DVec2 step = direction / radii;
    const double along = glm::dot(start, step);
    const double square = glm::dot(step, step);
    if (const double inside = 1 - glm::dot(start, start); inside > 0)
      length = (std::sqrt(along * along + square * inside) - along) / square;
  }
  return direction * std::max(length + label.size, shortest_leader * label.size);
}

bool boxes_overlap(const Bounds& a, const Bounds& b) {
  return a.min.x < b.max.x && b.min.x < a.max.x && a.min.y < b.max.y && b.min.y < a.max.y;
}

// Moves the text up or down until it is clear of the texts before it.
DVec2 clear_offset(Mark& mark, const Label& label, DVec2 point, DVec2 offset, std::span<const Bounds> taken) {
  constexpr size_t max_compared = 256;
  constexpr int max_tries = 16;
  taken = taken.last(std::min(taken.size(), max_compared));
  for (int attempt = 0; attempt < max_tries; ++attempt) {
    const int lines = attempt % 2 == 0 ? -attempt / 2 : (attempt + 1) / 2;
    const DVec2 moved = offset + DVec2(0, lines * (offset.y < 0 ? -0.8 : 0.8) * label.size);
    anchor_away(mark, label, moved);
    const Bounds box = mark.text_box(text_position(mark, label, point + moved));
    if (std::ranges::none_of(taken, [&](const Bounds& other) { return boxes_overlap(box, other); }))
      return moved;
  }
  return offset;
}

// Shortens the offset until the text lies in the viewport.
DVec2 offset_within_view(Mark& mark, const Label& label, DVec2 point, DVec2 offset) {
  anchor_away(mark, label, offset);
  const Bounds box = mark.text_box(text_position(mark, label, point + offset));
  const DVec2 back = glm::max(DVec2(mark.clip.x, mark.clip.y) - DVec2(box.min), 0.0) -
                     glm::max(DVec2(box.max) - DVec2(mark.clip.x_end(), mark.clip.y_end()), 0.0);
  if (back == DVec2(0)) return offset;
  // With no room on this side of the point, the text goes to the other.
  DVec2 moved = offset + back;
  if (moved.x * offset.x <= 0) moved.x = std::copysign(shortest_leader * label.size, -offset.x);
  return moved;
}

DVec2 given_offset(const Label& label) {
  return label.offset.value_or(DVec2(0)) * DVec2(1, -1);
}

// Half the size of the subject on the screen; zero when it reaches behind the eye.
DVec2 screen_radii(const SubjectBox& subject, const Projector& projector) {
  Bounds seen;
  for (int i = 0; i < 8; ++i) {
    const std::optional<DVec2> corner = projector.project(subject.corner(i));
    if (!corner) return DVec2(0);
    seen.add(DVec3(*corner, 0));
  }
  // A camera that is not fitted may show only a part of it.
  return glm::min(DVec2(seen.size()) / 2.0, DVec2(projector.area.width, projector.area.height) * 0.35);
}

}  // namespace

Mark mark_on_picture(const Label& label, int picture_height) {
  const Rect area = flipped(label.area, picture_height);
  Mark mark(label, label.text, area);
  const DVec2 share(label.at.x, 1 - label.at.y);
  const DVec2 corner(area.x, area.y);
  const DVec2 size(area.width, area.height);
  const DVec2 point = corner + share * size;
  if (label.kind == LabelKind::at_side) {
    mark.style.anchor = share;
    mark.place_text(point + (1.0 - 2.0 * share) * (side_padding * label.size) + given_offset(label));
  } else if (label.offset || label.leader == Leader::none) {
    finish_callout(mark, label, point, given_offset(label));
  } else {
    finish_callout(mark, label, point, outward_offset(label, point, corner + size / 2.0, DVec2(0)));
  }
  return mark;
}

std::vector<Mark> marks_in_world(std::span<const Label* const> labels, const Projector& projector,
                                 const Projector& both_eyes, const LabelledSubject& labelled,
                                 bool keeps_all) {
  const SubjectBox& subject = labelled.held;
  std::vector<Mark> marks;
  for (const Label* label : labels) {
    if (label->kind == LabelKind::dimension) add_dimension(*label, projector, subject, marks);
    if (label->kind == LabelKind::overall_size) add_overall_size(*label, projector, labelled.measured, marks);
  }
  std::vector<Bounds> taken;
  taken.reserve(labels.size());
  for (const Mark& mark : marks) taken.push_back(mark.text_box(mark.position));

  const Rect& area = projector.area;
  const DVec2 low(area.x, area.y);
  const DVec2 high(area.x_end(), area.y_end());
  const DVec2 middle = both_eyes.project(subject.center()).value_or((low + high) / 2.0);
  const DVec2 radii = screen_radii(subject, both_eyes);
  // Labels with a fixed offset come first, so that the others can avoid them.
  for (const bool is_free : {false, true}) {
    for (const Label* label : labels) {
      if (label->kind != LabelKind::in_space || is_free != (!label->offset && label->leader != Leader::none))
        continue;
      const std::optional<DVec2> point = projector.project(label->at);
      if (!point || (!keeps_all && glm::clamp(*point, low, high) != *point)) continue;
      Mark& mark = marks.emplace_back(*label, label->text, area);
      const DVec2 shared = both_eyes.project(label->at).value_or(*point);
      DVec2 offset =
          is_free ? clear_offset(mark, *label, shared, outward_offset(*label, shared, middle, radii), taken)
                  : given_offset(*label);
      if (is_free && !keeps_all) offset = offset_within_view(mark, *label, shared, offset);
      finish_callout(mark, *label, *point, offset);
      taken.push_back(mark.text_box(mark.position + (shared - *point)));
    }
  }
  return marks;
}

}  // namespace rastr
