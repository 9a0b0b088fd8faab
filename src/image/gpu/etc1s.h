#pragma once

#include <cstdint>
#include <string_view>

#include "image/gpu/texel_format.h"

namespace rastr::gpu {

// An ETC1S image under KTX2's BasisLZ supercompression.
struct BasisLzImage {
  std::string_view global_data;  // the codebooks, and where each image's slices lie
  uint64_t image_count;          // over all levels, layers, faces and depth slices
  uint64_t index;
  std::string_view level_data;
};

// A second slice gives alpha.
Image decode_etc1s(const BasisLzImage& image, const Level& level);

}  // namespace rastr::gpu
