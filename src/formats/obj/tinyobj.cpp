// The library's code is compiled here, as loading its shared form takes longer than most models do.
#include "formats/obj/tinyobj.h"

namespace {

double whole_power(double base, int exponent) {
  double power = 1;
  for (int bits = std::abs(exponent); bits != 0; bits /= 2, base *= base) power *= bits % 2 != 0 ? base : 1;
  return exponent < 0 ? 1 / power : power;
}

}  // namespace

// It reads numbers with std::pow, whose last bit depends on the C library and the CPU.
#define pow(base, exponent) abs(whole_power(base, exponent))
#define TINYOBJLOADER_IMPLEMENTATION
#include <tiny_obj_loader.h>
#undef TINYOBJLOADER_IMPLEMENTATION
#undef pow
