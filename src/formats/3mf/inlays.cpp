#include "formats/3mf/inlays.h"

#include <algorithm>
#include <array>

#include "scene/census.h"

namespace rastr::threemf {
namespace {

// A box's sides as distances outward: -x, -y and -z, and then +x, +y and +z.
using BoxSides = std::array<double, 6>;

BoxSides sides_of(const Piece& piece) {
  Model alone;
  alone.pieces = {piece};
  const Bounds box = exact_bounds(alone);
  return {-box.min.x, -box.min.y, -box.min.z, box.max.x, box.max.y, box.max.z};
}

// Maps a box to the one whose sides lie further out by `steps` times `step`.
DMat4 moved_sides(const BoxSides& sides, const BoxSides& steps, double step) {
  DMat4 change(1);
  for (int axis = 0; axis < 3; ++axis) {
    const double size = sides[axis] + sides[axis + 3];
    if (!(size > 0)) continue;
    const double low = std::max(steps[axis] * step, -size / 10);
    const double high = std::max(steps[axis + 3] * step, -size / 10);
    change[axis][axis] = (size + low + high) / size;
    change[3][axis] = sides[axis] * (change[axis][axis] - 1) - low;
  }
  return change;
}

}  // namespace

void separate_inlays(std::vector<Piece>& pieces) {
  constexpr size_t max_pieces = 1000;    // every pair is compared
  constexpr double step_share = 1.5e-4;  // of the model's size: well above the rasteriser's rounding
  const auto differs = [&](const Piece& piece) { return piece.material != pieces[0].material; };
  if (pieces.size() > max_pieces || std::ranges::none_of(pieces, differs)) return;
  std::vector<BoxSides> sides;
  Bounds whole;
  for (const Piece& piece : pieces) {
    const BoxSides& box = sides.emplace_back(sides_of(piece));
    whole.add(-DVec3(box[0], box[1], box[2]));
    whole.add(DVec3(box[3], box[4], box[5]));
  }
  const double step = step_share * glm::length(whole.size());
  const double tolerance = step / 10;

  std::vector<std::pair<size_t, size_t>> inlays;  // a body and its inlay, in the order of the inlays
  for (size_t inlay = 1; inlay < pieces.size(); ++inlay) {
    for (size_t body = 0; body < inlay; ++body) {
      const bool inside = std::ranges::equal(sides[inlay], sides[body],
                                             [&](double a, double b) { return a <= b + tolerance; });
      if (inside && pieces[inlay].material != pieces[body].material) inlays.emplace_back(body, inlay);
    }
  }
  // An inlay grows where its body's box has room. Where they share a side, the body gives way.
  std::vector<BoxSides> steps(pieces.size());
  for (size_t side = 0; side < 6; ++side) {
    const auto gap = [&](size_t body, size_t inlay) { return sides[body][side] - sides[inlay][side]; };
    for (const auto& [body, inlay] : inlays) {
      const double wanted = steps[body][side] + 1;
      if (gap(body, inlay) >= wanted * step) steps[inlay][side] = std::max(steps[inlay][side], wanted);
    }
    for (auto pair = inlays.rbegin(); pair != inlays.rend(); ++pair) {
      const auto [body, inlay] = *pair;
      if (gap(body, inlay) <= tolerance)
        steps[body][side] = std::min(steps[body][side], steps[inlay][side] - 1);
    }
  }
  for (size_t i = 0; i < pieces.size(); ++i) {
    if (steps[i] != BoxSides{})
      pieces[i].model_from_mesh = moved_sides(sides[i], steps[i], step) * pieces[i].model_from_mesh;
  }
}

}  // namespace rastr::threemf
