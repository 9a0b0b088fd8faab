// `make test` runs this under the sanitizers, which do most of the asserting.

#include <gtest/gtest.h>

#include "support/compared_images.h"

namespace rastr::testing {
namespace {

TEST(FrameRobustness, TruncationAndDamageGiveFramesOrAnError) {
  for (const SampleFile& file : compared_images()) {
    const int whole = read_for_comparison(file.bytes);
    EXPECT_EQ(whole, file.name == "golden.png" ? 1 : 2) << file.name;
    std::vector<char> damaged(file.bytes.begin(), file.bytes.end());
    for (size_t size = 0; size < file.bytes.size(); ++size) {
      // An allocation of its own, so that the sanitizer sees a read past the end.
      const std::vector<char> part(file.bytes.data(), file.bytes.data() + size);
      EXPECT_LE(read_for_comparison({part.data(), size}), whole) << file.name << " cut to " << size;
      damaged[size] = static_cast<char>(damaged[size] ^ (size % 3 == 0 ? 0xff : 1 << size % 8));
      EXPECT_LE(read_for_comparison({damaged.data(), damaged.size()}), whole) << file.name << " at " << size;
      damaged[size] = file.bytes[size];
    }
  }
}

}  // namespace
}  // namespace rastr::testing
