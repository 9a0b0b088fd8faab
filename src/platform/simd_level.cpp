#include "platform/simd_level.h"

namespace rastr {

// Highway's own dispatcher lives in a shared library that takes 4 ms to load.
std::vector<SimdLevel> supported_simd_levels() {
  std::vector<SimdLevel> levels{SimdLevel::baseline};
#if defined(__x86_64__) && !defined(RASTR_BASELINE_ONLY)
  if (!(__builtin_cpu_supports("avx2") && __builtin_cpu_supports("bmi") && __builtin_cpu_supports("bmi2") &&
        __builtin_cpu_supports("fma"))) {
    return levels;
  }
  levels.push_back(SimdLevel::avx2);
  if (__builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512vl") &&
      __builtin_cpu_supports("avx512dq") && __builtin_cpu_supports("avx512bw")) {
    levels.push_back(SimdLevel::avx512);
  }
#endif
  return levels;
}

}  // namespace rastr
