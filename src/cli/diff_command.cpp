#include <libdeflate.h>

#include "cli/commands.h"
#include "cli/diff_flags.h"
#include "cli/flags.h"
#include "diff/difference.h"
#include "diff/history.h"
#include "diff/model_text.h"
#include "image/encode.h"
#include "image/image_file.h"
#include "platform/console.h"
#include "platform/error.h"
#include "platform/escape.h"
#include "platform/number_text.h"
#include "platform/output_file.h"
#include "platform/parallel.h"
#include "platform/path_text.h"

namespace rastr {
namespace {

void print_lines(const std::string& head, const std::vector<std::string>& details) {
  std::string text = escape_terminal(head) + "\n";
  for (const std::string& line : details) text += "  " + escape_terminal(line) + "\n";
  print(text);
}

// For a run in which git chooses the files.
void print_named(const Difference& difference, bool as_json) {
  const std::string word(outcome_word(difference.outcome));
  if (!as_json)
    return print_lines(word + " " + difference.name + ": " + difference.summary, difference.details);
  const std::string rest = difference.json.empty() ? R"("error": )" + quote_json(difference.summary) + "}"
                                                   : difference.json.substr(1);
  print(R"({"path": )" + quote_json(difference.name) + R"(, "status": )" + quote_json(word) + ", " + rest +
        "\n");
}

void warn_unless_quiet(const Arguments& arguments, const std::string& warning) {
  if (!arguments.has("--quiet")) print_warning(warning);
}

void note_loading(const Arguments& arguments, const SideLogs& logs, ProtectedFiles& inputs) {
  for (const LoadLog& log : logs) {
    for (const std::string& warning : log.warnings) warn_unless_quiet(arguments, warning);
    for (const std::string& path : log.files_read) inputs.add(path);
  }
}

bool prints_text(const Arguments& arguments) {
  return !arguments.has("--json") && !is_standard_output(arguments.text("--output").value_or("")) &&
         !is_standard_output(arguments.text("--markdown").value_or(""));
}

void write_picture(const Arguments& arguments, const std::string& path, const Difference& difference,
                   bool is_of_images) {
  const DiffView& view = difference.views.at(0);
  if (!is_of_images) return write_image_file(path, draw_sheet(view));
  if (view.change.empty())
    return warn_unless_quiet(arguments, "no difference image is written, since the sizes differ");
  write_image_file(path, view.change);
}

ExitStatus diff_two_files(const Arguments& arguments, const DiffLoading& loading, DiffOptions options) {
  const std::optional<std::string> path = arguments.text("--path");
  const std::optional<std::string> output = arguments.text("--output");
  const ReportPaths report_paths = read_report_paths(arguments);
  SideLogs logs;
  const auto load = [&](size_t side, bool beside_image) {
    const std::string& file = arguments.operands[side];
    return path ? load_git_copy(file, *path, side == 0, loading, logs[side])
                : load_side(file, loading, logs[side], beside_image);
  };
  const DiffSide before = load(0, image_format_of(arguments.operands[1]).has_value());
  const DiffSide after = load(1, before.kind == DiffSide::Kind::image);
  // git difftool gives the same flags to files of every kind.
  if (!path) check_flags_apply(arguments, before, after);
  ProtectedFiles inputs;
  note_loading(arguments, logs, inputs);

  DiffReports reports(report_paths, "rastr diff", inputs);
  options.views = std::max(reports.views_needed(), output ? ViewCount::best : ViewCount::none);
  Difference difference = find_difference(before, after, options);
  difference.name = path.value_or(before.label + " to " + after.label);
  if (output) {
    inputs.check(*output);
    write_picture(arguments, *output, difference,
                  before.kind == DiffSide::Kind::image && after.kind == before.kind);
  }
  reports.add(difference);
  reports.finish();

  const bool matches = difference.outcome == Difference::Outcome::same;
  const bool has_both = matches || difference.outcome == Difference::Outcome::changed;
  const std::string word = matches    ? "match"
                           : has_both ? "differ"
                                      : std::string(outcome_word(difference.outcome));
  if (arguments.has("--json")) print(difference.json + "\n");
  if (prints_text(arguments))
    print_lines(word + (path ? " " + *path : "") + ": " + difference.summary, difference.details);
  return matches ? ExitStatus::done : ExitStatus::differs;
}

ExitStatus diff_revisions(const Arguments& arguments, const DiffLoading& loading, DiffOptions options) {
  const std::string range = arguments.text("--git").value_or("");
  if (range.empty() || range.starts_with('-'))
    reject_value("--git", "a revision, such as HEAD or origin/main", range);
  ProtectedFiles inputs;
  const bool is_range = range.find("..") != std::string::npos;
  DiffReports reports(read_report_paths(arguments), (is_range ? "Changes in " : "Changes since ") + range,
                      inputs);
  options.views = reports.views_needed();
  ExitStatus status = ExitStatus::done;
  const auto take = [&](const Difference& difference, const SideLogs& logs) {
    note_loading(arguments, logs, inputs);
    reports.add(difference);
    const bool is_broken = difference.outcome == Difference::Outcome::broken;
    if (is_broken) print_error(difference.summary);
    if (arguments.has("--json") || (prints_text(arguments) && !is_broken))
      print_named(difference, arguments.has("--json"));
    if (difference.outcome != Difference::Outcome::same)
      status = std::max(status, is_broken ? ExitStatus::failed : ExitStatus::differs);
  };
  for (const std::string& path : compare_revisions(range, arguments.operands, loading, options, take))
    warn_unless_quiet(
        arguments,
        path + ": this changed, but its format is not read; see 'rastr info --formats' and --converter");
  reports.finish();
  if (prints_text(arguments)) print(reports.totals() + "\n");
  return status;
}

// Git passes the path, and then a file, an id and a mode for each side. A rename adds the new path, and a
// file with a merge conflict comes alone. Git stops at any status but 0, so a failure is only printed.
ExitStatus act_as_git_driver(const Arguments& arguments, const DiffLoading& loading, DiffOptions options) {
  const std::vector<std::string>& given = arguments.operands;
  const std::string& new_path = given.size() > 7 ? given[7] : given[0];
  ReportPaths paths = read_report_paths(arguments);
  // Each file of one `git diff` needs a page of its own.
  if (!paths.page_folder.empty()) paths.page_folder += normal_path("/" + new_path);
  ProtectedFiles inputs;
  DiffReports reports(paths, "rastr diff", inputs);
  options.views = reports.views_needed();
  Difference difference{.summary = "it has a merge conflict"};
  try {
    if (given.size() > 1) {
      SideLogs logs;
      const auto load = [&](size_t side, const std::string& file, const std::string& path) {
        return load_git_copy(file == "-" ? "./-" : file, path, side == 0, loading, logs[side]);
      };
      const DiffSide before = load(0, given[1], given[0]);
      const DiffSide after = load(1, given[4], new_path);
      note_loading(arguments, logs, inputs);
      difference = find_difference(before, after, options);
    }
  } catch (const Error& error) {
    difference.summary = error.what();
  } catch (const std::bad_alloc&) {
    difference.summary = "out of memory";
  }
  difference.name = new_path;
  if (new_path != given[0]) difference.details.insert(difference.details.begin(), "renamed from " + given[0]);
  reports.add(difference);
  reports.finish();
  print_named(difference, arguments.has("--json"));
  return ExitStatus::done;
}

// A file that is not a model gets a checksum, so that its changes still show and git goes on.
ExitStatus print_outline(const std::string& file, const DiffLoading& loading) {
  const FileBytes bytes = file == "/dev/null" ? FileBytes() : FileBytes::read(file);
  std::vector<std::string> lines;
  try {
    LoadLog log;
    const DiffSide side = load_git_copy(file == "-" ? "./-" : file, "", true, loading, log);
    if (side.scene) {
      print(bytes.view());
      return ExitStatus::done;
    }
    if (!side.model) throw Error("this is not a model");
    lines = outline_model(side.model);
  } catch (const Error& error) {
    const std::string_view content = bytes.view();
    lines = {std::string("can't be read: ") + error.what(),
             counted(content.size(), "byte") + ", checksum " +
                 std::to_string(libdeflate_crc32(0, content.data(), content.size()))};
  }
  for (const std::string& line : lines) print_lines(line, {});
  return ExitStatus::done;
}

ExitStatus run_diff(const Arguments& arguments) {
  const DiffMode mode = read_diff_mode(arguments);
  const DiffLoading loading = read_diff_loading(arguments);
  const DiffOptions options = read_diff_options(arguments, mode);
  set_thread_count(read_batch_options(arguments).threads);
  switch (mode) {
    case DiffMode::revisions:
      return diff_revisions(arguments, loading, options);
    case DiffMode::git_driver:
      return act_as_git_driver(arguments, loading, options);
    case DiffMode::textconv:
      return print_outline(arguments.operands[0], loading);
    case DiffMode::two_files:
      break;
  }
  return diff_two_files(arguments, loading, options);
}

}  // namespace

Command diff_command() {
  return {
      .usage = "A B [-o DIFF.png] | --git REV [PATH...]",
      .description =
          "Compares two models, two scenes or two images. The exit status is 1 when they differ.\n"
          "Models are compared as surfaces, so their triangle order and file format do not matter. Scenes "
          "are rendered, and their pictures compared. Images may be in any format that rastr reads as a "
          "texture. They are compared at their own bit depth, and animations frame by frame.",
      .max_operands = any_number,
      .groups = diff_flag_groups(),
      .examples = {{"See what changed in a part", "rastr diff old.stl new.stl -o change.png"},
                   {"Report on a branch's models and scenes", "rastr diff --git origin/main --report report"},
                   {"See where two pictures differ", "rastr diff old.png new.png -o diff.png"},
                   {"Compare a picture with another renderer's",
                    "rastr diff ours.png theirs.png --min-ssim 0.98 --json"}},
      .run = run_diff};
}

}  // namespace rastr
