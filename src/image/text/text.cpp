#include "image/text/text.h"

#include <algorithm>
#include <cmath>
#include <set>

#include "platform/utf8.h"

namespace rastr {
namespace {

// Below a line's top, in ems. It centres capitals in the line. Fonts' own line metrics disagree too much to
// use.
constexpr double baseline = 0.96;

struct FoundGlyph {
  const Font* font = nullptr;
  const Glyph* glyph = nullptr;
};

FoundGlyph find_glyph(char32_t code, const Font* preferred) {
  if (code == '\t') code = ' ';
  if (is_unprintable(code)) code = 0xfffd;
  if (preferred != nullptr) {
    if (const Glyph& glyph = preferred->glyph(code); glyph.index != 0) return {preferred, &glyph};
  }
  return {&Font::built_in(), &Font::built_in().glyph(code)};
}

// In ems.
struct TextLine {
  std::vector<std::pair<const Glyph*, double>> glyphs;  // each with its distance from the line's start
  double width = 0;
};

std::vector<TextLine> set_lines(std::string_view text, const Font* font) {
  std::vector<TextLine> lines(1);
  FoundGlyph before;
  while (!text.empty()) {
    if (text.starts_with("\r\n")) text.remove_prefix(1);
    const char32_t code = take_character(text).code;
    if (code == '\n') {
      lines.emplace_back();
      before = {};
      continue;
    }
    const FoundGlyph found = find_glyph(code, font);
    TextLine& line = lines.back();
    if (before.font == found.font) line.width += found.font->kerning(*before.glyph, *found.glyph);
    line.glyphs.emplace_back(found.glyph, line.width);
    line.width += found.glyph->advance;
    before = found;
  }
  return lines;
}

// Cuts a curve into as many straight sides as keep within a tolerance, by Wang's formula.
void add_curve(Path& path, DVec2 a, DVec2 b, DVec2 c, DVec2 d) {
  constexpr double tolerance = 0.03;  // pixels
  constexpr double max_sides = 256;
  const double bend = std::max(glm::length(a - 2.0 * b + c), glm::length(b - 2.0 * c + d));
  const int count = static_cast<int>(std::min(max_sides, std::ceil(std::sqrt(0.75 * bend / tolerance))));
  DVec2 from = a;
  for (int i = 1; i < count; ++i) {
    const double t = static_cast<double>(i) / count;
    const double s = 1 - t;
    const DVec2 to = s * s * s * a + 3 * s * s * t * b + 3 * s * t * t * c + t * t * t * d;
    path.sides.push_back({from, to});
    from = to;
  }
  path.sides.push_back({from, d});
}

// `right` and `up` are an em long. A glyph that does not reach `area` is left out.
void add_glyph(Path& path, const Glyph& glyph, DVec2 origin, DVec2 right, DVec2 up, const Rect& area,
               double spread) {
  const auto place = [&](DVec2 point) { return origin + point.x * right + point.y * up; };
  DVec2 low = origin;
  DVec2 high = origin;
  for (const Glyph::Curve& curve : glyph.outline) {
    for (const DVec2 point : {curve.first_control, curve.second_control, curve.to}) {
      low = glm::min(low, place(point));
      high = glm::max(high, place(point));
    }
  }
  if (!(high.x + spread > area.x && low.x - spread < area.x_end() && high.y + spread > area.y &&
        low.y - spread < area.y_end()))
    return;
  for (const Glyph::Curve& curve : glyph.outline) {
    if (curve.straight) {
      path.sides.push_back({place(curve.from), place(curve.to)});
    } else {
      add_curve(path, place(curve.from), place(curve.first_control), place(curve.second_control),
                place(curve.to));
    }
  }
}

}  // namespace

DVec2 measure_text(std::string_view text, const TextStyle& style) {
  DVec2 size(0);
  for (const TextLine& line : set_lines(text, style.font))
    size = {std::max(size.x, line.width), size.y + line_spacing};
  return size * style.size;
}

void draw_text(std::string_view text, const TextStyle& style, DVec2 position, const Canvas& canvas) {
  const std::vector<TextLine> lines = set_lines(text, style.font);
  const DVec2 right = style.direction * style.size;
  const DVec2 up(right.y, -right.x);
  double down = baseline - style.anchor.y * line_spacing * static_cast<double>(lines.size());
  Path path;
  for (const TextLine& line : lines) {
    DVec2 start = position - style.anchor.x * line.width * right - down * up;
    // Level text is sharper with its baseline between two rows of pixels.
    if (right.y == 0) start.y = std::floor(start.y + 0.5);
    for (const auto& [glyph, x] : line.glyphs)
      add_glyph(path, *glyph, start + x * right, right, up, canvas.clip, style.halo);
    down += line_spacing;
  }
  if (style.halo > 0) fill_path(path, style.halo_color, canvas, style.halo);
  fill_path(path, style.color, canvas);
}

std::string shorten_text(std::string_view text, const TextStyle& style, double width) {
  if (measure_text(text, style).x <= width) return std::string(text);
  std::vector<size_t> starts;
  for (std::string_view rest = text; !rest.empty(); take_character(rest))
    starts.push_back(text.size() - rest.size());
  const auto from = [&](size_t start) { return std::string("\u2026").append(text.substr(start)); };
  const auto fitting = std::partition_point(
      starts.begin(), starts.end(), [&](size_t start) { return measure_text(from(start), style).x > width; });
  return from(fitting == starts.end() ? text.size() : *fitting);
}

std::string missing_characters(std::string_view text, const Font* font) {
  std::string missing;
  std::set<char32_t> seen;
  while (!text.empty()) {
    const Character character = take_character(text);
    if (find_glyph(character.code, font).glyph->index == 0 && seen.insert(character.code).second)
      missing += character.bytes;
  }
  return missing;
}

}  // namespace rastr
