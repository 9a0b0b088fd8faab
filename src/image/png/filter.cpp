#include "image/png/filter.h"

#include <algorithm>
#include <cstring>

#include "image/png/format.h"

namespace rastr::png {
namespace {

constexpr size_t lanes = sizeof(Bytes16);

Bytes16 smaller(Bytes16 a, Bytes16 b) {
  return a < b ? a : b;
}

Bytes16 gap(Bytes16 a, Bytes16 b) {
  return (a < b ? b : a) - smaller(a, b);
}

// Paeth's predictor, the neighbour nearest to left + above - corner, in 8-bit lanes. When left and above lie
// on the same side of the corner, the corner's distance is the sum of their distances. It then never wins, so
// 255 can stand for that sum.
Bytes16 paeth(Bytes16 left, Bytes16 above, Bytes16 corner) {
  const Bytes16 from_left = gap(above, corner);
  const Bytes16 from_above = gap(left, corner);
  const auto on_one_side = (smaller(left, corner) == corner) == (smaller(above, corner) == corner);
  const Bytes16 from_corner = gap(from_left, from_above) | reinterpret_cast<Bytes16>(on_one_side);
  const Bytes16 from_other = smaller(from_above, from_corner);
  return smaller(from_left, from_other) == from_left ? left : from_other == from_above ? above : corner;
}

// Filters the bytes from `begin` to `end`, which are past the first pixel.
void filter_stretch(const uint8_t* row, const uint8_t* above, size_t pixel, size_t begin, size_t end,
                    uint8_t* out) {
  if (std::memcmp(row + begin - pixel, above + begin - pixel, end - begin + pixel) == 0) {
    std::memset(out + begin, 0, end - begin);
    return;
  }
  for (size_t i = begin; i < end; i += lanes) {
    const Bytes16 predicted =
        paeth(load_unaligned<Bytes16>(row + i - pixel), load_unaligned<Bytes16>(above + i),
              load_unaligned<Bytes16>(above + i - pixel));
    store(out + i, load_unaligned<Bytes16>(row + i) - predicted);
  }
}

}  // namespace

void filter_rows(std::span<const uint8_t> rows, const uint8_t* row_above, RowLayout layout, uint8_t* out) {
  // Much of a render equals the row above, and a stretch that does needs no arithmetic.
  constexpr size_t stretch = 512;
  const auto [size, pixel] = layout;
  for (const uint8_t* row = rows.data(); row < rows.data() + rows.size(); row += size, out += size) {
    *out++ = static_cast<uint8_t>(Filter::paeth);
    for (size_t i = 0; i < pixel; ++i) out[i] = row[i] - row_above[i];
    for (size_t i = pixel; i < size; i += stretch) {
      filter_stretch(row, row_above, pixel, i, std::min(i + stretch, size), out);
    }
    row_above = row;
  }
}

}  // namespace rastr::png
