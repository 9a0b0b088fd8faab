#include "cli/flags.h"
#include "platform/limits.h"
#include "platform/number_text.h"
#include "platform/strings.h"

namespace rastr {
namespace {

Rect read_ignored_region(const std::string& text) {
  const std::vector<std::string> parts = split(text, ',');
  std::vector<int> numbers;
  for (const std::string& part : parts) {
    const int64_t number = integer_from_text(part).value_or(-1);
    if (number >= 0 && number <= max_window_coordinate) numbers.push_back(static_cast<int>(number));
  }
  if (parts.size() != 4 || numbers.size() != 4) reject_value("--ignore", "X,Y,WIDTH,HEIGHT in pixels", text);
  return {numbers[0], numbers[1], numbers[2], numbers[3]};
}

}  // namespace

FlagGroup match_flags() {
  return {
      "Comparison",
      {
          {"--tolerance", "N", "a pixel differs when a channel is off by more than N of 255 (default 2)"},
          {"--max-pixels", "N", "images differ when more than N pixels do (default 0)"},
          {"--exact", "", "require identical pixels, except in --ignore regions; overrides the other rules"},
          {"--min-psnr", "DB",
           "images differ when their PSNR is below this. Differing pixels are then allowed, unless "
           "--max-pixels is given"},
          {"--min-ssim", "S", "like --min-psnr, but for SSIM, which is 1 for equal images"},
          {"--ignore-antialiasing", "", "ignore pixels that differ only in the anti-aliasing of an edge"},
          {"--ignore", "X,Y,W,H", "leave out a region, in pixels from the top left; repeatable"},
      }};
}

MatchRules read_match_rules(const Arguments& arguments, MatchRules rules) {
  if (const auto tolerance = arguments.number("--tolerance", 0, 255)) rules.tolerance = *tolerance;
  if (const auto pixels = arguments.integer("--max-pixels", 0)) rules.max_pixels = *pixels;
  if (const auto psnr = arguments.number("--min-psnr", 0, 1000)) rules.min_psnr = psnr;
  if (const auto ssim = arguments.number("--min-ssim", 0, 1)) rules.min_ssim = ssim;
  if (arguments.has("--ignore-antialiasing")) rules.ignore_antialiasing = true;
  for (const std::string& region : arguments.texts("--ignore"))
    rules.ignore.push_back(read_ignored_region(region));
  if (arguments.has("--exact")) return {.tolerance = 0, .max_pixels = 0, .ignore = rules.ignore};
  return rules;
}

}  // namespace rastr
