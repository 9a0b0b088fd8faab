#include "cli/picture_run.h"

#include "batch/protect_references.h"
#include "batch/stamps.h"
#include "batch/summaries.h"
#include "cli/batch_flags.h"
#include "cli/output_claims.h"
#include "cli/picture_flags.h"
#include "picture/pictures.h"
#include "platform/file_bytes.h"
#include "platform/output_file.h"
#include "platform/path_text.h"

namespace rastr {
namespace {

void check_combination(const Arguments& arguments, const PicturePlan& plan, size_t input_count) {
  if (is_stream(plan.names.file)) {
    for (const std::string flag : {"--incremental", "--contact-sheet", "--index", "--depfile", "--name"}) {
      if (arguments.has(flag)) throw UsageError(flag + " needs the pictures to go to files");
    }
  }
  if (arguments.has("--print-scene") &&
      (input_count != 1 || plan.variants.size() != 1 || plan.turntable.frames > 0)) {
    throw UsageError("--print-scene needs one input, one size, one view and no turntable");
  }
  if (is_standard_output(plan.names.file) && plan.turntable.frames > 1 && !plan.turntable.animated) {
    throw UsageError("numbered frames can't go to standard output; name a file, or give --animate");
  }
  const std::string sheet = arguments.text("--contact-sheet").value_or("-");
  if (!is_stream(sheet) && !image_format_of(sheet))
    reject_value("--contact-sheet", "an image's name, such as sheet.png", sheet);
}

}  // namespace

ExitStatus run_pictures(const Arguments& arguments, std::optional<ImageSize> thumbnail_size) {
  const BatchOptions options = read_batch_options(arguments);
  PicturePlan plan = read_picture_plan(arguments, thumbnail_size);
  plan.simd = options.simd;
  plan.print_scene = arguments.has("--print-scene");
  plan.draw = !plan.print_scene || arguments.has("--output");

  const std::vector<Input> inputs = read_inputs(arguments, {.skip_other_json = thumbnail_size.has_value(),
                                                            .skipped_folders = {plan.names.folder},
                                                            .skipped_files = {plan.scene.template_path}});
  check_combination(arguments, plan, inputs.size());
  OutputClaims claims = claim_outputs(arguments, inputs, plan);
  // Better one error now than the same for every input.
  if (!plan.scene.template_path.empty()) FileBytes::read(plan.scene.template_path);
  if (plan.draw) make_folders(plan.names.folder);
  protect_references(inputs, plan, options, claims);

  const Work draw = [&](const Input& input, LoadContext& context, Outcome& outcome) {
    make_pictures(input, plan, claims, context, outcome);
  };
  Work work = draw;
  if (arguments.has("--incremental") && !plan.print_scene) {
    const std::string folder = plan.names.file.empty() ? plan.names.folder : folder_of(plan.names.file);
    const Stamps stamps(folder, (thumbnail_size ? "thumb " : "render ") + read_recipe(arguments));
    work = [&, stamps](const Input& input, LoadContext& context, Outcome& outcome) {
      stamps.skip_or_run(input, plan.first_path(input, plan.variants.front()), draw, context, outcome);
    };
  }
  Summaries summaries(
      {arguments.text("--contact-sheet"), arguments.text("--index"), arguments.text("--depfile")});
  const BatchTotals totals =
      run_batch(inputs, options, work,
                [&](const Input& input, const Outcome& outcome) { summaries.add(input, outcome); });
  return summaries.write(options.limits) ? exit_status(totals) : ExitStatus::failed;
}

}  // namespace rastr
