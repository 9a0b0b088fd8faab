#include "batch/reporter.h"

#include <unistd.h>

#include <array>

#include "picture/protected_files.h"
#include "platform/console.h"
#include "platform/error.h"
#include "platform/file_status.h"
#include "platform/json_text.h"
#include "platform/number_text.h"
#include "platform/output_file.h"

namespace rastr {

std::string stats_line(const std::string& input, const Outcome& outcome) {
  constexpr std::array status_names{"ok", "skipped", "differs", "error"};
  const Outcome::Measurements& measurements = outcome.measurements;
  JsonObject line;
  line.add_text("input", input)
      .add_text("output", outcome.outputs.empty() ? "" : outcome.outputs.front())
      .add_text("status", status_names.at(static_cast<size_t>(outcome.status)))
      .add_text("error", outcome.error)
      .add_count("triangles", measurements.triangles)
      .add("load_ms", fixed_text(measurements.load_ms, 3))
      .add("render_ms", fixed_text(measurements.render_ms, 3))
      .add("write_ms", fixed_text(measurements.write_ms, 3));
  if (measurements.repeat > 1) {
    line.add_count("repeat", measurements.repeat)
        .add("render_total_ms", fixed_text(measurements.render_total_ms, 3));
  }
  line.add_count("submitted", measurements.counts.submitted)
      .add_count("frustum_culled", measurements.counts.frustum_culled)
      .add_count("portal_culled", measurements.counts.portal_culled)
      .add_count("occlusion_culled", measurements.counts.occlusion_culled)
      .add_count("back_face_culled", measurements.counts.back_face_culled)
      .add_texts("outputs", outcome.outputs)
      .add_texts("warnings", outcome.warnings);
  return line.json() + "\n";
}

Reporter::Reporter(size_t input_count, const BatchOptions& options)
    : options_(options), bar_(input_count, options.progress) {}

Reporter::~Reporter() {
  if (stats_ >= 0) close(stats_);
}

void Reporter::report(const Input& input, const Outcome& outcome) {
  print_messages(outcome);
  if (!options_.stats_path.empty()) write_stats(stats_line(input.path, outcome), outcome.files_read);
  totals_.differing += outcome.status == Status::differs;
  bar_.update(++done_, totals_.failed);
}

BatchTotals Reporter::finish() {
  if (!options_.stats_path.empty()) write_stats("", {});  // a shard with no inputs leaves an empty file
  return totals_;
}

void Reporter::print_messages(const Outcome& outcome) {
  if (outcome.status == Status::error) {
    fail(outcome.error);
  } else if (options_.messages == Messages::all && !outcome.warnings.empty()) {
    bar_.erase();
    for (const std::string& warning : outcome.warnings) print_warning(warning);
  }
  if (outcome.report.empty() || output_failed_) return;
  bar_.erase();
  try {
    print(outcome.report);
  } catch (const Error& error) {
    output_failed_ = true;
    fail(error.what());
  }
}

// The file grows a line at a time, so that it can be followed and outlasts a killed run. It is opened only
// once the first input has shown which files it refers to.
void Reporter::write_stats(const std::string& line, const std::vector<std::string>& files_read) {
  if (stats_failed_) return;
  try {
    if (stats_ < 0) {
      ProtectedFiles().check(options_.stats_path, files_read);
      stats_ = open_in_place(options_.stats_path);
    }
    if (stats_ < 0 || !write_all(stats_, line)) {
      const std::string cause = system_cause();
      throw Error({options_.stats_path}, "can't write: " + cause);
    }
  } catch (const Error& error) {
    stats_failed_ = true;
    fail(error.what());
  }
}

void Reporter::fail(const std::string& message) {
  bar_.erase();
  if (options_.messages != Messages::none) print_error(message);
  ++totals_.failed;
}

}  // namespace rastr
