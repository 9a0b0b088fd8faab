#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "shape/distance.h"
#include "shape/measures.h"

namespace rastr::shape {

struct ShapeRules {
  std::optional<double> tolerance{};  // a distance; left out, what float rounding can explain
  bool ignore_position = false;       // aligns the centres of the bounding boxes
  bool is_for_picture = false;        // a picture needs to know whether each triangle differs
};

// One of the two models. Its geometry is measured from `surface.origin()`.
struct ComparedModel {
  explicit ComparedModel(ModelPtr source);
  ComparedModel(const ComparedModel&) = delete;
  ComparedModel& operator=(const ComparedModel&) = delete;

  bool empty() const { return surface.size() == 0; }
  // In the model's own coordinates.
  Bounds bounds() const { return measures.whole.bounds.transformed(translation(surface.origin())); }
  // How many of a piece's triangles lie off the other surface.
  ptrdiff_t differing_in(size_t piece) const;

  ModelPtr model;
  Surface surface;
  SurfaceMeasures measures;
  std::optional<Bvh> bvh;
  Deviation deviation;
  Buffer<uint8_t> recolored;  // for each triangle; empty when none is
};

struct PartChange {
  enum class Kind { added, removed, renamed, moved, turned, reshaped };

  Kind kind;
  std::string name;
  std::string old_name{};  // when it was renamed
  DVec3 offset{0};         // of its centroid, when it was moved or turned
};

struct ModelComparison {
  std::array<std::unique_ptr<ComparedModel>, 2> sides;  // before and after
  double tolerance = 0;
  double rounding = 0;                    // smaller lengths are noise
  std::optional<FarthestPoint> farthest;  // nothing when a side is empty
  std::vector<PartChange> parts;
  std::vector<std::string> appearance;  // a phrase for each change of colour, texture or material

  bool has_farthest_point() const { return farthest && farthest->triangle != no_triangle; }
  bool same_shape() const { return sides[0]->deviation.differing + sides[1]->deviation.differing == 0; }
  bool has_peak() const { return has_farthest_point() && !same_shape(); }
};

// Compares surfaces, whatever their triangles, and lines and points too. A model with no pieces stands for a
// file that does not exist. The result does not depend on the thread count.
ModelComparison compare_models(ModelPtr before, ModelPtr after, const ShapeRules& rules);

}  // namespace rastr::shape
