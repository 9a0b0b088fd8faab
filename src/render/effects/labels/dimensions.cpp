// Dimension lines as a draughtsman draws them: extension lines from the two points, a line with arrowheads
// between those, and the length written along it.

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>

#include "platform/number_text.h"
#include "platform/strings.h"
#include "render/effects/labels/marks.h"

namespace rastr {
namespace {

// In ems.
constexpr double usual_distance = 1.4;
constexpr double extension_gap = 0.2;
constexpr double extension_overshoot = 0.3;

using Ends = std::array<DVec2, 2>;

// Four significant digits unless the label says otherwise, and never fewer than the whole part has.
std::string length_text(const Label& label, double length) {
  length *= label.scale;
  std::string number;
  if (label.decimals) {
    number = fixed_text(length, *label.decimals);
  } else {
    number = length >= 1000 && length < 1e15 ? fixed_text(length, 0) : significant_text(length, 4);
  }
  return replace_all(label.text, "{length}", label.unit.empty() ? number : number + " " + label.unit);
}

std::optional<Ends> project_ends(const Projector& projector, DVec3 from, DVec3 to) {
  const std::optional<DVec2> first = projector.project(from);
  const std::optional<DVec2> second = projector.project(to);
  // Seen end on, it has no length to mark.
  if (!first || !second || glm::distance(*first, *second) < 1) return std::nullopt;
  return Ends{*first, *second};
}

// The unit vector square to the line that points away from `inside`, or else upwards.
DVec2 outward_normal(const Ends& ends, std::optional<DVec2> inside) {
  const DVec2 along = glm::normalize(ends[1] - ends[0]);
  const DVec2 normal(along.y, -along.x);
  const double side = inside ? glm::dot(normal, ends[0] - *inside) : 0;
  return (std::abs(side) > 0.5 ? side > 0 : normal.y + 0.01 * normal.x < 0) ? normal : -normal;
}

// `points` are what is measured, and `line` is where the dimension line lies.
Mark dimension_mark(const Label& label, const Rect& area, const Ends& points, const Ends& line,
                    double length) {
  Mark mark(label, length_text(label, length), area);
  for (size_t end = 0; end < 2; ++end) {
    const DVec2 extension = line[end] - points[end];
    if (glm::length(extension) <= extension_gap * label.size) continue;
    const DVec2 em = glm::normalize(extension) * label.size;
    mark.add_line(points[end] + em * extension_gap, line[end] + em * extension_overshoot);
  }
  const DVec2 along = glm::normalize(line[1] - line[0]);
  // Arrowheads that have no room between the extension lines point in from outside.
  const double head = mark.arrow_length();
  const bool inside = glm::distance(line[0], line[1]) > 2.5 * head;
  const DVec2 inset = along * (inside ? 0.8 * head : -1.6 * head);
  mark.add_line(line[0] + inset, line[1] - inset);
  mark.add_arrowhead(line[0], inside ? -along : along);
  mark.add_arrowhead(line[1], inside ? along : -along);

  // Text reads from the bottom or from the right, and lies on the side away from what is measured.
  DVec2 reading = along.x - 0.1 * along.y > 0 ? along : -along;
  if (std::abs(reading.y) < 1e-6) reading = {1, 0};
  const DVec2 up(reading.y, -reading.x);
  const bool above = glm::dot(up, line[0] - points[0]) > -0.5;
  mark.style.direction = reading;
  mark.style.anchor = {0.5, above ? 1 : 0};
  // A text longer than its line has to pass over the extension lines' ends.
  const bool fits = mark.text_size.x + label.size / 2 < glm::distance(line[0], line[1]);
  const double lift = label.line_width + label.halo / 2 + (fits ? 0 : extension_overshoot * label.size);
  mark.place_text((line[0] + line[1]) / 2.0 + up * (above ? lift : -lift));
  return mark;
}

// An edge of the subject's box that lies on the box's outline in the picture.
struct OuterEdge {
  std::array<int, 2> corners;
  Ends ends;
  DVec2 normal;
};

// Of the two such edges along an axis: the lower one, or for an upright axis the one on the right.
std::optional<OuterEdge> outer_edge(int axis, const std::array<DVec2, 8>& corners, DVec2 middle) {
  std::optional<OuterEdge> best;
  double best_score = -std::numeric_limits<double>::infinity();
  for (int first = 0; first < 8; ++first) {
    const int second = first | 1 << axis;
    const Ends ends{corners[first], corners[second]};
    if (glm::distance(ends[0], ends[1]) < 1) continue;
    const DVec2 normal = outward_normal(ends, middle);
    double beyond = 0;
    for (const DVec2 corner : corners) beyond = std::max(beyond, glm::dot(corner - ends[0], normal));
    const double score = normal.y + 0.2 * normal.x - 10 * beyond;
    if (score <= best_score + 1e-6) continue;
    best_score = score;
    best = {{first, second}, ends, normal};
  }
  return best;
}

// Extension lines follow one of the other axes, so that the dimension lies in a face of the box.
DVec3 extension_of(const OuterEdge& edge, int axis, const SubjectBox& subject, const Projector& projector,
                   double pixels) {
  const double step = 1e-3 * glm::length(subject.box.size());
  const DVec3 from = subject.corner(edge.corners[0]);
  DVec3 best(0);
  double best_score = 0;
  for (const int other : {(axis + 1) % 3, (axis + 2) % 3}) {
    for (const double sign : {1, -1}) {
      const DVec3 direction = subject.axes.to_world(DMat3(1)[other]) * (sign * step);
      const DVec2 moved = projector.project(from + direction).value_or(edge.ends[0]) - edge.ends[0];
      const double outwards = glm::dot(moved, edge.normal);
      // Lengths on the floor are best kept on it.
      const double score = outwards * (other == 1 ? 0.5 : 1);
      if (score <= best_score * (1 + 1e-6)) continue;
      best_score = score;
      best = direction * (pixels / outwards);
    }
  }
  return best;
}

}  // namespace

void add_dimension(const Label& label, const Projector& projector, const SubjectBox& subject,
                   std::vector<Mark>& marks) {
  const std::optional<Ends> points = project_ends(projector, label.at, label.to);
  if (!points) return;
  std::optional<Ends> line;
  if (label.world_offset) {
    line = project_ends(projector, label.at + *label.world_offset, label.to + *label.world_offset);
  } else {
    const DVec2 along = glm::normalize((*points)[1] - (*points)[0]);
    const DVec2 shift = label.offset     ? *label.offset * DVec2(1, -1)
                        : label.distance ? DVec2(along.y, -along.x) * *label.distance
                                         : outward_normal(*points, projector.project(subject.center())) *
                                               (usual_distance * label.size);
    line = {(*points)[0] + shift, (*points)[1] + shift};
  }
  if (line)
    marks.push_back(dimension_mark(label, projector.area, *points, *line, glm::distance(label.at, label.to)));
}

void add_overall_size(const Label& label, const Projector& projector, const SubjectBox& subject,
                      std::vector<Mark>& marks) {
  std::array<DVec2, 8> corners{};
  DVec2 middle(0);
  for (int i = 0; i < 8; ++i) {
    const std::optional<DVec2> corner = projector.project(subject.corner(i));
    if (!corner) return;
    corners[i] = *corner;
    middle += *corner / 8.0;
  }
  for (int axis = 0; axis < 3; ++axis) {
    const std::optional<OuterEdge> edge = outer_edge(axis, corners, middle);
    if (!edge) continue;
    // An axis that runs straight into a perspective picture has no edge on the outline.
    const auto is_beyond = [&](DVec2 corner) {
      return glm::dot(corner - edge->ends[0], edge->normal) > label.size;
    };
    if (std::ranges::any_of(corners, is_beyond)) continue;
    const DVec3 extension = extension_of(*edge, axis, subject, projector, usual_distance * label.size);
    const std::optional<Ends> line = project_ends(projector, subject.corner(edge->corners[0]) + extension,
                                                  subject.corner(edge->corners[1]) + extension);
    if (line)
      marks.push_back(dimension_mark(label, projector.area, edge->ends, *line, subject.box.size()[axis]));
  }
}

}  // namespace rastr
