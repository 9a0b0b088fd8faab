#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "diff/side.h"
#include "golden/compare.h"
#include "golden/report/page.h"
#include "shape/comparison.h"

namespace rastr {

// Pictures from one camera. One is empty where there is nothing to draw.
struct DiffView {
  std::string label;
  Image before{};
  Image after{};
  Image change{};
  std::vector<LegendEntry> legend{};
};

// The result of comparing two files. The texts are not escaped.
struct Difference {
  enum class Outcome { same, changed, added, removed, broken };

  Outcome outcome = Outcome::broken;
  std::string name{};                  // in a report
  std::string summary{};               // one line
  std::vector<std::string> details{};  // a line each
  std::string json{};                  // an object
  bool is_image = false;               // a comparison of pixels, and not of surfaces
  std::vector<DiffView> views{};       // the best first
};

std::string_view outcome_word(Difference::Outcome outcome);

enum class ViewCount { none, best, all };

struct DiffOptions {
  std::function<MatchRules(MatchRules)> match_rules;  // applies the flags to a scene's own rules
  shape::ShapeRules shape_rules{};
  bool appearance_counts = false;  // whether other colours alone make two models differ
  ViewCount views = ViewCount::none;
  Variant variant{};  // a model's panels
  std::optional<DVec3> up{};
  Limit pixels = Limits().image_pixels;
};

// Compares two models as surfaces, and scenes and images as pictures. One side may be absent.
Difference find_difference(const DiffSide& before, const DiffSide& after, const DiffOptions& options);

// Before, after and the change, each view with one camera for all three. The first is from where the change
// shows best, or from the options' view. With ViewCount::all, a close-up of a small change and views from
// other sides follow.
std::vector<DiffView> draw_model_views(const shape::ModelComparison& comparison, const DiffOptions& options);

// A view's pictures side by side on white, each under its caption, with the legend below.
Image draw_sheet(const DiffView& view);

}  // namespace rastr
