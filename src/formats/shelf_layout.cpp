#include "formats/shelf_layout.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>
#include <set>

#include "math/transform.h"
#include "scene/census.h"

namespace rastr {
namespace {

// A model and its place in the layout, where y is up and z points to the viewer.
struct LaidOutModel {
  Model model;
  DMat4 layout_from_model{1};
  Bounds bounds{};

  void transform(const DMat4& change) {
    layout_from_model = change * layout_from_model;
    bounds = exact_bounds(model, layout_from_model);
  }
};

DMat4 y_up_from(Axis up) {
  if (up == Axis::y) return DMat4(1);
  return up == Axis::z ? rotation({1, 0, 0}, -90) : rotation({0, 0, 1}, 90);
}

// Models of one format keep their relative sizes. Another format may have another unit, as glTF has metres
// and STL millimetres, so models that would be too small to see are enlarged. Returns whether any was.
bool even_out_units(std::vector<LaidOutModel>& models) {
  constexpr double min_ratio = 10;
  const auto kind_of = [](const Model& model) {
    const bool for_printing = model.format == "stl" || model.unit == "mm";
    return for_printing ? "mm" : model.unit.empty() ? model.format : model.unit;
  };
  std::map<std::string, double> largest_of_kind;
  double largest = 0;
  for (const LaidOutModel& item : models) {
    double& size = largest_of_kind[kind_of(item.model)];
    size = std::max(size, glm::length(item.bounds.size()));
    largest = std::max(largest, size);
  }
  bool scaled = false;
  for (LaidOutModel& item : models) {
    const double size = largest_of_kind[kind_of(item.model)];
    if (size == 0 || size * min_ratio > largest) continue;
    item.transform(scaling(DVec3(largest / size)));
    scaled = true;
  }
  return scaled;
}

// Shelf packing on the ground. The tallest models go to the back and the left, which are furthest from the
// usual camera, so that they hide the least.
void arrange_in_rows(std::vector<LaidOutModel>& models) {
  constexpr size_t max_in_single_row = 3;
  double gap = 0;
  for (const LaidOutModel& item : models)
    gap += 0.12 * glm::length(item.bounds.size()) / static_cast<double>(models.size());
  if (gap == 0) gap = 1;
  // The depth has room to see past a model's top, which matters for flat ones that stand upright.
  const auto footprint = [&](size_t index) {
    const DVec3 size = models[index].bounds.size();
    return DVec2(size.x, std::max(size.z, 0.75 * size.y)) + gap;
  };
  std::vector<size_t> order(models.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, std::greater(),
                           [&](size_t index) { return models[index].bounds.size().y; });
  double row_width = INFINITY;
  if (models.size() > max_in_single_row) {
    double area = 0;
    for (const size_t index : order) area += footprint(index).x * footprint(index).y;
    row_width = 1.2 * std::sqrt(area);
  }
  double back = 0;
  for (size_t first = 0, last = 0; first < order.size(); first = last) {
    DVec2 row(0);
    for (; last < order.size() && (last == first || row.x + footprint(order[last]).x <= row_width); ++last)
      row = {row.x + footprint(order[last]).x, std::max(row.y, footprint(order[last]).y)};
    double left = -row.x / 2;
    for (size_t i = first; i < last; ++i) {
      LaidOutModel& item = models[order[i]];
      const double width = footprint(order[i]).x;
      const DVec3 foot(item.bounds.center().x, item.bounds.min.y, item.bounds.center().z);
      item.layout_from_model =
          translation(DVec3(left + width / 2, 0, back + row.y / 2) - foot) * item.layout_from_model;
      left += width;
    }
    back += row.y;
  }
}

}  // namespace

Model lay_out_in_rows(std::vector<Model> sources) {
  std::vector<LaidOutModel> models;
  models.reserve(sources.size());
  for (Model& source : sources) models.push_back({std::move(source)});
  Model whole;
  whole.format = "zip";
  whole.up = models[0].model.up;
  whole.unit = models[0].model.unit;
  whole.max_image_side = models[0].model.max_image_side;
  for (LaidOutModel& item : models) {
    item.transform(y_up_from(item.model.up));
    if (item.model.unit != whole.unit) whole.unit.clear();
  }
  if (even_out_units(models)) whole.unit.clear();
  arrange_in_rows(models);
  const DMat4 whole_from_layout = glm::transpose(y_up_from(whole.up));
  std::set<BitmapPtr> seen;
  for (LaidOutModel& item : models) {
    for (const ImageUse& image : item.model.images) {
      if (seen.insert(image.bitmap).second) whole.images.push_back(image);
    }
    for (Piece& piece : item.model.pieces) {
      piece.model_from_mesh = whole_from_layout * item.layout_from_model * piece.model_from_mesh;
      whole.pieces.push_back(std::move(piece));
    }
  }
  return whole;
}

}  // namespace rastr
