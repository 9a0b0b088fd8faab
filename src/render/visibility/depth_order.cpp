#include "render/visibility/depth_order.h"

#include <algorithm>
#include <bit>
#include <cmath>
#include <numeric>
#include <utility>

#include "render/visibility/overlap.h"

namespace rastr {
namespace {

std::vector<uint32_t> sorted_by_middle(const std::vector<ScreenPrimitive>& primitives, const Shot& shot) {
  std::vector<std::pair<uint32_t, uint32_t>> keys(primitives.size());
  for (uint32_t i = 0; i < primitives.size(); ++i) {
    const ScreenPrimitive& primitive = primitives[i];
    const Draw& draw = shot.draws[primitive.draw];
    // Depths are not negative, so their bits are in their order.
    const auto depth = std::bit_cast<uint32_t>(std::abs(primitive.z[0] + primitive.z[1] + primitive.z[2]));
    keys[i] = {draw.depth.from_inverse_w ? depth : ~depth, i};
  }
  std::sort(keys.begin(), keys.end());
  std::vector<uint32_t> order(keys.size());
  std::transform(keys.begin(), keys.end(), order.begin(), [](const auto& key) { return key.second; });
  return order;
}

// Finds the primitives whose boxes share a cell of a grid.
class Neighbours {
 public:
  explicit Neighbours(const std::vector<Face>& faces) : low_(faces[0].low) {
    // Cells as large as the usual primitive keep each primitive in a few of them.
    double total = 0;
    DVec2 high = faces[0].high;
    for (const Face& face : faces) {
      total += (face.high.x - face.low.x + face.high.y - face.low.y) / 2;
      low_ = glm::min(low_, face.low);
      high = glm::max(high, face.high);
    }
    const auto count = static_cast<double>(faces.size());
    const double side = std::max({high.x - low_.x, high.y - low_.y, 1.0});
    cell_size_ = std::clamp(total / count, side / std::min(1024.0, 4 * std::sqrt(count)), side);
    size_ = glm::ivec2((high - low_) / cell_size_) + 1;
    cells_.resize(static_cast<size_t>(size_.x) * size_.y);
    for (uint32_t i = 0; i < faces.size(); ++i) {
      for_each_cell(faces[i], [&](std::vector<uint32_t>& cell) { cell.push_back(i); });
    }
  }

  template <class Visit>
  void for_each_cell(const Face& face, const Visit& visit) {
    const glm::ivec2 low = cell_at(face.low);
    const glm::ivec2 high = cell_at(face.high);
    for (int y = low.y; y <= high.y; ++y) {
      for (int x = low.x; x <= high.x; ++x) visit(cells_[static_cast<size_t>(y) * size_.x + x]);
    }
  }

 private:
  glm::ivec2 cell_at(DVec2 point) const {
    return {glm::clamp((point - low_) / cell_size_, DVec2(0), DVec2(size_ - 1))};
  }

  DVec2 low_;
  double cell_size_;
  glm::ivec2 size_;
  std::vector<std::vector<uint32_t>> cells_;
};

// A depth-first topological sort of "hides", from the farthest on. A cycle is broken where it closes.
// A face is opened when it first tops the stack, and drawn when its marker does.
std::vector<uint32_t> with_hidden_first(const std::vector<Face>& faces) {
  constexpr uint32_t marker = 1U << 31;
  Neighbours neighbours(faces);
  std::vector<bool> opened(faces.size());
  std::vector<uint32_t> compared_with(faces.size(), marker);
  std::vector<uint32_t> order;
  std::vector<uint32_t> stack(faces.size());
  std::iota(stack.rbegin(), stack.rend(), 0);
  while (!stack.empty()) {
    const uint32_t top = stack.back();
    stack.pop_back();
    if ((top & marker) != 0) order.push_back(top & ~marker);
    if ((top & marker) != 0 || opened[top]) continue;

    opened[top] = true;
    stack.push_back(top | marker);
    const auto hidden = static_cast<ptrdiff_t>(stack.size());
    neighbours.for_each_cell(faces[top], [&](std::vector<uint32_t>& cell) {
      std::erase_if(cell, [&](uint32_t other) { return opened[other]; });
      for (const uint32_t other : cell) {
        if (std::exchange(compared_with[other], top) != top && hides(faces[top], faces[other]))
          stack.push_back(other);
      }
    });
    std::sort(stack.begin() + hidden, stack.end(), std::greater<>());
  }
  return order;
}

}  // namespace

std::vector<uint32_t> far_to_near(const std::vector<ScreenPrimitive>& primitives, const Shot& shot) {
  std::vector<uint32_t> sorted = sorted_by_middle(primitives, shot);
  if (primitives.size() < 2) return sorted;
  std::vector<Face> faces;
  faces.reserve(sorted.size());
  for (const uint32_t i : sorted) faces.push_back(face_of(primitives[i], shot.draws[primitives[i].draw]));
  std::vector<uint32_t> order = with_hidden_first(faces);
  for (uint32_t& place : order) place = sorted[place];
  return order;
}

}  // namespace rastr
