#include "batch/incremental.h"

#include <algorithm>
#include <chrono>
#include <utility>

#include "platform/error.h"
#include "platform/file_bytes.h"
#include "platform/file_status.h"
#include "platform/output_file.h"
#include "platform/path_text.h"
#include "platform/version.h"

namespace rastr {
namespace {

int64_t now_ns() {
  return std::chrono::nanoseconds(std::chrono::system_clock::now().time_since_epoch()).count();
}

// The recipe, with the size and time that each of the files has now. A record is a packed Outcome that holds
// this text in its `details`.
std::vector<std::string> present_state(std::string recipe, const Outcome& saved) {
  for (const auto* paths : {&saved.files_read, &saved.files_missing, &saved.outputs}) {
    for (const std::string& path : *paths) {
      const FileStatus status = file_status(path);
      recipe += "\n" + std::to_string(status.size) + " " + std::to_string(status.modified_ns);
    }
  }
  return {recipe};
}

std::optional<Outcome> read_outcome(const std::string& path) {
  try {
    return unpack_outcome(FileBytes::read(path).view());
  } catch (const Error&) {
    return std::nullopt;
  }
}

}  // namespace

Work skipping_unchanged(Work work, const PicturePlan& plan, const std::string& recipe) {
  const std::string folder =
      join_path(plan.names.file.empty() ? plan.names.folder : folder_of(plan.names.file), ".rastr");
  const int64_t started_ns = now_ns();
  return [=, &plan, work = std::move(work)](const Input& input, LoadContext context, Outcome& outcome) {
    if (input.path == "-") return work(input, context, outcome);
    const std::string output = plan.first_path(input, plan.variants.front());
    const std::string path = join_path(folder, std::to_string(stable_hash(relative_path(output, folder))));
    const std::string own_recipe = name_and_version() + "\n" + recipe + "\n" + absolute_path(input.path);
    if (const std::optional<Outcome> old = read_outcome(path);
        old && old->details == present_state(own_recipe, *old)) {
      outcome.status = Status::skipped;
      outcome.outputs = old->outputs;
      outcome.measurements.triangles = old->measurements.triangles;
      context.log.files_read = old->files_read;
      return;
    }
    work(input, context, outcome);

    Outcome saved;
    saved.outputs = outcome.outputs;
    saved.measurements.triangles = outcome.measurements.triangles;
    saved.files_read = context.log.files_read;
    saved.files_missing = context.log.files_missing;
    saved.details = present_state(own_recipe, saved);
    // A file that has changed during the run may have been read before the change.
    const auto is_fresh = [&](const std::string& file) {
      const int64_t modified_ns = file_status(file).modified_ns;
      return modified_ns >= started_ns && modified_ns <= now_ns();
    };
    if (std::ranges::none_of(saved.files_read, is_fresh)) write_file_and_folders(path, pack_outcome(saved));
  };
}

}  // namespace rastr
