#include "cli/check_scene.h"

#include <cerrno>

#include "cli/batch_flags.h"
#include "cli/match_flags.h"
#include "cli/scene_flags.h"
#include "golden/changed_objects.h"
#include "golden/wording.h"
#include "picture/blank_picture.h"
#include "picture/layers.h"
#include "platform/escape.h"
#include "platform/path_text.h"
#include "platform/stopwatch.h"
#include "scene/census.h"

namespace rastr {
namespace {

// The scene's regions count from the bottom, and hold for each eye of a side-by-side pair.
MatchRules rules_of(const Scene& scene) {
  const CheckSettings& check = scene.check;
  MatchRules rules{.max_pixels = check.max_pixels,
                   .min_psnr = check.min_psnr,
                   .min_ssim = check.min_ssim,
                   .ignore_antialiasing = check.ignore_antialiasing};
  rules.tolerance = check.tolerance.value_or(rules.tolerance);
  for (const Rect& given : check.ignore) {
    const Rect region = intersection(given, {0, 0, scene.image.width, scene.image.height});
    for (int left = 0; left < picture_width(scene); left += scene.image.width) {
      rules.ignore.push_back(
          {left + region.x, scene.image.height - region.y_end(), region.width, region.height});
    }
  }
  return rules;
}

std::string as_operand(const std::string& path) {
  return " " + quote_shell(path.starts_with('-') && path != "-" ? "./" + path : path);
}

// The command that updates this input alone, with the flags that affect its picture. A file given directly is
// stored under its bare name, so its subfolder is added to --golden.
std::string accepting_command(const Input& input, const CheckPlan& plan) {
  std::string command = quote_shell(program_invocation_name) + " check";
  const auto repeat_flag = [&](const Flag& flag) {
    for (const std::string& value : plan.arguments.texts(flag.name)) {
      command += " " + std::string(flag.name) + (flag.value.empty() ? "" : " " + quote_shell(value));
    }
  };
  const std::string subfolder = folder_of(input.output_name);
  if (join_path(subfolder, find_inputs({input.path}, {}).at(0).output_name) == input.output_name) {
    const std::string& golden = plan.golden.path;
    command += as_operand(input.path) + " --golden" +
               as_operand(subfolder.empty() ? golden : join_path(golden, subfolder));
  } else {  // its name depends on the other inputs
    for (const std::string& operand : plan.arguments.operands) command += as_operand(operand);
    for (const char* flag : {"--files-from", "--golden"}) repeat_flag({flag, "PATH", ""});
  }
  for (const FlagGroup& group : {scene_flags(), studio_flags(), limit_flags()}) {
    for (const Flag& flag : group.flags) repeat_flag(flag);
  }
  return command + " --update";
}

// Renders each eye once, and its ids only if a failure needs them.
class LazyFrames {
 public:
  LazyFrames(Scene scene, SimdLevel simd, Outcome::Measurements& measurements)
      : scene_(std::move(scene)), simd_(simd), measurements_(measurements) {
    scene_.outputs = {};
  }

  const Frame& colors(Eye eye) {
    std::optional<Frame>& frame = colors_[static_cast<size_t>(eye)];
    if (!frame) {
      const Stopwatch clock;
      frame = render(scene_, {simd_, eye}, &measurements_.counts);
      measurements_.render_ms += clock.milliseconds();
      measurements_.render_total_ms = measurements_.render_ms;
    }
    return *frame;
  }

  std::optional<std::string> blank_warning(const Scene& scene) {
    BlankPictureCheck check;
    check.add_rows(colors(Eye::left).color);
    check.add_counts(measurements_.counts);
    return check.warning(scene, simd_);
  }

  std::string name_objects(Eye eye, const ImageComparison& comparison) {
    Raster<uint32_t>& ids = ids_[static_cast<size_t>(eye)];
    if (ids.empty()) {
      Scene with_ids = scene_;
      with_ids.outputs.ids = true;
      ids = render(with_ids, {simd_, eye}).ids;
    }
    return describe_objects(find_changed_objects(comparison.states, ids, object_names(scene_)));
  }

 private:
  Scene scene_;
  SimdLevel simd_;
  Outcome::Measurements& measurements_;
  std::array<std::optional<Frame>, 2> colors_;
  std::array<Raster<uint32_t>, 2> ids_;
};

}  // namespace

void check_scene(const Input& input, const CheckPlan& plan, LoadContext& context, Outcome& outcome) {
  const Stopwatch clock;
  Outcome::Measurements& measurements = outcome.measurements;
  SceneSource source(input.path, plan.pictures.scene, context);
  const Scene scene = source.scene(plan.pictures.variants.front());
  measurements.load_ms = clock.milliseconds();
  measurements.triangles = take_census(scene).triangles;

  const MatchRules rules = read_match_rules(plan.arguments, rules_of(scene));
  std::vector<Layer> layers = side_layers(scene);
  layers.insert(layers.begin(), picture_layer({}));
  LazyFrames frames(scene, plan.pictures.simd, measurements);
  if (const std::optional<std::string> cause = frames.blank_warning(scene))
    warn(context, display_name(input.path), *cause);
  for (const Layer& layer : layers) {
    if (!layer.colors) continue;
    const std::string name =
        without_extension(input.output_name + (layer.suffix.empty() ? ".png" : layer.suffix));
    if (!layer.suffix.empty()) plan.claims.check_side_file(plan.golden.image_path(name), {});
    const Candidate candidate{
        .name = name,
        .image = layer.colors(frames.colors(layer.eye)),
        .rules = rules,
        .name_objects =
            [&](const ImageComparison& comparison) { return frames.name_objects(layer.eye, comparison); },
        .before_writing =
            [&](const std::string& path) { plan.claims.check_overwrite(path, context.files_read); }};
    CheckResult result = check_picture(candidate, plan.golden);
    if (is_failure(result.verdict)) {
      result.accept = accepting_command(input, plan);
      outcome.status = Status::differs;
    }
    outcome.outputs.push_back(result.golden);
    pack_result(result, outcome.details);
  }
  measurements.write_ms = clock.milliseconds() - measurements.load_ms - measurements.render_ms;
}

}  // namespace rastr
