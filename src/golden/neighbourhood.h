#pragma once

#include <algorithm>

#include "image/image.h"

namespace rastr {

// Visits the pixel at (x, y) and those of the eight around it that exist.
template <class Pixel, class Visit>
void for_neighbourhood(const Raster<Pixel>& raster, int x, int y, Visit visit) {
  for (int row = std::max(y - 1, 0); row < std::min(y + 2, raster.height); ++row) {
    for (int column = std::max(x - 1, 0); column < std::min(x + 2, raster.width); ++column) {
      visit(raster.at(column, row));
    }
  }
}

}  // namespace rastr
