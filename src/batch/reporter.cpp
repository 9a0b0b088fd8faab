#include "batch/reporter.h"

#include <sys/ioctl.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "picture/protected_files.h"
#include "platform/console.h"
#include "platform/error.h"
#include "platform/file_status.h"
#include "platform/json_text.h"
#include "platform/number_text.h"
#include "platform/output_file.h"

namespace rastr {
namespace {

std::string clock_text(double seconds) {
  const auto whole = static_cast<uint64_t>(std::ceil(seconds));
  const auto two_digits = [](uint64_t value) { return (value < 10 ? ":0" : ":") + std::to_string(value); };
  if (whole < 3600) return std::to_string(whole / 60) + two_digits(whole % 60);
  return std::to_string(whole / 3600) + two_digits(whole / 60 % 60) + two_digits(whole % 60);
}

size_t terminal_columns() {
  winsize size{};
  return ioctl(STDERR_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col > 0 ? size.ws_col : 80;
}

}  // namespace

std::string progress_line(size_t done, size_t total, size_t failed, double seconds, size_t columns) {
  std::string line = std::to_string(done) + "/" + std::to_string(total);
  if (done > 0 && seconds > 0) {
    const double rate = static_cast<double>(done) / seconds;
    line += "  " + fixed_text(rate, rate < 1 ? 2 : 1) + "/s";
    line += "  " + clock_text(static_cast<double>(total - done) / rate) + " left";
  }
  if (failed > 0) line += "  " + std::to_string(failed) + " failed";

  // The bar's width does not follow the text's, or it would jitter.
  constexpr size_t text_columns = 50;
  if (columns >= text_columns + 10) {
    const size_t width = std::min<size_t>(columns - text_columns, 40);
    std::string bar = std::string(width * done / total, '=') + ">";
    bar.resize(width, ' ');
    line = "[" + bar + "] " + line;
  }
  return line.substr(0, columns - 1);
}

ProgressBar::ProgressBar(size_t total, bool shown) : total_(total), shown_(shown && total > 1) {
  update(0, 0);
}

void ProgressBar::update(size_t done, size_t failed) {
  constexpr double redraw_ms = 80;
  if (!shown_ || (on_screen_ && done < total_ && since_drawn_.milliseconds() < redraw_ms)) return;
  const double seconds = since_start_.milliseconds() / 1000;
  write_all(STDERR_FILENO,
            "\r" + progress_line(done, total_, failed, seconds, terminal_columns()) + "\x1b[K");
  on_screen_ = true;
  since_drawn_ = Stopwatch();
}

void ProgressBar::erase() {
  if (on_screen_) write_all(STDERR_FILENO, "\r\x1b[K");
  on_screen_ = false;
}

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
    if (!stats_) {
      ProtectedFiles().check(options_.stats_path, files_read);
      stats_.reset(open_in_place(options_.stats_path));
    }
    if (!stats_ || !write_all(stats_.get(), line)) fail_with_errno(options_.stats_path, "can't write");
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
