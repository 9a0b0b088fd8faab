// The libFuzzer target for the font files that labels name.

#include <cstdint>

#include "support/draw_with_font.h"

// NOLINTNEXTLINE(readability-identifier-naming): libFuzzer's name
extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  rastr::testing::draw_with_font({reinterpret_cast<const char*>(data), size});
  return 0;
}
