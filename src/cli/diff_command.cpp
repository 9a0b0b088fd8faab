#include "cli/commands.h"
#include "cli/match_flags.h"
#include "golden/compare.h"
#include "golden/wording.h"
#include "image/encode.h"
#include "image/image_file.h"
#include "picture/protected_files.h"
#include "platform/console.h"
#include "platform/output_file.h"
#include "platform/parallel.h"
#include "platform/process.h"
#include "platform/resources.h"

namespace rastr {
namespace {

void check_diff_usage(const Arguments& arguments) {
  if (arguments.operands[0] == "-" && arguments.operands[1] == "-") {
    throw UsageError("standard input can be read only once");
  }
  const std::optional<std::string> output = arguments.text("--output");
  if (is_standard_output(output.value_or("")) && arguments.has("--json"))
    throw UsageError("--json and -o - both want standard output");
  if (output && !is_stream(*output) && !image_format_of(*output)) {
    reject_value("--output", "an image's name, such as diff.png", *output);
  }
}

ExitStatus run_diff(const Arguments& arguments) {
  check_diff_usage(arguments);
  const MatchRules rules = read_match_rules(arguments);
  Limit pixels = Limits().image_pixels;
  pixels.most = arguments.amount(pixels.flag).value_or(pixels.most);
  set_thread_count(affordable_threads(usable_cores()));

  const Image a = read_image_file(arguments.operands[0], pixels);
  const Image b = read_image_file(arguments.operands[1], pixels);
  const ImageComparison comparison = compare_images(a, b, rules);

  const std::optional<std::string> output = arguments.text("--output");
  if (output && comparison.same_size()) {
    ProtectedFiles().check(*output, arguments.operands);
    write_image_file(*output, draw_heat_map(a, b, comparison));
  } else if (output) {
    print_warning("no difference image is written, since the sizes differ");
  }
  if (arguments.has("--json")) {
    print(comparison_json(comparison, rules) + "\n");
  } else if (!is_standard_output(output.value_or(""))) {
    print((comparison.matches ? "match: " : "differ: ") + describe_comparison(comparison, rules) + "\n");
  }
  return comparison.matches ? ExitStatus::done : ExitStatus::differs;
}

}  // namespace

Command diff_command() {
  return {
      .usage = "A B [-o DIFF.png]",
      .description =
          "Compares two images, from rastr or from anywhere else: PNG, JPEG, WebP or any other format that a "
          "texture may have. The exit status is 1 when they differ, as images of different sizes always do.",
      .min_operands = 2,
      .max_operands = 2,
      .groups = {{"Input and output",
                  {{"--output", "FILE", "write a heat map of the differences over a faded A", {}, "-o"},
                   {"--json", "", "print all the measurements as JSON"},
                   {Limits().image_pixels.flag, "N", "the most pixels that an image may have"}}},
                 match_flags()},
      .examples = {{"See where two pictures differ", "rastr diff old.png new.png -o diff.png"},
                   {"Hold a picture against another renderer's",
                    "rastr diff ours.png theirs.png --min-ssim 0.98 --json"}},
      .run = run_diff};
}

}  // namespace rastr
