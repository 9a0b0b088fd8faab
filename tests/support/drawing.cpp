#include "support/drawing.h"

#include "platform/number_text.h"
#include "support/loading.h"
#include "support/paths.h"

namespace rastr::testing {

using ::testing::AssertionFailure;
using ::testing::AssertionResult;
using ::testing::AssertionSuccess;

Text::Text(double number) : json(shortest_text(number)) {}
Text::Text(DVec2 vector) : json(with("[$,$]", {vector.x, vector.y})) {}
Text::Text(DVec3 vector) : json(with("[$,$,$]", {vector.x, vector.y, vector.z})) {}
Text::Text(DVec4 vector) : json(with("[$,$,$,$]", {vector.x, vector.y, vector.z, vector.w})) {}

std::string with(std::string_view pattern, std::initializer_list<Text> values) {
  std::string text;
  for (const Text& value : values) {
    const size_t place = pattern.find('$');
    if (place == std::string_view::npos) throw std::logic_error("more values than places");
    text.append(pattern.substr(0, place)).append(value.json);
    pattern.remove_prefix(place + 1);
  }
  return text.append(pattern);
}

void append(std::string& list, const Text& entry) {
  list.append(list.empty() ? "" : ",").append(entry.json);
}

Scene scene_of(const std::string& json, const Edits& edits) {
  Loading context;
  return read_scene({source_path("scenes/test.json"), json, edits}, context);
}

std::string canvas(int width, int height, const std::string& members) {
  return with(R"({
    "image": {"width": $, "height": $, "color_space": "raw", "antialias": 1},
    "camera": {"eye": [0, 0, 10], "projection":
      {"type": "orthographic", "left": 0, "right": $, "bottom": 0, "top": $, "near": 0, "far": 20}},
    "meshes": {"sheet": $},
    "materials": {"white": {"shading": "unlit"}, "red": {"shading": "unlit", "color": [1, 0, 0]},
      "green": {"shading": "unlit", "color": [0, 1, 0]}, "blue": {"shading": "unlit", "color": [0, 0, 1]}},
    $})",
              {width, height, width, height, rectangle(0, 0, width, height), members});
}

std::string rectangle(double left, double bottom, double right, double top, double z) {
  return with(R"({"positions": [$,$,$,$], "uvs": [[0,0],[1,0],[1,1],[0,1]], "indices": [0,1,2,0,2,3]})",
              {DVec3(left, bottom, z), DVec3(right, bottom, z), DVec3(right, top, z), DVec3(left, top, z)});
}

DVec3 Dice::within(DVec3 low, DVec3 high) {
  return {between(low.x, high.x), between(low.y, high.y), between(low.z, high.z)};
}

DVec4 Drawing::at(int x, int y) const {
  return unit_color(color.at(x, row_of(y)));
}

std::string Drawing::art() const {
  std::string rows;
  for (int y = 0; y < color.height; ++y) {
    for (int x = 0; x < color.width; ++x) rows += color.at(x, y).a > 0 ? '#' : '.';
    rows += ' ';
  }
  return rows;
}

double Drawing::total(int channel) const {
  double sum = 0;
  for (const Rgba8 pixel : color.pixels) sum += unit_color(pixel)[channel];
  return sum;
}

DVec2 Drawing::centroid(int channel) const {
  DVec2 sum(0);
  for (int y = 0; y < color.height; ++y) {
    for (int x = 0; x < color.width; ++x) sum += DVec2(x + 0.5, y + 0.5) * at(x, y)[channel];
  }
  return sum / total(channel);
}

Rect Drawing::box(int channel) const {
  glm::ivec2 low(color.width, color.height);
  glm::ivec2 high(0);
  for (int y = 0; y < color.height; ++y) {
    for (int x = 0; x < color.width; ++x) {
      if (at(x, y)[channel] == 0) continue;
      low = glm::min(low, {x, y});
      high = glm::max(high, {x + 1, y + 1});
    }
  }
  return high.x == 0 ? Rect{} : Rect{low.x, low.y, high.x - low.x, high.y - low.y};
}

RenderStats stats_of(const Scene& scene) {
  return render_rows(scene, {}, [](const Frame& /*strip*/) {});
}

DVec4 unit_color(Rgba8 pixel) {
  return {pixel.r / 255.0, pixel.g / 255.0, pixel.b / 255.0, pixel.a / 255.0};
}

DVec4 grey(double value) {
  return {value, value, value, 1};
}

double srgb_decoded(double value) {
  return value <= 0.04045 ? value / 12.92 : std::pow((value + 0.055) / 1.055, 2.4);
}

double srgb_encoded(double value) {
  return value <= 0.0031308 ? value * 12.92 : 1.055 * std::pow(value, 1 / 2.4) - 0.055;
}

AssertionResult is_color(DVec4 actual, DVec4 expected, double tolerance) {
  for (int c = 0; c < 4; ++c) {
    if (std::abs(actual[c] - std::clamp(expected[c], 0.0, 1.0)) * 255 <= tolerance) continue;
    return AssertionFailure() << with("$ should be $",
                                      {glm::round(actual * 255.0), glm::round(expected * 2550.0) / 10.0});
  }
  return AssertionSuccess();
}

AssertionResult follows(const Drawing& drawing, const Formula& formula, double tolerance) {
  int checked = 0;
  int wrong = 0;
  std::string first;
  for (int y = 0; y < drawing.color.height; ++y) {
    for (int x = 0; x < drawing.color.width; ++x) {
      const std::optional<DVec4> expected = formula({x + 0.5, y + 0.5});
      if (!expected) continue;
      ++checked;
      const AssertionResult result = is_color(drawing.at(x, y), *expected, tolerance);
      if (!result && wrong++ == 0) first = with("; at ($, $), $", {x, y, result.message()});
    }
  }
  if (checked > 0 && wrong == 0) return AssertionSuccess();
  return AssertionFailure() << with("$ of $ pixels are wrong$", {wrong, checked, first});
}

AssertionResult same_bytes(const Frame& a, const Frame& b) {
  if (a.color.width != b.color.width || a.color.height != b.color.height)
    return AssertionFailure() << "the sizes differ";
  if (a.color != b.color) {
    const auto [ours, theirs] =
        std::mismatch(a.color.pixels.begin(), a.color.pixels.end(), b.color.pixels.begin());
    const auto index = static_cast<int>(ours - a.color.pixels.begin());
    return AssertionFailure() << with("at ($, $), $",
                                      {index % a.color.width, a.color.height - 1 - index / a.color.width,
                                       is_color(unit_color(*ours), unit_color(*theirs)).message()});
  }
  if (a.targets != b.targets) return AssertionFailure() << "the targets differ";
  if (a.depth != b.depth) return AssertionFailure() << "the depths differ";
  if (a.normals != b.normals) return AssertionFailure() << "the normals differ";
  if (a.ids != b.ids) return AssertionFailure() << "the ids differ";
  if (a.stencil != b.stencil) return AssertionFailure() << "the stencils differ";
  return AssertionSuccess();
}

double decibels_between(const Frame& a, const Frame& b) {
  double squares = 0;
  for (size_t i = 0; i < a.color.pixels.size(); ++i) {
    const DVec3 error(unit_color(a.color.pixels[i]) - unit_color(b.color.pixels[i]));
    squares += glm::dot(error, error);
  }
  return 10 * std::log10(3 * static_cast<double>(a.color.pixels.size()) / squares);
}

}  // namespace rastr::testing
