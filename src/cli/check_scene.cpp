#include "cli/check_scene.h"

#include <cerrno>

#include "cli/flags.h"
#include "golden/scene_checks.h"
#include "image/decode.h"
#include "picture/blank_picture.h"
#include "picture/layers.h"
#include "platform/error.h"
#include "platform/escape.h"
#include "platform/number_text.h"
#include "platform/path_text.h"
#include "platform/stopwatch.h"
#include "platform/strings.h"
#include "scene/census.h"

namespace rastr {
namespace {

std::string as_operand(const std::string& path) {
  return " " + quote_shell(path.starts_with('-') && path != "-" ? "./" + path : path);
}

// The command that updates this input alone, with the flags that affect its picture. A file given directly is
// stored under its bare name, so its subfolder is added to --golden.
std::string accepting_command(const Input& input, const CheckPlan& plan,
                              const std::optional<ImageSize>& size) {
  std::string command = quote_shell(program_invocation_name) + " check";
  const auto repeat_flag = [&](const Flag& flag) {
    for (const std::string& value : plan.arguments.texts(flag.name)) {
      command += " " + std::string(flag.name) + (flag.value.empty() ? "" : " " + quote_shell(value));
    }
  };
  const std::string subfolder = folder_of(input.output_name);
  if (plan.arguments.has("--base")) {
    command += as_operand(input.path);
    for (const char* flag : {"--base", "--golden"}) repeat_flag({flag, "DIR", ""});
  } else if (join_path(subfolder, find_inputs({input.path}, {}).at(0).output_name) == input.output_name) {
    const std::string& golden = plan.golden.path;
    command += as_operand(input.path) + " --golden" +
               as_operand(subfolder.empty() ? golden : join_path(golden, subfolder));
  } else {  // its name depends on the other inputs
    for (const std::string& operand : plan.arguments.operands) command += as_operand(operand);
    for (const char* flag : {"--files-from", "--golden"}) repeat_flag({flag, "PATH", ""});
    if (plan.arguments.has("--models")) command += " --models";
  }
  for (const FlagGroup& group : {scene_flags(), studio_flags(), limit_flags()}) {
    for (const Flag& flag : group.flags) repeat_flag(flag);
  }
  if (size) command += " --size " + size_text(size->width, size->height);
  return command + " --update";
}

// Renders each eye once, with the outputs that are checked, and the object ids only when they are needed.
class LazyFrames {
 public:
  LazyFrames(Scene scene, SimdLevel simd, Outcome::Measurements& measurements)
      : scene_(std::move(scene)), simd_(simd), measurements_(measurements) {
    const std::optional<DVec2> depth_range = scene_.outputs.depth_range;
    scene_.outputs = scene_.check.outputs;
    scene_.outputs.depth_range = depth_range;
  }

  std::vector<Layer> layers() const {
    std::vector<Layer> all = side_layers(scene_);
    all.insert(all.begin(), picture_layer({}));
    return all;
  }

  const Frame& frame_of(Eye eye) {
    std::optional<Frame>& frame = frames_[static_cast<size_t>(eye)];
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
    check.add_rows(frame_of(Eye::left).color);
    check.add_counts(measurements_.counts);
    return check.warning(scene, simd_);
  }

  const ObjectMap& objects(Eye eye) {
    ObjectMap& map = objects_[static_cast<size_t>(eye)];
    if (map.ids.empty()) map = render_object_map(scene_, {simd_, eye});
    return map;
  }

