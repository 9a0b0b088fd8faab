// The libFuzzer target for image files. A format is found by content, so each format's seeds make its target.

#include <cstdint>

#include "platform/parallel.h"
#include "support/compared_images.h"
#include "support/decode_every_way.h"

// NOLINTNEXTLINE(readability-identifier-naming): libFuzzer's name
extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  rastr::set_thread_count(1);
  rastr::testing::decode_every_way({reinterpret_cast<const char*>(data), size});
  rastr::testing::read_for_comparison({reinterpret_cast<const char*>(data), size});
  return 0;
}
