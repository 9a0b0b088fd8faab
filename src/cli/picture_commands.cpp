#include "batch/incremental.h"
#include "batch/read_ahead.h"
#include "batch/summaries.h"
#include "cli/commands.h"
#include "cli/flags.h"
#include "picture/pictures.h"
#include "platform/console.h"
#include "platform/file_bytes.h"
#include "platform/output_file.h"

// render and thumb, which differ only in their defaults.

namespace rastr {
namespace {

void check_combination(const Arguments& arguments, const PicturePlan& plan, size_t input_count) {
  if (is_stream(plan.names.file)) {
    for (const std::string flag : {"--incremental", "--contact-sheet", "--index", "--depfile", "--name"}) {
      if (arguments.has(flag)) throw UsageError(flag + " needs the pictures to go to files");
    }
  }
  if (arguments.has("--print-scene") &&
      (input_count != 1 || plan.variants.size() != 1 || plan.sequence.frames > 0)) {
    throw UsageError("--print-scene needs one input, one size, one view and no turntable or frames");
  }
  if (is_standard_output(plan.names.file) && plan.sequence.frames > 1 && !plan.sequence.animated) {
    throw UsageError(
        "numbered frames can't go to standard output; name a file, or give --animate or --format y4m");
  }
  if (plan.encode.format == ImageFormat::y4m &&
      (arguments.has("--contact-sheet") || arguments.has("--index")))
    throw UsageError("--contact-sheet and --index can't show Y4M files");
  const std::string sheet = arguments.text("--contact-sheet").value_or("-");
  if (!is_stream(sheet) && !image_format_of(sheet))
    reject_value("--contact-sheet", "an image's name, such as sheet.png", sheet);
}

// With numbered frames, shards divide the frames instead of the inputs. A turntable of many inputs stays
// split by input, so that each model is loaded by one shard alone.
void shard_frames(const Arguments& arguments, Shard& shard, Sequence& sequence) {
  if (!sequence.numbered() || !(sequence.plays || names_one_file(arguments))) return;
  sequence.first_drawn = static_cast<int>(std::min<uint64_t>(shard.index - 1, sequence.frames));
  sequence.drawn_every = static_cast<int>(std::min<uint64_t>(shard.count, sequence.frames));
  shard = {};
}

// Only thumbnails have a size of their own.
ExitStatus run_pictures(const Arguments& arguments, std::optional<ImageSize> thumbnail_size) {
  BatchOptions options = read_batch_options(arguments);
  PicturePlan plan = read_picture_plan(arguments, thumbnail_size);
  plan.simd = options.simd;
  plan.memory_budget = options.memory_budget;
  shard_frames(arguments, options.shard, plan.sequence);
  plan.print_scene = arguments.has("--print-scene");
  plan.draw = !plan.print_scene || arguments.has("--output");

  UnreadFiles unread;
  const std::vector<Input> inputs = read_inputs(arguments,
                                                {.skip_other_json = thumbnail_size.has_value(),
                                                 .skipped_folders = {plan.names.folder},
                                                 .skipped_files = {plan.scene.template_path}},
                                                &unread);
  check_combination(arguments, plan, inputs.size());
  OutputClaims claims = claim_outputs(arguments, inputs, plan);
  // Better one error now than the same for every input.
  if (!plan.scene.template_path.empty()) FileBytes::read(plan.scene.template_path);
  if (plan.encode.format == ImageFormat::gif && plan.sequence.frames_per_second > 50 &&
      options.messages == Messages::all)
    print_warning("browsers slow down a GIF of more than 50 frames a second");
  if (plan.draw) make_folders(plan.names.folder);
  ReadAhead read_ahead(inputs, plan, options, claims);

  Work work = [&](const Input& input, LoadContext context, Outcome& outcome) {
    make_pictures(input, *read_ahead.open(input, context, outcome), plan, claims, context, outcome);
  };
  if (arguments.has("--incremental") && !plan.print_scene) {
    std::string recipe = (thumbnail_size ? "thumb " : "render ") + read_recipe(arguments);
    if (plan.sequence.drawn_every > 1) recipe += " every " + std::to_string(plan.sequence.drawn_every);
    work = skipping_unchanged(std::move(work), plan, recipe);
  }
  Summaries summaries(
      {arguments.text("--contact-sheet"), arguments.text("--index"), arguments.text("--depfile")});
  const BatchTotals totals =
      run_batch(inputs, options, work,
                [&](const Input& input, const Outcome& outcome) { summaries.add(input, outcome); });
  const bool written = summaries.write(options.limits);
  if (!unread.empty() && options.messages == Messages::all) print_warning(describe_unread(unread));
  return written ? exit_status(totals) : ExitStatus::failed;
}

ExitStatus make_thumbnails(const Arguments& arguments) {
  if (!arguments.has("--output") && !arguments.has("--print-scene")) {
    throw UsageError("thumb needs -o, to name an image or a folder");
  }
  return run_pictures(arguments, ImageSize{256, 256});
}

}  // namespace

Command render_command() {
  std::vector<FlagGroup> groups = picture_flag_groups();
  groups.push_back({"Timing",
                    {{"--repeat", "N",
                      "load once, render N times with nothing cached, and write once; --stats then gives the "
                      "median time"}}});
  return {
      .usage = "INPUT... [-o PATH]",
      .description =
          "Draws scenes, bare models, or folders of them. A bare model gets the look of a thumbnail, at "
          "800x600.\n"
          "With one input file, -o names the image, and its extension picks the format. With several inputs "
          "or a folder, -o names a folder, by default the current one: scene.json gives scene.png, part.stl "
          "gives part.stl.png, and subfolders are kept. Each size and view gets its own picture.",
      .max_operands = any_number,
      .groups = std::move(groups),
      .examples = {{"Draw a scene", "rastr render scene.json -o out.png"},
                   {"Draw a model from above, with its depth",
                    "rastr render model.obj --view top --outputs depth -o top.png"},
                   {"Change a key for this run",
                    "rastr render scene.json --set /camera/eye=[0,2,5] -o out.jpg"},
                   {"Make a looping turntable",
                    "rastr render model.obj --turntable 60 --animate -o spin.webp"},
                   {"Play a model's animation",
                    "rastr render fox.glb --animation Walk --frames 14 --background white -o walk.gif"}},
      .run = [](const Arguments& arguments) { return run_pictures(arguments, std::nullopt); }};
}

Command thumb_command() {
  return {.usage = "INPUT... -o PATH",
          .description =
              "Makes a 256x256 thumbnail of each model or scene. Folders are searched with their subfolders. "
              "A bad file is reported on standard error and skipped, and the exit status is then 3.\n"
              "With one input file, -o names the image. Otherwise it names a folder, where part.stl gives "
              "part.stl.png. Each size and view gets its own picture.",
          .max_operands = any_number,
          .groups = picture_flag_groups(),
          .examples = {{"A folder, with an HTML index",
                        "rastr thumb models/ -o thumbs/ --index thumbs/index.html"},
                       {"Only what has changed, in two sizes",
                        "rastr thumb models/ -o thumbs/ --incremental --size 128,512"},
                       {"Untrusted files", "rastr thumb models/ -o thumbs/ --root models/ --timeout 20"},
                       {"The scene behind a thumbnail", "rastr thumb part.stl --print-scene > part.json"}},
          .run = make_thumbnails};
}

}  // namespace rastr
