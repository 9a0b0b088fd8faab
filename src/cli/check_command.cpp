#include <unistd.h>

#include <algorithm>
#include <map>

#include "batch/read_ahead.h"
#include "cli/check_scene.h"
#include "cli/commands.h"
#include "cli/flags.h"
#include "golden/golden_folder.h"
#include "golden/orphans.h"
#include "golden/report/layout.h"
#include "golden/report/page.h"
#include "golden/result.h"
#include "platform/console.h"
#include "platform/error.h"
#include "platform/output_file.h"
#include "platform/path_text.h"

namespace rastr {
namespace {

using Outcomes = std::map<std::string, Outcome>;  // by the input's name

GoldenFolder read_golden_folder(const Arguments& arguments, const Limits& limits) {
  if (!arguments.has("--golden")) throw UsageError("--golden DIR is needed: the folder of stored images");
  GoldenFolder golden{arguments.output_folder("--golden").value_or(""),
                      arguments.output_folder("--report").value_or(""), arguments.has("--update"),
                      limits.image_pixels};
  for (const std::string_view images : report_image_folders) {
    const std::string taken = normal_path(join_path(golden.report_folder, images)) + "/";
    if (arguments.has("--report") && (normal_path(golden.path) + "/").starts_with(taken)) {
      throw UsageError("--report would write its pictures over those in --golden; give it another folder");
    }
  }
  return golden;
}

struct CheckedInputs {
  std::vector<Input> inputs;
  std::set<std::string> implied_models;
  size_t left_out = 0;
};

// Without --models, a folder's model is taken only if it has a golden image.
CheckedInputs find_checked_inputs(const Arguments& arguments, const PicturePlan& pictures) {
  CheckedInputs found;
  std::set<std::string> taken_names;
  const auto has_golden = [&](Input model) {
    model.output_name = model.name;
    const auto is_stored = [&](const Variant& variant) {
      return link_status(pictures.first_path(model, variant)).kind != FileKind::missing;
    };
    // part.stl.png may be the image of the scene part.stl.json, or of another folder's part.stl.
    const bool is_taken = std::ranges::any_of(pictures.variants, is_stored) &&
                          link_status(model.path + ".json").kind == FileKind::missing &&
                          taken_names.insert(model.name).second;
    if (is_taken) found.implied_models.insert(model.path);
    found.left_out += is_taken ? 0 : 1;
    return is_taken;
  };
  InputSearch search{.skip_other_json = arguments.has("--models"),
                     .skipped_files = {pictures.scene.template_path}};
  search.base = arguments.existing_folder("--base").value_or("");
  if (!arguments.has("--models")) search.takes_model = has_golden;
  try {
    found.inputs = read_inputs(arguments, search);
  } catch (const Error& error) {
    if (found.left_out == 0 || !error.place().file.empty()) throw;
    throw Error("no scenes were found; " + describe_left_out(found.left_out));
  }
  if (found.inputs.empty()) throw Error("no scenes were listed");
  return found;
}

// Only a run over whole folders can tell that an image has no scene.
bool can_find_orphans(const Arguments& arguments, const std::vector<Input>& inputs,
                      const GoldenFolder& golden) {
  std::string obstacle;
  if (arguments.has("--files-from") || !std::ranges::all_of(arguments.operands, is_folder)) {
    obstacle = "every input to be a folder, or it might remove the images of scenes that were not listed";
  } else if (holds_scenes(golden, arguments.operands)) {
    obstacle = "a --golden folder apart from the scenes, or it might remove their textures";
  }
  if (!obstacle.empty() && arguments.has("--prune")) throw UsageError("--prune needs " + obstacle);
  // A folder among the inputs is one that could not be read.
  return obstacle.empty() && std::ranges::none_of(inputs, is_folder, &Input::path);
}

// In the inputs' order, whatever order they ended in.
std::vector<CheckResult> gather_results(const std::vector<Input>& inputs, const Outcomes& outcomes) {
  std::vector<CheckResult> results;
  for (const Input& input : inputs) {
    if (!outcomes.contains(input.name)) continue;
    const Outcome& outcome = outcomes.at(input.name);
    std::vector<CheckResult> pictures = unpack_results(outcome.details);
    if (outcome.status == Status::error)
      pictures.push_back({.name = input.output_name, .summary = outcome.error});
    const Outcome::Measurements& times = outcome.measurements;
    for (CheckResult& result : pictures) {
      result.scene = display_name(input.path);
      result.milliseconds =
          (times.load_ms + times.render_ms + times.write_ms) / static_cast<double>(pictures.size());
      results.push_back(result);
    }
  }
  return results;
}

Owners find_owners(const Arguments& arguments, const std::vector<Input>& inputs, const Outcomes& outcomes) {
  Owners owners{.scene_folders = arguments.texts("--base")};
  if (owners.scene_folders.empty()) owners.scene_folders = arguments.operands;
  for (const Input& input : inputs) {
    const auto outcome = outcomes.find(input.name);
    if (outcome == outcomes.end() || outcome->second.status == Status::error)
      owners.unknown.insert(input.output_name);
  }
  for (const auto& [name, outcome] : outcomes) {
    for (const CheckResult& result : unpack_results(outcome.details)) owners.pictures.insert(result.name);
    for (const std::string& path : outcome.files_read) owners.files_read.insert(file_status(path).id);
  }
  return owners;
}

void remove_orphans(CheckRun& run) {
  for (const std::string& path : run.orphans) {
    // Another shard may have been first.
    if (unlink(path.c_str()) != 0 && errno != ENOENT) fail_with_errno(path, "can't remove");
  }
  run.pruned = true;
}

void publish(const CheckRun& run, const CheckPlan& plan, const Outcomes& outcomes) {
  const auto write = [&](const std::string& path, const std::string& content) {
    for (const auto& [name, outcome] : outcomes) plan.claims.check_overwrite(path, outcome.files_read);
    write_file_and_folders(path, content);
  };
  const std::optional<std::string> junit = plan.arguments.text("--junit");
  if (is_standard_output(junit.value_or("")) ||
      is_standard_output(plan.arguments.text("--stats").value_or(""))) {
    write_all(STDERR_FILENO, describe_run(run));
  } else {
    print(describe_run(run));
  }
  const std::string& report = plan.golden.report_folder;
  if (junit) write(*junit, junit_xml(run, report));
  if (!report.empty()) write(join_path(report, report_page_name), report_page(run));
}

ExitStatus run_check(const Arguments& arguments) {
  const BatchOptions options = read_batch_options(arguments);
  const GoldenFolder golden = read_golden_folder(arguments, options.limits);
  read_match_rules(arguments);  // a bad value is the command line's fault, not a scene's
  PicturePlan pictures;
  pictures.scene = read_scene_options(arguments);
  plan_variants(arguments, std::nullopt, pictures);
  pictures.names.folder = golden.path;
  pictures.names.extension = ".png";
  pictures.simd = options.simd;

  const auto [inputs, implied_models, left_out] = find_checked_inputs(arguments, pictures);
  const bool whole_folders = can_find_orphans(arguments, inputs, golden);
  OutputClaims claims = claim_outputs(arguments, inputs, pictures);
  ReadAhead read_ahead(arguments.has("--update") ? inputs : std::vector<Input>(), pictures, options, claims);
  const CheckPlan plan{arguments, pictures, claims, golden, implied_models};

  Outcomes outcomes;
  const BatchTotals totals = run_batch(
      inputs, options,
      [&](const Input& input, LoadContext context, Outcome& outcome) {
        check_scene(input, *read_ahead.open(input, context, outcome), plan, context, outcome);
      },
      [&](const Input& input, const Outcome& outcome) { outcomes[input.name] = outcome; });

  CheckRun run{.results = gather_results(inputs, outcomes), .models_left_out = left_out};
  if (whole_folders) run.orphans = find_orphans(golden, find_owners(arguments, inputs, outcomes));
  if (arguments.has("--prune")) remove_orphans(run);
  publish(run, plan, outcomes);
  return exit_status(totals);
}

}  // namespace

Command check_command() {
  const FlagGroup golden_flags{
      "Golden images",
      {{"--golden", "DIR", "the folder of stored images"},
       {"--models", "",
        "check every model in a folder; by default, only those that already have a golden image"},
       {"--base", "DIR", "name each golden image after its input's path relative to DIR"},
       {"--update", "", "store the pictures that are new or whose pixels changed, and list them"},
       {"--prune", "", "remove stored images that have no scene; every input must be a folder"},
       {"--report", "DIR", "write DIR/index.html, with the expected, actual and difference images"},
       {"--junit", "FILE", "write the results as JUnit XML"}}};
  return {
      .usage = "INPUT... --golden DIR",
      .description =
          "Draws scenes and models, or folders of them, and compares each picture with a stored golden "
          "image: NAME.png for NAME.json, in the same subfolder. The exit status is 1 when one differs or is "
          "missing, or when a bare model's size or position has changed. --view and --size take lists.\n"
          "Each failure prints one line: how many pixels differ, by how much, where, on which objects, and "
          "the command that accepts the change. A scene can set its own rules in its \"check\" key; the "
          "flags override them.",
      .max_operands = any_number,
      .groups = {golden_flags, match_flags(), scene_flags(), studio_flags(), batch_flags(), limit_flags()},
      .examples = {{"Store the pictures", "rastr check scenes --golden golden --update"},
                   {"Store three views of each model",
                    "rastr check parts --models --view front,top,right --golden golden --update"},
                   {"Check them in CI",
                    "rastr check scenes --golden golden --report report --junit junit.xml"}},
      .run = run_check};
}

}  // namespace rastr
