#include "cli/diff_flags.h"

#include <algorithm>

#include "cli/flags.h"
#include "image/encode.h"
#include "platform/number_text.h"
#include "platform/output_file.h"
#include "scene/views.h"

namespace rastr {
namespace {

Flag flag_from(const FlagGroup& group, std::string_view name) {
  return *std::ranges::find(group.flags, name, &Flag::name);
}

FlagGroup diff_model_flags() {
  const FlagGroup studio = studio_flags();
  return {"Comparing models",
          {{"--ignore-position", "", "align the centres of the two bounding boxes first"},
           {"--appearance", "",
            "exit with status 1 even if only colours or textures differ; such changes are always listed"},
           flag_from(studio, "--up"),
           {"--plate", "N", "the plate of a slicer's project, from 1; default: all", {"all"}},
           flag_from(studio, "--entry"),
           flag_from(studio, "--variant")}};
}

void check_diff_outputs(const Arguments& arguments) {
  const std::optional<std::string> output = arguments.text("--output");
  if (output && !is_stream(*output) && !image_format_of(*output))
    reject_value("--output", "an image's name, such as diff.png", *output);
  std::vector<std::string> writers;
  if (arguments.has("--json")) writers.emplace_back("--json");
  if (is_standard_output(output.value_or(""))) writers.emplace_back("-o -");
  if (is_standard_output(arguments.text("--markdown").value_or(""))) writers.emplace_back("--markdown -");
  if (writers.size() > 1)
    throw UsageError(writers[0] + " and " + writers[1] + " can't both write to standard output");
}

void check_diff_operands(const Arguments& arguments, DiffMode mode) {
  const std::vector<std::string>& operands = arguments.operands;
  const size_t count = operands.size();
  if (mode == DiffMode::git_driver && count != 1 && (count < 7 || count > 9))
    throw UsageError("--git-driver takes the arguments that git gives an external diff program");
  if (mode == DiffMode::textconv && count != 1) throw UsageError("--textconv takes one file");
  if (mode != DiffMode::two_files) return;
  if (count < 2) throw UsageError("too few arguments: expected two files, or --git REV");
  if (count > 2) throw UsageError("one argument too many: '" + operands[2] + "'");
  if (operands[0] == "-" && operands[1] == "-") throw UsageError("standard input can be read only once");
}

}  // namespace

std::vector<FlagGroup> diff_flag_groups() {
  FlagGroup comparison = match_flags();
  std::ranges::find(comparison.flags, "--tolerance", &Flag::name)->help +=
      ". For models, how far apart the surfaces may lie (default: enough to allow for float rounding)";
  FlagGroup drawing = scene_flags();
  drawing.title = "Drawing (models take only --size and --view)";
  return {
      {"Output",
       {{"--output",
         "FILE",
         "write a picture of before, after and the change; for two images, a heat map of the differing "
         "pixels",
         {},
         "-o"},
        {"--report", "DIR", "write DIR/index.html, with several views of a model"},
        {"--markdown", "FILE", "write a report for a pull request, with its pictures in a folder beside it"},
        {"--picture-url", "URL", "the address at which the Markdown file's folder will be published"},
        {"--json", "", "print all the measurements as JSON; with --git, a line for each file"},
        {"--quiet", "", "show no warnings", {}, "-q"},
        flag_from(batch_flags(), "--threads")}},
      {"In git",
       {{"--git", "REV",
         "compare each model and scene under the PATHs that changed since REV, or in A..B or A...B"},
        {"--git-driver", "", "act as git's external diff program; the status is then always 0"},
        {"--textconv", "", "print a summary of one model, for git to compare as text"},
        {"--path", "PATH",
         "for git difftool: the two files are versions of PATH, whose materials and textures are looked up "
         "in git"}}},
      comparison,
      diff_model_flags(),
      drawing,
      limit_flags()};
}

DiffMode read_diff_mode(const Arguments& arguments) {
  const DiffMode mode = arguments.has("--git")          ? DiffMode::revisions
                        : arguments.has("--git-driver") ? DiffMode::git_driver
                        : arguments.has("--textconv")   ? DiffMode::textconv
                                                        : DiffMode::two_files;
  const auto refuse = [&](const char* owner, std::initializer_list<std::string_view> flags) {
    for (const std::string_view flag : flags) {
      if (arguments.has(owner) && arguments.has(flag))
        throw UsageError(std::string(flag) + " does not go with " + owner);
    }
  };
  refuse("--git", {"--git-driver", "--textconv", "--path", "--output"});
  refuse("--git-driver", {"--textconv", "--path", "--output", "--markdown"});
  refuse("--textconv", {"--path", "--output", "--markdown", "--report", "--json", "--ignore-position",
                        "--appearance", "--up"});
  if (mode == DiffMode::textconv) {
    for (const FlagGroup& group : {match_flags(), scene_flags()}) {
      for (const Flag& flag : group.flags) refuse("--textconv", {flag.name});
    }
  }
  if (arguments.has("--picture-url") && !arguments.has("--markdown"))
    throw UsageError("--picture-url needs --markdown");
  check_diff_operands(arguments, mode);
  check_diff_outputs(arguments);
  return mode;
}

DiffLoading read_diff_loading(const Arguments& arguments) {
  DiffLoading loading;
  loading.limits = read_limits(arguments);
  loading.root = read_root(arguments);
  loading.scene = read_scene_options(arguments);
  loading.scene.model_flag.clear();  // a run may have both models and scenes
  loading.variant = read_single_variant(arguments);
  loading.selection.plate = integer_from_text(arguments.text("--plate").value_or("")).value_or(all_plates);
  loading.selection.entry = arguments.text("--entry").value_or("");
  loading.selection.variant = arguments.text("--variant");
  return loading;
}

DiffOptions read_diff_options(const Arguments& arguments, DiffMode mode) {
  // Where git chooses the files, --tolerance applies only to models, and a scene sets its own in its "check"
  // key.
  const bool is_in_git = mode != DiffMode::two_files;
  Arguments for_pixels = arguments;
  for_pixels.values.erase("--tolerance");
  read_match_rules(for_pixels);
  if (!is_in_git) for_pixels = arguments;

  DiffOptions options{
      [for_pixels](MatchRules rules) { return read_match_rules(for_pixels, std::move(rules)); }};
  if (const std::optional<std::string> text = arguments.text("--tolerance")) {
    options.shape_rules.tolerance = number_from_text(*text);
    if (options.shape_rules.tolerance.value_or(-1) < 0)
      reject_value("--tolerance", "a number from 0 up", *text);
  }
  if (arguments.has("--exact")) options.shape_rules.tolerance = 0;
  options.shape_rules.ignore_position = arguments.has("--ignore-position");
  options.appearance_counts = is_in_git || arguments.has("--appearance");
  options.variant = read_single_variant(arguments);
  options.up = read_scene_options(arguments).studio.up;
  options.pixels = read_limits(arguments).image_pixels;
  return options;
}

ReportPaths read_report_paths(const Arguments& arguments) {
  ReportPaths paths{arguments.output_folder("--report").value_or(""),
                    arguments.text("--markdown").value_or(""), arguments.text("--picture-url").value_or("")};
  if (arguments.has("--markdown") && paths.markdown.empty()) reject_value("--markdown", "a file's name", "");
  return paths;
}

void check_flags_apply(const Arguments& arguments, const DiffSide& before, const DiffSide& after) {
  const auto refuse = [&](const FlagGroup& group, std::initializer_list<std::string_view> spared,
                          const char* users) {
    for (const Flag& flag : group.flags) {
      if (arguments.has(flag.name) && std::ranges::find(spared, flag.name) == spared.end())
        throw UsageError(std::string(flag.name) + " is for " + users);
    }
  };
  if (before.model || after.model) {
    refuse(match_flags(), {"--tolerance", "--exact"}, "images and scenes, and these are models");
    refuse(scene_flags(), {"--size", "--view"}, "scenes, and these are models");
    const std::string view = arguments.text("--view").value_or("");
    const auto named = std::ranges::find(named_views, view, &NamedView::name);
    if (named != named_views.end() && (named->projection == ProjectionType::oblique || named->monge_sheet))
      throw UsageError("--view " + view + " is for scenes; models are compared in one orthographic view");
    // A reader that knows variants has looked for the chosen one already.
    const auto has_nodes = [](const DiffSide& side) { return side.model && side.model->nodes; };
    if (arguments.has("--variant") && !has_nodes(before) && !has_nodes(after))
      throw UsageError("--variant is for models that have material variants, and these have none");
    return;
  }
  refuse(diff_model_flags(), {}, "models");
  if (!before.scene && !after.scene) refuse(scene_flags(), {}, "scenes, and these are images");
}

}  // namespace rastr
