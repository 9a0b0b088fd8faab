#pragma once

#include <vector>

namespace rastr {

enum class SimdLevel { baseline, avx2, avx512 };

// The levels that this CPU runs, widest last.
std::vector<SimdLevel> supported_simd_levels();

inline SimdLevel best_simd_level() {
  return supported_simd_levels().back();
}

}  // namespace rastr
