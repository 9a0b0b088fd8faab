#include "render/effects/labels/marks.h"

#include <array>
#include <cmath>

namespace rastr {
namespace {

Rgba8 bytes_of(Color color) {
  const auto byte = [](float value) { return static_cast<uint8_t>(std::floor(value * 255 + 0.5F)); };
  return {byte(color.r), byte(color.g), byte(color.b), byte(color.a)};
}

void add_disc(Bounds& box, DVec2 center, double radius) {
  box.add(DVec3(center - radius, 0));
  box.add(DVec3(center + radius, 0));
}

}  // namespace

Mark::Mark(const Label& label, std::string words, const Rect& area)
    : clip(area),
      style{.size = label.size,
            .color = bytes_of(label.color),
            .halo = label.halo,
            .halo_color = bytes_of(label.halo_color),
            .anchor = {label.align.value_or(0.5), 0.5},
            .font = label.font.get()},
      line_width(label.line_width),
      text(std::move(words)),
      text_size(measure_text(text, style)) {}

void Mark::add_line(DVec2 from, DVec2 to) {
  lines.add_line(from, to, line_width);
  for (const DVec2 end : {from, to}) add_disc(box, end, line_width / 2 + style.halo);
}

void Mark::add_arrowhead(DVec2 tip, DVec2 direction) {
  const DVec2 base = tip - direction * arrow_length();
  const DVec2 across = DVec2(-direction.y, direction.x) * (0.27 * arrow_length());
  const std::array<DVec2, 3> corners{tip, base + across, base - across};
  lines.add_polygon(corners);
  for (const DVec2 corner : corners) add_disc(box, corner, style.halo);
}

void Mark::add_dot(DVec2 center) {
  const double radius = 0.1 * style.size + line_width;
  lines.add_line(center, center, 2 * radius);
  add_disc(box, center, radius + style.halo);
}

Bounds Mark::text_box(DVec2 at) const {
  const DVec2 down(-style.direction.y, style.direction.x);
  Bounds around;
  for (const DVec2 corner : {DVec2(0, 0), DVec2(1, 0), DVec2(0, 1), DVec2(1, 1)}) {
    const DVec2 local = (corner - style.anchor) * text_size;
    add_disc(around, at + local.x * style.direction + local.y * down, style.halo);
  }
  return around;
}

void Mark::place_text(DVec2 at) {
  box.add(text_box(at));
  position = at;
}

Projector::Projector(const View& view, int picture_height)
    : window_from_world(view.window_from_world()),
      height(picture_height),
      area(flipped(view.viewport, picture_height)) {}

std::optional<DVec2> Projector::project(DVec3 point) const {
  const DVec4 window = window_from_world * DVec4(point, 1);
  const DVec2 pixel(window.x / window.w, height - window.y / window.w);
  if (!(window.w > 0 && glm::length(pixel) < 1e9)) return std::nullopt;
  return pixel;
}

void draw_marks(const std::vector<Mark>& marks, Image& rows, int top) {
  const auto for_each_near = [&](const auto& draw) {
    for (const Mark& mark : marks) {
      const double overhang = 16 * mark.style.size;  // the most that a glyph may reach out of its line
      if (mark.box.max.y + overhang > top && mark.box.min.y - overhang < top + rows.height)
        draw(mark, Canvas(rows, top, mark.clip));
    }
  };
  // In layers, so that no halo cuts a line that meets another, and no line crosses out a word.
  for_each_near([](const Mark& mark, const Canvas& canvas) {
    if (mark.style.halo > 0) fill_path(mark.lines, mark.style.halo_color, canvas, mark.style.halo / 2);
  });
  for_each_near(
      [](const Mark& mark, const Canvas& canvas) { fill_path(mark.lines, mark.style.color, canvas); });
  for_each_near([](const Mark& mark, const Canvas& canvas) {
    draw_text(mark.text, mark.style, mark.position, canvas);
  });
}

}  // namespace rastr
