#include <gtest/gtest.h>

#include "render/render.h"
#include "support/drawing.h"
#include "support/threads.h"

namespace rastr::testing {
namespace {

Scene box_picture(int width, int height) {
  return scene_of(R"({"image": {"antialias": 1}, "objects": [{"mesh": "box"}]})",
                  {{"/image/width", std::to_string(width)}, {"/image/height", std::to_string(height)}});
}

TEST(Strips, AVeryWidePictureHasWorkForManyThreadsAtOnce) {
  const ThreadCount count(48);
  Meeting meeting(48);
  const StripEncoder encoder{2, [&](const Frame& /*strip*/, const Frame* /*above*/) {
                               meeting.attend();
                               return [] {};
                             }};
  double encoding_ms = 0;
  render_and_encode(box_picture(32768, 320), {}, encoder, encoding_ms);
  EXPECT_EQ(meeting.attendance(), 48);
}

TEST(Strips, AreEncodedWhileAnEarlierOneIsWritten) {
  const ThreadCount count(2);
  Meeting meeting(2);
  const StripEncoder encoder{32, [&](const Frame& strip, const Frame* /*above*/) {
                               if (strip.top == 96) meeting.attend();
                               return [&meeting, &strip] {
                                 if (strip.top == 0) meeting.attend();
                               };
                             }};
  double encoding_ms = 0;
  render_and_encode(box_picture(64, 1024), {}, encoder, encoding_ms);
  EXPECT_EQ(meeting.attendance(), 2);
}

TEST(Strips, StartAtTheEncodersStepAndComeWithTheOneAbove) {
  const Scene scene = box_picture(50, 333);
  const Image whole = render(scene).color;
  for (const int row_step : {1, 64, 512}) {
    const ThreadCount count(5);
    Image written(50, 333);
    int rows = 0;
    const StripEncoder encoder{row_step, [&](const Frame& strip, const Frame* above) {
                                 EXPECT_EQ(strip.top % row_step, 0);
                                 EXPECT_EQ(above != nullptr ? above->top + above->color.height : 0,
                                           strip.top);
                                 return [&] {
                                   std::ranges::copy(strip.color.pixels, written.row(rows));
                                   rows += strip.color.height;
                                 };
                               }};
    double encoding_ms = 0;
    render_and_encode(scene, {}, encoder, encoding_ms);
    EXPECT_EQ(rows, 333);
    EXPECT_TRUE(written == whole) << row_step;
  }
}

}  // namespace
}  // namespace rastr::testing
