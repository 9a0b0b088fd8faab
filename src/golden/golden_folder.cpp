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
    const std::unique_ptr<FrameReader> actual =
        candidate.image != nullptr ? single_frame({*candidate.image})
                                   : read_frames(candidate.file, folder.pixels, candidate.name);
    StoredImage stored{
        compare_frames(*read_frames(file.view(), folder.pixels, path), *actual, candidate.rules),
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

bool is_folder(const std::string& path) {
  return file_status(path).kind == FileKind::folder;
}

// The names that might own an image: `name`, and each prefix of it that ends before a dot.
std::vector<std::string> stems_of(const std::string& name) {
  std::vector<std::string> stems{name};
  for (size_t end = 1; end < name.size(); ++end) {
    if (name[end] == '.') stems.push_back(name.substr(0, end));
  }
  return stems;
}

// When golden/ mirrors scenes/ and only scenes/sub was searched, the existence of golden/sub reveals that.
std::vector<std::string> wider_roots(const GoldenFolder& folder, const std::vector<std::string>& searched) {
  std::vector<std::string> roots;
  for (const std::string& scenes : searched) {
    std::string below;
    for (std::string root = normal_path(scenes); root != "/";) {
      below = join_path(file_name_of(root), below);
      root = folder_of(root);
      if (is_folder(join_path(folder.path, below))) roots.push_back(root);
    }
  }
  return roots;
}

class OrphanFinder {
 public:
  OrphanFinder(const GoldenFolder& folder, const Owners& owners)
      : folder_(folder), owners_(owners), wider_roots_(wider_roots(folder, owners.scene_folders)) {
    if (folder.report_folder.empty()) return;
    for (const std::string_view images : report_image_folders) {
      report_folders_.insert(file_status(join_path(folder.report_folder, images)).id);
    }
  }

  void search(const std::string& below, std::vector<std::string>& orphans) const {
    for (const std::string& entry : list_folder(join_path(folder_.path, below))) {
      const std::string relative = join_path(below, entry);
      const std::string path = join_path(folder_.path, relative);
      const FileStatus status = link_status(path);
      if (entry.starts_with('.') || report_folders_.contains(status.id)) continue;
      if (status.kind == FileKind::folder) search(relative, orphans);
      if (status.kind != FileKind::regular || !entry.ends_with(".png")) continue;
      if (!owners_.files_read.contains(status.id) && !may_be_owned(without_extension(relative))) {
        orphans.push_back(path);
      }
    }
  }

 private:
  bool may_be_owned(const std::string& name) const {
    if (owners_.pictures.contains(name)) return true;
    return std::ranges::any_of(stems_of(name), [&](const std::string& stem) {
      return owners_.unknown.contains(stem) ||
             (!owners_.pictures.contains(stem) && has_unchecked_source(stem));
    });
  }

  // A model that was left out; or a scene that the search did not reach.
  bool has_unchecked_source(const std::string& name) const {
    const auto holds_source = [&](const std::string& root) {
      const std::string path = join_path(root, name);
      return file_status(path).kind == FileKind::regular ||
             link_status(path + ".json").kind != FileKind::missing;
    };
    return std::ranges::any_of(owners_.scene_folders, holds_source) ||
           std::ranges::any_of(wider_roots_, holds_source);
  }

  const GoldenFolder& folder_;
  const Owners& owners_;
  std::vector<std::string> wider_roots_;
  std::set<FileId> report_folders_;
};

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

bool holds_scenes(const GoldenFolder& folder, const std::vector<std::string>& scene_folders) {
  const FileId golden = file_status(folder.path).id;
  for (std::string path : scene_folders) {
    // Walking up by ".." follows the real folders, whatever links led here.
    for (FileId id = file_status(path).id, last; id != last; id = file_status(path += "/..").id) {
      if (id == golden) return true;
      last = id;
    }
  }
  return false;
}

std::vector<std::string> find_orphans(const GoldenFolder& folder, const Owners& owners) {
  std::vector<std::string> orphans;
  if (is_folder(folder.path)) OrphanFinder(folder, owners).search("", orphans);
  return orphans;
}

}  // namespace rastr