 private:
  Scene scene_;
  SimdLevel simd_;
  Outcome::Measurements& measurements_;
  std::array<std::optional<Frame>, 2> frames_;
  std::array<ObjectMap, 2> objects_;
};

std::string encode_layer(const Layer& layer, const Frame& frame) {
  std::string file;
  const LayerWriter writer =
      layer.open(frame.color.width, frame.color.height, [&](std::string_view bytes) { file += bytes; });
  writer.write(frame);
  writer.finish();
  return file;
}

// Ids and stencil values must match exactly. For depth, the tolerance is in steps of 1/65535.
MatchRules rules_for_layer(const Layer& layer, MatchRules rules) {
  if (layer.suffix == ".depth.png") rules.tolerance /= full_level / 255;
  if (layer.suffix == ".ids.png" || layer.suffix == ".stencil.png") rules.tolerance = 0;
  if (!layer.colors && layer.suffix != ".normals.png")
    return {.tolerance = rules.tolerance, .max_pixels = rules.max_pixels, .ignore = rules.ignore};
  return rules;
}

// A model that is checked only because it has a golden image was stored by another command, whose --size
// this one does not know.
std::optional<ImageSize> stored_size(const Input& input, const Variant& variant, const CheckPlan& plan) {
  if (variant.size || !plan.implied_models.contains(input.path)) return std::nullopt;
  try {
    const FileBytes file = FileBytes::read(plan.pictures.first_path(input, variant));
    const ImageInfo info = read_image_info(file.view());
    return ImageSize{static_cast<int>(info.width), static_cast<int>(info.height)};
  } catch (const Error&) {
    return std::nullopt;  // the comparison says what is wrong with it
  }
}

// The golden image's path in its folder, without ".png".
std::string golden_name(const Input& input, const Variant& variant, const PicturePlan& pictures) {
  OutputNames names = pictures.names;
  names.folder.clear();
  return without_extension(names.path(input, variant, std::nullopt));
}

// `size` is the stored image's, if the variant took that.
void check_variant(const Input& input, const std::string& stem, const Scene& scene, const ModelPtr& model,
                   const std::optional<ImageSize>& size, const CheckPlan& plan, LoadContext context,
                   Outcome& outcome) {
  outcome.measurements.triangles = take_census(scene).triangles;

  const MatchRules rules = read_match_rules(plan.arguments, rules_of(scene));
  LazyFrames frames(scene, plan.pictures.simd, outcome.measurements);
  if (const std::optional<std::string> cause = frames.blank_warning(scene))
    warn(context, display_name(input.path), *cause);
  for (const Layer& layer : frames.layers()) {
    const std::string name = layer.suffix.empty() ? stem : without_extension(stem + layer.suffix);
    if (!layer.suffix.empty()) plan.claims.check_side_file(plan.golden.image_path(name), {});
    const Frame& frame = frames.frame_of(layer.eye);
    const MatchRules layer_rules = rules_for_layer(layer, rules);
    const bool is_model = model && layer.suffix.empty();
    const Candidate candidate{
        .name = name,
        .rules = layer_rules,
        .image = layer.colors ? &layer.colors(frame) : nullptr,
        .file = layer.colors ? "" : encode_layer(layer, frame),
        .model = is_model ? std::optional(record_model(*model)) : std::nullopt,
        .objects = [&]() -> const ObjectMap& { return frames.objects(layer.eye); },
        .before_writing =
            [&](const std::string& path) { plan.claims.check_overwrite(path, context.log.files_read); }};
    CheckResult result = check_picture(candidate, plan.golden);
    if (result.verdict == Verdict::differs && !context.log.libraries.empty()) {
      result.summary += "; it was read with " + join(context.log.libraries, " and ") +
                        ", and another version of that may give another picture";
    }
    if (is_failure(result.verdict)) {
      result.accept = accepting_command(input, plan, size);
      outcome.status = Status::differs;
    }
    if (const std::optional<std::string> remark = record_or_explain_libraries(result, context.log.libraries))
      warn(context, display_name(input.path), *remark);
    outcome.outputs.push_back(result.golden);
    pack_result(result, outcome.details);
  }
}

}  // namespace

void check_scene(const Input& input, SceneSource& source, const CheckPlan& plan, LoadContext context,
                 Outcome& outcome) {
  const Stopwatch clock;
  Outcome::Measurements& measurements = outcome.measurements;
  const std::vector<Variant>& given = plan.pictures.variants;
  std::vector<Variant> variants = given;
  for (Variant& variant : variants) {
    if (const std::optional<ImageSize> size = stored_size(input, variant, plan)) variant.size = size;
  }
  double checking_ms = 0;
  source.prepare_stills(
      variants, plan.pictures.simd, context, [&](const Variant& variant, const Scene& scene) {
        const Stopwatch checking;
        const Variant& named = given[&variant - variants.data()];
        check_variant(input, golden_name(input, named, plan.pictures), scene, source.model(variant, context),
                      named.size ? std::nullopt : variant.size, plan, context, outcome);
        checking_ms += checking.milliseconds();
      });
  measurements.load_ms += clock.milliseconds() - checking_ms;
  measurements.write_ms = checking_ms - measurements.render_ms;
}

}  // namespace rastr
