#include "golden/golden_folder.h"

#include <algorithm>
#include <optional>

#include "golden/compare.h"
#include "golden/report/layout.h"
#include "golden/wording.h"
#include "image/encode.h"
#include "platform/error.h"
#include "platform/file_bytes.h"
#include "platform/file_status.h"
#include "platform/output_file.h"
#include "platform/path_text.h"
#include "platform/strings.h"

namespace rastr {
namespace {

// A golden image, compared with a candidate.
struct StoredImage {
  FramesComparison frames;
  GoldenRecord record;
};

// Nothing when it is missing. An update replaces one that can't be read.
std::optional<StoredImage> compare_with_golden(const std::string& path, const Candidate& candidate,
                                               const GoldenFolder& folder) {
  if (file_status(path).kind == FileKind::missing) return std::nullopt;
  try {
    const FileBytes file = FileBytes::read(path);
    const FrameReader actual = candidate.image != nullptr
                                   ? single_frame({*candidate.image})
                                   : read_frames(candidate.file, folder.pixels, candidate.name);
    StoredImage stored{compare_frames(read_frames(file.view(), folder.pixels, path), actual, candidate.rules),
                       read_record(file.view())};
    file.check_intact();
    return stored;
  } catch (const Error& error) {
    if (folder.update) return std::nullopt;
    throw error.in_file(path);
  }
}

Verdict verdict_of(const ImageComparison& comparison, bool update) {
  if (comparison.identical) return Verdict::identical;
  if (update) return Verdict::updated;
  return comparison.matches ? Verdict::close : Verdict::differs;
}

void judge_picture(const Candidate& candidate, const StoredImage& stored, const GoldenFolder& folder,
                   CheckResult& result) {
  const ImageComparison& comparison = stored.frames.comparison;
  result.verdict = verdict_of(comparison, folder.update);
  result.summary = describe_comparison(comparison, candidate.rules);
  result.metrics = comparison_json(comparison, candidate.rules);
  result.has_heat_map = comparison.same_size() && !comparison.identical;
  if (result.verdict == Verdict::differs && comparison.differing_pixels > 0) {
    const ObjectMap before = stored.record.object_map(folder.pixels);
    result.summary +=
        ", on " + describe_objects(find_changed_objects(comparison.states, candidate.objects(), before));
  }
}

// Adds what a bare model's record shows to the verdict on its picture.
void judge_model(const ModelRecord& model, const std::optional<ModelRecord>& stored, bool update,
                 CheckResult& result) {
  std::vector<std::string> clauses;
  if (result.verdict != Verdict::identical) clauses.push_back(result.summary);
  const std::string change = stored   ? describe_bounds_change(stored->bounds, model.bounds)
                             : update ? "the model's size and position are now recorded"
                                      : "";
  if (!change.empty()) {
    result.verdict = update ? Verdict::updated : Verdict::differs;
    clauses.insert(clauses.begin(), change);
  }
  if (stored && result.verdict == Verdict::differs) clauses.push_back(describe_removed_parts(*stored, model));
  std::erase(clauses, "");
  if (!clauses.empty()) result.summary = join(clauses, "; ");
}

std::string plain_file(const Candidate& candidate) {
  return candidate.image != nullptr ? encode_image(*candidate.image) : candidate.file;
}

std::string file_to_store(const Candidate& candidate) {
  GoldenRecord record{candidate.model};
  record.set_objects(candidate.objects());
  return with_record(plain_file(candidate), record);
}

}  // namespace

std::string GoldenFolder::image_path(const std::string& name) const {
  return join_path(path, name + ".png");
}

CheckResult check_picture(const Candidate& candidate, const GoldenFolder& folder) {
  const auto write = [&](const std::string& path, const std::string& file) {
    candidate.before_writing(path);
    write_file_and_folders(path, file);
  };
  const bool reporting = !folder.report_folder.empty();
  const auto add_to_report = [&](std::string_view subfolder, const std::string& file) {
    write(join_path(folder.report_folder, report_image_path(subfolder, candidate.name)), file);
  };

  CheckResult result{.name = candidate.name, .golden = folder.image_path(candidate.name)};
  if (const std::optional<StoredImage> stored = compare_with_golden(result.golden, candidate, folder)) {
    judge_picture(candidate, *stored, folder, result);
    if (candidate.model) judge_model(*candidate.model, stored->record.model, folder.update, result);
    const auto& [comparison, expected, actual] = stored->frames;
    if (reporting && result.verdict != Verdict::identical)
      add_to_report(expected_folder, encode_image(expected));
    if (reporting && result.has_heat_map)
      add_to_report(diff_folder, encode_image(draw_heat_map(expected, actual, comparison)));
  } else {
    result.verdict = folder.update ? Verdict::added : Verdict::missing;
    if (!folder.update) result.summary = "no golden image is stored";
  }
  const bool stores = result.verdict == Verdict::added || result.verdict == Verdict::updated;
  // A report's pictures may be copied over the golden ones, so those that matter carry the record too.
  const bool needs_record = stores || (reporting && (is_failure(result.verdict) || candidate.model));
  const std::string file = needs_record ? file_to_store(candidate) : reporting ? plain_file(candidate) : "";
  if (reporting) add_to_report(actual_folder, file);
  if (stores) write(result.golden, file);
  return result;
}

std::optional<std::string> record_or_explain_libraries(const CheckResult& result,
                                                       std::vector<std::string> libraries) {
  if (libraries.empty()) return std::nullopt;
  std::ranges::sort(libraries);
  const std::string now = join(without_repeats(libraries), " and ");
  const std::string path = join_path(folder_of(result.golden),
                                     ".importers/" + without_extension(file_name_of(result.golden)) + ".txt");
  if (result.verdict == Verdict::added || result.verdict == Verdict::updated)
    write_file_and_folders(path, now + "\n");
  if (result.verdict != Verdict::differs) return std::nullopt;

  const std::string remark =
      "this picture depends on the version of the library that reads its model, which is " + now;
  if (file_status(path).kind != FileKind::regular) return remark;
  constexpr size_t longest = 200;
  const FileBytes bytes = FileBytes::read(path);
  const std::string then(bytes.view().substr(0, std::min(bytes.view().find_first_of("\r\n"), longest)));
  return remark +
         (then == now ? ", as it was for the golden image" : "; the golden image was made with " + then);
}

}  // namespace rastr
