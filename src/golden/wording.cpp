#include "golden/wording.h"

#include <cmath>

#include "platform/json_text.h"
#include "platform/number_text.h"

namespace rastr {
namespace {

using std::to_string;

std::string size_text(const Rect& rect) {
  return to_string(rect.width) + "x" + to_string(rect.height);
}

std::string point_text(int x, int y) {
  return "(" + to_string(x) + ", " + to_string(y) + ")";
}

std::string describe_pixels(const ImageComparison& comparison) {
  const uint64_t count = comparison.differing_pixels;
  if (count == 0) return "no pixel differs enough to count";
  if (count == 1) return "1 pixel differs";
  const double percent = 100.0 * count / comparison.states.pixels.size();
  return to_string(count) + " pixels differ (" + (percent < 0.01 ? "under 0.01" : fixed_text(percent, 2)) +
         "%) in " + size_text(comparison.bounds) + " from " +
         point_text(comparison.bounds.x, comparison.bounds.y);
}

std::string describe_threshold(const std::string& metric, double value, double least) {
  return ", " + metric + (value < least ? " is under " : " reaches ") + shortest_text(least);
}

std::string json_array(std::initializer_list<int> numbers) {
  std::string text;
  for (const int number : numbers) text += (text.empty() ? "[" : ", ") + to_string(number);
  return text + "]";
}

std::string json_color(Rgba8 color) {
  return json_array({color.r, color.g, color.b, color.a});
}

}  // namespace

std::string describe_comparison(const ImageComparison& comparison, const MatchRules& rules) {
  if (!comparison.same_size()) {
    return "the size is " + size_text(comparison.actual_frame) + ", not " +
           size_text(comparison.expected_frame);
  }
  if (comparison.identical) return "identical";
  std::string text = describe_pixels(comparison);
  if (rules.max_pixels > 0U) text += ", " + to_string(*rules.max_pixels) + " allowed";
  if (const LargestDifference& largest = comparison.largest; largest.amount > 0) {
    text += ", largest difference " + to_string(largest.amount) + " at " + point_text(largest.x, largest.y);
  }
  if (comparison.antialiased_pixels > 0) {
    text += ", " + to_string(comparison.antialiased_pixels) + " forgiven on edges";
  }
  if (rules.min_psnr) {
    text += describe_threshold("PSNR " + fixed_text(comparison.psnr, 2) + " dB", comparison.psnr,
                               *rules.min_psnr);
  }
  if (rules.min_ssim) {
    text += describe_threshold("SSIM " + fixed_text(comparison.ssim, 5), comparison.ssim, *rules.min_ssim);
  }
  return text;
}

std::string describe_objects(const std::vector<ChangedObject>& objects) {
  constexpr size_t most_listed = 6;
  std::string text;
  for (size_t i = 0; i < objects.size(); ++i) {
    if (i == most_listed) return text + " and " + to_string(objects.size() - i) + " more";
    const ChangedObject& object = objects[i];
    if (i > 0) text += ", ";
    if (object.name.empty()) {
      text += object.id == 0 ? "the background" : "unnamed object " + to_string(object.id);
    } else {
      text += '"' + object.name + '"';
    }
    text += " (" + to_string(object.pixels) + " px)";
  }
  return text;
}

std::string comparison_json(const ImageComparison& comparison, const MatchRules& rules) {
  JsonObject object;
  const auto add = [&](std::string_view key, bool known, const std::string& json) {
    object.add(key, known ? json : "null");
  };
  const bool compared = comparison.same_size();
  const Rect& bounds = comparison.bounds;
  const LargestDifference& largest = comparison.largest;
  add("match", true, comparison.matches ? "true" : "false");
  add("identical", true, comparison.identical ? "true" : "false");
  add("size_a", true, json_array({comparison.expected_frame.width, comparison.expected_frame.height}));
  add("size_b", true, json_array({comparison.actual_frame.width, comparison.actual_frame.height}));
  add("tolerance", true, to_string(rules.tolerance));
  add("total_pixels", compared, to_string(comparison.states.pixels.size()));
  add("differing_pixels", compared, to_string(comparison.differing_pixels));
  add("antialiased_pixels", compared, to_string(comparison.antialiased_pixels));
  add("bounds", !bounds.empty(), json_array({bounds.x, bounds.y, bounds.width, bounds.height}));
  add("max_difference", compared, to_string(largest.amount));
  add("max_difference_at", largest.amount > 0, json_array({largest.x, largest.y}));
  add("color_a", largest.amount > 0, json_color(largest.expected));
  add("color_b", largest.amount > 0, json_color(largest.actual));
  add("psnr", compared && std::isfinite(comparison.psnr), fixed_text(comparison.psnr, 4));
  add("ssim", compared, fixed_text(comparison.ssim, 6));
  return object.json();
}

}  // namespace rastr
