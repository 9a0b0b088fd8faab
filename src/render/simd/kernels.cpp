#include "render/simd/kernels.h"

namespace rastr {

namespace baseline {
extern const Kernels kernels;
}
namespace avx2 {
extern const Kernels kernels;
}
namespace avx512 {
extern const Kernels kernels;
}

const Kernels& kernels_for([[maybe_unused]] SimdLevel level) {
#if defined(__x86_64__) && !defined(RASTR_BASELINE_ONLY)
  if (level == SimdLevel::avx512) return avx512::kernels;
  if (level == SimdLevel::avx2) return avx2::kernels;
#endif
  return baseline::kernels;
}

}  // namespace rastr
