#include <algorithm>
#include <cmath>

#include "diff/difference.h"
#include "image/text/text.h"
#include "math/elementary.h"

namespace rastr {
namespace {

constexpr Rgba8 sheet_ink{40, 44, 52, 255};
constexpr Rgba8 sheet_rule{222, 225, 230, 255};

void fill_box(Image& sheet, const Rect& box, Rgba8 color) {
  for (int y = box.y; y < box.y_end(); ++y) std::fill_n(&sheet.at(box.x, y), box.width, color);
}

void draw_swatch(Image& sheet, const LegendEntry& entry, const Rect& box) {
  if (!entry.is_ring) return fill_box(sheet, box, entry.color);
  const auto at = [&](int degrees) {
    return DVec2(box.x, box.y) +
           (DVec2(cos_degrees(degrees), sin_degrees(degrees)) + 1.0) * (box.width / 2.0);
  };
  Path ring;
  for (int degrees = 0; degrees < 360; degrees += 15)
    ring.add_line(at(degrees), at(degrees + 15), box.width / 8.0);
  fill_path(ring, entry.color, sheet);
}

// A swatch, a gap, the text and a wider gap.
int entry_width(const LegendEntry& entry, const TextStyle& style) {
  return static_cast<int>(std::ceil(measure_text(entry.text, style).x + 3 * style.size));
}

}  // namespace

Image draw_sheet(const DiffView& view) {
  std::vector<std::pair<const char*, const Image*>> panels{
      {"Before", &view.before}, {"After", &view.after}, {"Change", &view.change}};
  std::erase_if(panels, [](const auto& panel) { return panel.second->empty(); });
  int panel_width = 0;
  int panel_height = 0;
  for (const auto& [caption, image] : panels) {
    panel_width = std::max(panel_width, image->width);
    panel_height = std::max(panel_height, image->height);
  }
  const int em = std::clamp(panel_width / 30, 11, 64);
  const TextStyle style{.size = static_cast<double>(em), .color = sheet_ink, .anchor = {0, 0.5}};
  int legend_width = 0;
  for (const LegendEntry& entry : view.legend) legend_width += entry_width(entry, style);

  // Small pictures get columns that are wide enough for the text.
  const int count = static_cast<int>(panels.size());
  const int column = std::max({panel_width, 5 * em, (legend_width + 2 * em) / count + 1});
  const int band = 2 * em + 2;
  Image sheet(count * (column + 1) - 1, band + panel_height + (view.legend.empty() ? 0 : band),
              {255, 255, 255, 255});
  for (int i = 0; i < count; ++i) {
    const auto& [caption, image] = panels[i];
    const int left = i * (column + 1);
    if (i > 0) fill_box(sheet, {left - 1, 0, 1, band + panel_height}, sheet_rule);
    draw_text(caption, {.size = 1.1 * em, .color = sheet_ink, .anchor = {0.5, 0.5}},
              {left + column / 2.0, band / 2.0}, sheet);
    for (int y = 0; y < image->height; ++y) {
      std::transform(image->row(y), image->row(y) + image->width,
                     &sheet.at(left + (column - image->width) / 2, band + y), over_white);
    }
  }

  if (!view.legend.empty()) fill_box(sheet, {0, band + panel_height, sheet.width, 1}, sheet_rule);
  const int middle = sheet.height - band / 2;
  int left = sheet.width - legend_width;
  for (const LegendEntry& entry : view.legend) {
    draw_swatch(sheet, entry, {left, middle - em / 2, em, em});
    draw_text(entry.text, style, {left + 1.5 * em, middle}, sheet);
    left += entry_width(entry, style);
  }
  return sheet;
}

}  // namespace rastr
