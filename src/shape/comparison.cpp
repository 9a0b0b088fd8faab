#include "shape/comparison.h"

#include <cmath>

#include "shape/appearance.h"

namespace rastr::shape {
namespace {

using Sides = std::array<std::unique_ptr<ComparedModel>, 2>;

// Text formats keep about six digits of a model's size. Far from the origin a float's own step is more than
// that, but it is forgiven in full only if a file really holds floats: doubles are used there on purpose.
double rounding_distance(const Sides& sides, const std::array<Bounds, 2>& boxes) {
  double size = unbounded;
  double reach = 0;
  for (size_t i = 0; i < 2; ++i) {
    if (sides[i]->empty()) continue;
    size = std::min(size, glm::length(boxes[i].size()));
    reach = std::max(reach, glm::length(glm::max(glm::abs(boxes[i].min), glm::abs(boxes[i].max))));
  }
  if (size == unbounded) return 0;
  const double step = 0x1p-23 * reach;
  const auto holds_floats = [](const auto& side) {
    return !side->empty() && side->surface.has_float_coordinates();
  };
  const bool is_forgiven = step <= 1e-4 * size || std::ranges::any_of(sides, holds_floats);
  return 1e-5 * size + (is_forgiven ? step : 1e-4 * size);
}

// A rigid motion keeps the area, and the trace and norm of the covariance.
bool could_be_congruent(const Measures& a, const Measures& b) {
  const auto agree = [](double x, double y) { return std::abs(x - y) <= 1e-4 * std::max(x, y); };
  const auto trace = [](const DMat3& matrix) { return matrix[0][0] + matrix[1][1] + matrix[2][2]; };
  return agree(a.area, b.area) && agree(trace(a.covariance()), trace(b.covariance())) &&
         agree(frobenius_norm(a.covariance()), frobenius_norm(b.covariance()));
}

// The share of each named part's triangles that lie off the other surface.
std::map<std::string, double> differing_shares(const ComparedModel& side) {
  std::map<std::string, double> shares;
  for (size_t piece = 0; piece < side.model->pieces.size(); ++piece) {
    const std::string& name = side.model->pieces[piece].name();
    if (name.empty()) continue;
    const auto count = static_cast<double>(side.differing_in(piece));
    shares[name] += count / static_cast<double>(side.measures.parts.at(name).primitives);
  }
  return shares;
}

std::optional<PartChange> judge_part(const std::string& name, const Measures& a, const Measures& b,
                                     double differing_share, double tolerance) {
  using enum PartChange::Kind;
  const DVec3 offset = b.centroid() - a.centroid();
  const bool is_congruent = could_be_congruent(a, b);
  const bool keeps_box = glm::distance(a.bounds.min + offset, b.bounds.min) <= 2 * tolerance &&
                         glm::distance(a.bounds.max + offset, b.bounds.max) <= 2 * tolerance;
  const bool keeps_axes =
      frobenius_norm(a.covariance() - b.covariance()) <= 1e-3 * frobenius_norm(a.covariance());
  const bool has_moved = glm::length(offset) > tolerance;
  if (is_congruent && keeps_box && keeps_axes && has_moved) return PartChange{moved, name, "", offset};
  if (differing_share == 0) return std::nullopt;
  // A small dent hardly changes the moments either, but it leaves most triangles where they were.
  if (is_congruent && a.area > 0 && a.primitives == b.primitives && differing_share > 0.25 &&
      !(keeps_box && keeps_axes)) {
    return PartChange{turned, name, "", offset};
  }
  return PartChange{reshaped, name};
}

std::vector<PartChange> find_part_changes(const Sides& sides, double tolerance) {
  using enum PartChange::Kind;
  const std::map<std::string, Measures>& before = sides[0]->measures.parts;
  const std::map<std::string, Measures>& after = sides[1]->measures.parts;
  const std::array shares{differing_shares(*sides[0]), differing_shares(*sides[1])};
  std::vector<PartChange> changes;

  // A name that came or went while its surface stayed belongs to a renamed part, or else to a format that
  // groups or names things in another way, which is no change.
  std::multimap<double, std::string> former_names;  // by the centroid's x
  for (const auto& [name, measures] : before) {
    if (after.contains(name)) continue;
    if (shares[0].at(name) > 0 && (!after.empty() || shares[0].at(name) > 0.999))
      changes.push_back({removed, name});
    if (shares[0].at(name) == 0) former_names.emplace(measures.centroid().x, name);
  }
  for (const auto& [name, measures] : after) {
    const double share = shares[1].at(name);
    if (before.contains(name)) {
      const double most = std::max(share, shares[0].at(name));
      if (const auto change = judge_part(name, before.at(name), measures, most, tolerance))
        changes.push_back(*change);
    } else if (share > 0) {
      if (!before.empty() || share > 0.999) changes.push_back({added, name});
    } else {
      const DVec3 centroid = measures.centroid();
      const auto end = former_names.upper_bound(centroid.x + tolerance);
      for (auto at = former_names.lower_bound(centroid.x - tolerance); at != end; ++at) {
        const Measures& former = before.at(at->second);
        if (glm::distance(former.centroid(), centroid) > tolerance || !could_be_congruent(former, measures))
          continue;
        changes.push_back({renamed, name, at->second});
        former_names.erase(at);
        break;
      }
    }
  }
  std::ranges::stable_sort(changes, {}, &PartChange::kind);
  return changes;
}

}  // namespace

// The first piece's translation is where a file far from its origin keeps the offset.
ComparedModel::ComparedModel(ModelPtr source)
    : model(std::move(source)),
      surface(*model, model->pieces.empty() ? DVec3(0) : DVec3(model->pieces[0].model_from_mesh[3])) {}

ptrdiff_t ComparedModel::differing_in(size_t piece) const {
  const uint8_t* differs = deviation.differs.data();
  return std::count(differs + surface.first_triangle(piece), differs + surface.first_triangle(piece + 1), 1);
}

ModelComparison compare_models(ModelPtr before, ModelPtr after, const ShapeRules& rules) {
  ModelComparison result;
  Sides& sides = result.sides;
  sides = {std::make_unique<ComparedModel>(std::move(before)),
           std::make_unique<ComparedModel>(std::move(after))};
  std::array<Bounds, 2> boxes;
  for (size_t i = 0; i < 2; ++i)
    boxes[i] = sides[i]->surface.bounds().transformed(translation(sides[i]->surface.origin()));
  result.rounding = rounding_distance(sides, boxes);

  Bounds space;
  for (size_t i = 0; i < 2; ++i) {
    const Bounds& centered = boxes[rules.ignore_position || sides[0]->empty() ? i : 0];
    if (!centered.empty()) sides[i]->surface.move_origin(centered.center());
    sides[i]->measures = measure(sides[i]->surface);
    space.add(sides[i]->measures.whole.bounds);
  }
  // Even a tolerance of 0 has to forgive the rounding of doubles.
  const double least = std::max(space.empty() ? 0 : 1e-11 * glm::length(space.size()), 1e-45);
  result.tolerance = rules.tolerance.value_or(result.rounding);
  const double tolerance = std::max(result.tolerance, least);
  result.rounding = std::clamp(result.rounding, least, tolerance);

  for (const auto& side : sides) side->bvh.emplace(side->surface, space);
  // Otherwise the largest distance says all that is asked, and most triangles need no search for that.
  const auto has_names = [](const auto& side) { return !side->measures.parts.empty(); };
  const bool tests_each_triangle = rules.is_for_picture || std::ranges::any_of(sides, has_names);
  for (size_t i = 0; i < 2; ++i)
    sides[i]->deviation =
        find_deviation(*sides[i]->bvh, *sides[1 - i]->bvh, tolerance, result.rounding, tests_each_triangle);
  if (sides[0]->empty() || sides[1]->empty()) return result;

  result.farthest = hausdorff_distance({&*sides[0]->bvh, &*sides[1]->bvh},
                                       {&sides[0]->deviation, &sides[1]->deviation}, result.rounding);
  for (const auto& side : sides) {
    if (tests_each_triangle || result.farthest->distance > with_slack(tolerance)) continue;
    std::ranges::fill(side->deviation.differs, 0);
    side->deviation.differing = 0;
  }
  result.parts = find_part_changes(sides, tolerance);
  result.appearance = compare_appearance(*sides[0], *sides[1], tolerance);
  return result;
}

}  // namespace rastr::shape
