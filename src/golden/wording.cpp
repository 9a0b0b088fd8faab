#include "golden/wording.h"

#include <cmath>
#include <span>

#include "platform/json_text.h"
#include "platform/number_text.h"

namespace rastr {
namespace {

using std::to_string;

std::string point_text(int x, int y) {
  return "(" + to_string(x) + ", " + to_string(y) + ")";
}

std::string describe_pixels(const ImageComparison& comparison) {
  const uint64_t count = comparison.differing_pixels;
  if (count == 0) return "no pixel differs enough to count";
  if (count == 1) return "1 pixel differs";
  const double percent = 100.0 * count / comparison.states.pixels.size();
  return to_string(count) + " pixels differ (" + (percent < 0.01 ? "under 0.01" : fixed_text(percent, 2)) +
         "%) in " + size_text(comparison.bounds.width, comparison.bounds.height) + " from " +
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

std::string amount_text(double amount, int bits) {
  return bits == 8 ? shortest_text(amount) : significant_text(amount * (full_level / 255), 6) + " of 65535";
}

std::string describe_frame(const ImageComparison& comparison, const MatchRules& rules) {
  std::string text = describe_pixels(comparison);
  if (rules.max_pixels > 0U) text += ", " + to_string(*rules.max_pixels) + " allowed";
  if (const LargestDifference& largest = comparison.largest; largest.amount > 0) {
    text += ", largest difference " + amount_text(largest.amount, comparison.bits) + " at " +
            point_text(largest.x, largest.y);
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

}  // namespace

std::string describe_comparison(const ImageComparison& comparison, const MatchRules& rules) {
  if (!comparison.same_size()) {
    return "the size is " + size_text(comparison.actual_frame.width, comparison.actual_frame.height) +
           ", not " + size_text(comparison.expected_frame.width, comparison.expected_frame.height);
  }
  if (comparison.identical) return "identical";
  if (!comparison.is_animated()) return describe_frame(comparison, rules);
  std::vector<std::string> clauses;
  if (comparison.expected_frames != comparison.actual_frames) {
    clauses.push_back("it has " + counted(comparison.actual_frames, "frame") + ", not " +
                      to_string(comparison.expected_frames));
  }
  if (const std::optional<FrameRetiming>& retiming = comparison.retiming) {
    clauses.push_back("frame " + to_string(retiming->frame + 1) + " lasts " +
                      significant_text(retiming->actual_milliseconds, 6) + " ms, not " +
                      significant_text(retiming->expected_milliseconds, 6));
  }
  if (comparison.differing_frames > 0) {
    clauses.push_back(to_string(comparison.differing_frames) + " of " +
                      counted(std::min(comparison.expected_frames, comparison.actual_frames), "frame") +
                      " changed");
  }
  if (clauses.empty() || comparison.differing_frames > 0)
    clauses.push_back("in frame " + to_string(comparison.frame + 1) + ", " +
                      describe_frame(comparison, rules));
  return join(clauses, "; ");
}

std::string short_list(const std::vector<std::string>& items) {
  constexpr size_t max_listed = 6;
  if (items.size() <= max_listed) return join(items, ", ");
  return join(std::span(items).first(max_listed), ", ") + " and " + to_string(items.size() - max_listed) +
         " more";
}

std::string vector_text(DVec3 vector, double noise) {
  const auto text = [&](double value) { return significant_text(std::abs(value) <= noise ? 0 : value, 6); };
  return "(" + text(vector.x) + ", " + text(vector.y) + ", " + text(vector.z) + ")";
}

std::string extent_text(DVec3 size) {
  return significant_text(size.x, 6) + " x " + significant_text(size.y, 6) + " x " +
         significant_text(size.z, 6);
}

// Nine digits hold a float, and a part far from its origin needs a few more.
std::string json_point(DVec3 point) {
  const auto number = [](double value) {
    return std::isfinite(value) ? significant_text(value + 0.0, 12) : "null";
  };
  return "[" + number(point.x) + ", " + number(point.y) + ", " + number(point.z) + "]";
}

std::string json_bounds(const Bounds& bounds) {
  if (bounds.empty()) return "null";
  return JsonObject().add("min", json_point(bounds.min)).add("max", json_point(bounds.max)).json();
}

std::string describe_objects(const std::vector<ChangedObject>& objects) {
  std::vector<std::string> items;
  for (const ChangedObject& object : objects) {
    const std::string unnamed = object.id == 0 ? "the background" : "unnamed object " + to_string(object.id);
    items.push_back((object.name.empty() ? unnamed : '"' + object.name + '"') + " (" +
                    (object.removed ? "removed, " : "") + to_string(object.pixels) + " px)");
  }
  return short_list(items);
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
  add("tolerance", true, shortest_text(rules.tolerance));
  add("total_pixels", compared, to_string(comparison.states.pixels.size()));
  add("differing_pixels", compared, to_string(comparison.differing_pixels));
  add("antialiased_pixels", compared, to_string(comparison.antialiased_pixels));
  add("bounds", !bounds.empty(), json_array({bounds.x, bounds.y, bounds.width, bounds.height}));
  add("max_difference", compared, significant_text(largest.amount, 8));
  add("max_difference_at", largest.amount > 0, json_array({largest.x, largest.y}));
  add("color_a", largest.amount > 0, json_color(largest.expected));
  add("color_b", largest.amount > 0, json_color(largest.actual));
  add("psnr", compared && std::isfinite(comparison.psnr), fixed_text(comparison.psnr, 4));
  add("ssim", compared, fixed_text(comparison.ssim, 6));
  object.add_count("bits", comparison.bits);
  object.add_count("frames_a", comparison.expected_frames).add_count("frames_b", comparison.actual_frames);
  object.add_count("differing_frames", comparison.differing_frames).add_count("frame", comparison.frame + 1);
  return object.json();
}

}  // namespace rastr
