#pragma once

#include <string>

#include "image/image.h"

namespace rastr::mesa {

struct Agreement {
  double share_off;  // of the pixels, those with a channel off by more than the tolerance
  double psnr;       // in dB; infinity for equal pictures
};

// As `rastr diff` measures it. The pictures are of one size.
Agreement measure_agreement(const Image& a, const Image& b, int tolerance = 3);

// The bar that whole pictures of ours meet against Mesa's.
inline bool is_close(const Agreement& agreement, bool textured) {
  return textured ? agreement.psnr >= 34 : agreement.share_off <= 0.005;
}

std::string describe(const Agreement& agreement);

}  // namespace rastr::mesa
