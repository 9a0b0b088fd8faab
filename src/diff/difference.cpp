#include "diff/difference.h"

#include "diff/model_text.h"
#include "golden/scene_checks.h"
#include "golden/wording.h"
#include "platform/error.h"
#include "platform/json_text.h"

namespace rastr {
namespace {

using DiffOutcome = Difference::Outcome;
using SideKind = DiffSide::Kind;

DiffOutcome outcome_of(const DiffSide& before, const DiffSide& after, bool matches) {
  if (before.kind == SideKind::absent) return DiffOutcome::added;
  if (after.kind == SideKind::absent) return DiffOutcome::removed;
  return matches ? DiffOutcome::same : DiffOutcome::changed;
}

Difference compare_as_surfaces(const DiffSide& before, const DiffSide& after, const DiffOptions& options) {
  const auto model_of = [](const DiffSide& side) {
    return side.model ? side.model : std::make_shared<const Model>();
  };
  shape::ShapeRules rules = options.shape_rules;
  rules.is_for_picture = options.views != ViewCount::none;
  const shape::ModelComparison comparison = shape::compare_models(model_of(before), model_of(after), rules);
  const bool matches =
      comparison.same_shape() && (comparison.appearance.empty() || !options.appearance_counts);
  return {.outcome = outcome_of(before, after, matches),
          .summary = summarize_models(comparison),
          .details = describe_models(comparison),
          .json = models_json(comparison, matches),
          .views = draw_model_views(comparison, options)};
}

FrameReader frames_of(const DiffSide& side, const Limit& pixels) {
  if (!side.scene) return read_frames(side.image.view(), pixels, side.label);
  Scene colors_only = *side.scene;
  colors_only.outputs = {};
  return single_frame({render(colors_only).color});
}

ObjectMap object_map_of(const DiffSide& side) {
  return side.scene ? render_object_map(*side.scene) : ObjectMap();
}

Difference show_lone_picture(const DiffSide& before, const DiffSide& after, const DiffOptions& options) {
  const bool is_added = before.kind == SideKind::absent;
  const DiffSide& present = is_added ? after : before;
  Image image = std::move(frames_of(present, options.pixels)().value().image);
  const std::string width = std::to_string(image.width);
  const std::string height = std::to_string(image.height);
  const std::string size = "[" + width + ", " + height + "]";
  JsonObject json;
  json.add("match", "false").add("size_a", is_added ? "null" : size).add("size_b", is_added ? size : "null");
  Difference difference{
      .outcome = outcome_of(before, after, false),
      .summary = (present.scene ? "a scene of " : "an image of ") + width + "x" + height + " pixels",
      .json = json.json(),
      .is_image = true,
      .views = {{"Picture"}}};
  (is_added ? difference.views[0].after : difference.views[0].before) = std::move(image);
  return difference;
}

Difference compare_as_pictures(const DiffSide& before, const DiffSide& after, const DiffOptions& options) {
  const MatchRules rules = options.match_rules(after.scene ? rules_of(*after.scene) : MatchRules());
  auto [comparison, expected, actual] =
      compare_frames(frames_of(before, options.pixels), frames_of(after, options.pixels), rules);
  for (const DiffSide* side : {&before, &after}) side->image.check_intact();
  Difference difference{.outcome = outcome_of(before, after, comparison.matches),
                        .summary = describe_comparison(comparison, rules),
                        .json = comparison_json(comparison, rules),
                        .is_image = true};
  if (after.scene && !comparison.matches && comparison.differing_pixels > 0) {
    difference.summary += ", on " + describe_objects(find_changed_objects(
                                        comparison.states, object_map_of(after), object_map_of(before)));
  }
  if (options.views == ViewCount::none) return difference;
  DiffView view{"Picture"};
  if (comparison.same_size()) {
    view.change = draw_heat_map(expected, actual, comparison);
    view.legend = {{slight_color, "differs slightly"},
                   {strong_color, "differs wholly"},
                   {tolerated_color, "within tolerance"}};
  }
  view.before = std::move(expected);
  view.after = std::move(actual);
  difference.views.push_back(std::move(view));
  return difference;
}

}  // namespace

std::string_view outcome_word(Difference::Outcome outcome) {
  return std::array{"same", "changed", "added", "removed", "broken"}[static_cast<size_t>(outcome)];
}

Difference find_difference(const DiffSide& before, const DiffSide& after, const DiffOptions& options) {
  const bool lacks_one = before.kind == SideKind::absent || after.kind == SideKind::absent;
  if (lacks_one && before.kind == after.kind) throw Error("there is nothing to compare on either side");
  if (!before.model && !after.model)
    return lacks_one ? show_lone_picture(before, after, options)
                     : compare_as_pictures(before, after, options);
  if (lacks_one || before.kind == after.kind) return compare_as_surfaces(before, after, options);
  const DiffSide& other = before.model ? after : before;
  throw Error((before.model ? before : after).label + " is a model and " + other.label +
              (other.scene ? " a scene" : " an image") + "; a model can be compared only with another model");
}

}  // namespace rastr
