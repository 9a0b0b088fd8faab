// `make test` runs this under the sanitizers, which do most of the asserting.

#include <gtest/gtest.h>

#include "support/decode_every_way.h"
#include "support/image_builders.h"

namespace rastr::testing {
namespace {

const std::vector<SampleFile>& robustness_images() {
  static const std::vector<SampleFile> files = sample_images();
  return files;
}

TEST(ImageRobustness, EveryTruncationGivesAnErrorOrTheWholeImage) {
  const Limit limit = Limits{}.texture_pixels;
  for (const SampleFile& file : robustness_images()) {
    const Image whole = decode_image(file.bytes, limit);
    for (size_t size = 0; size < file.bytes.size(); ++size) {
      // An allocation of its own, so that the sanitizer sees a read past the end.
      const std::vector<char> part(file.bytes.data(), file.bytes.data() + size);
      const std::string_view bytes(part.data(), size);
      if (decode_every_way(bytes) == 3) continue;
      try {
        EXPECT_TRUE(decode_image(bytes, limit) == whole) << file.name << " cut to " << size;
      } catch (const Error&) {  // only the reduced image is all there
      }
    }
  }
}

TEST(ImageRobustness, ADamagedByteGivesAnImageOrAnError) {
  for (const SampleFile& file : robustness_images()) {
    std::vector<char> bytes(file.bytes.begin(), file.bytes.end());
    int errors = 0;
    for (size_t at = 0; at < bytes.size(); ++at) {
      bytes[at] = static_cast<char>(bytes[at] ^ (at % 3 == 0 ? 0xff : 1 << at % 8));
      errors += decode_every_way({bytes.data(), bytes.size()});
      bytes[at] = file.bytes[at];
    }
    EXPECT_GT(errors, 0) << file.name;
  }
}

}  // namespace
}  // namespace rastr::testing
