#include "golden/golden_folder.h"

#include <optional>

#include "golden/heat_map.h"
#include "golden/report/layout.h"
#include "golden/wording.h"
#include "image/image_file.h"
#include "platform/error.h"
#include "platform/file_status.h"
#include "platform/path_text.h"

namespace rastr {
namespace {

// Nothing when it is missing. An update replaces one that can't be read.
std::optional<Image> read_golden(const std::string& path, const GoldenFolder& folder) {
  if (file_status(path).kind == FileKind::missing) return std::nullopt;
  try {
    return read_image_file(path, folder.pixels);
  } catch (const Error&) {
    if (folder.update) return std::nullopt;
    throw;
  }
}

Verdict verdict_of(const ImageComparison& comparison, bool update) {
  if (comparison.identical) return Verdict::identical;
  if (update) return Verdict::updated;
  return comparison.matches ? Verdict::close : Verdict::differs;
}

}  // namespace

std::string GoldenFolder::image_path(const std::string& name) const {
  return join_path(path, name + ".png");
}

CheckResult check_picture(const Candidate& candidate, const GoldenFolder& folder) {
  const auto write = [&](const std::string& path, const Image& image) {
    candidate.before_writing(path);
    write_image_file(path, image);
  };
  const bool reporting = !folder.report_folder.empty();
  const auto add_to_report = [&](std::string_view subfolder, const Image& image) {
    write(join_path(folder.report_folder, report_image_path(subfolder, candidate.name)), image);
  };

  CheckResult result{.name = candidate.name, .golden = folder.image_path(candidate.name)};
  if (const std::optional<Image> expected = read_golden(result.golden, folder)) {
    const ImageComparison comparison = compare_images(*expected, candidate.image, candidate.rules);
    result.verdict = verdict_of(comparison, folder.update);
    result.summary = describe_comparison(comparison, candidate.rules);
    result.figures = comparison_json(comparison, candidate.rules);
    result.has_heat_map = comparison.same_size() && !comparison.identical;
    if (result.verdict == Verdict::differs && comparison.differing_pixels > 0) {
      result.summary += ", on " + candidate.name_objects(comparison);
    }
    if (reporting && !comparison.identical) add_to_report(expected_folder, *expected);
    if (reporting && result.has_heat_map) {
      add_to_report(diff_folder, draw_heat_map(*expected, candidate.image, comparison));
    }
  } else {
    result.verdict = folder.update ? Verdict::added : Verdict::missing;
    if (!folder.update) result.summary = "no golden image is stored";
  }
  if (reporting) add_to_report(actual_folder, candidate.image);
  if (result.verdict == Verdict::added || result.verdict == Verdict::updated)
    write(result.golden, candidate.image);
  return result;
}

}  // namespace rastr
