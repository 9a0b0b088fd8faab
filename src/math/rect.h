#pragma once

#include <algorithm>

namespace rastr {

// A rectangle of pixels. In window coordinates (x, y) is its bottom left; in an image, its top left.
struct Rect {
  int x = 0;
  int y = 0;
  int width = 0;
  int height = 0;

  int x_end() const { return x + width; }
  int y_end() const { return y + height; }
  bool empty() const { return width <= 0 || height <= 0; }
  bool operator==(const Rect&) const = default;
};

inline Rect intersection(const Rect& a, const Rect& b) {
  const int x = std::max(a.x, b.x);
  const int y = std::max(a.y, b.y);
  return {x, y, std::max(0, std::min(a.x_end(), b.x_end()) - x),
          std::max(0, std::min(a.y_end(), b.y_end()) - y)};
}

// The least rectangle that holds both.
inline Rect joined(const Rect& a, const Rect& b) {
  if (a.empty() || b.empty()) return a.empty() ? b : a;
  const int x = std::min(a.x, b.x);
  const int y = std::min(a.y, b.y);
  return {x, y, std::max(a.x_end(), b.x_end()) - x, std::max(a.y_end(), b.y_end()) - y};
}

}  // namespace rastr
