#pragma once

#include <cstddef>
#include <cstdint>
#include <span>

namespace rastr::png {

struct RowLayout {
  size_t row_bytes;
  size_t pixel_bytes;
};

// Writes each row to `out` as a filter byte and its differences from Paeth's prediction. That one filter is
// within a few percent of the best on smooth shading, and half the size of Up on magnified textures.
// All three pointers must be into Buffers, whose slack the last vector of a row may run into.
void filter_rows(std::span<const uint8_t> rows, const uint8_t* row_above, RowLayout layout, uint8_t* out);

}  // namespace rastr::png
