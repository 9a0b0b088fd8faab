#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "golden/record.h"
#include "image/encode.h"
#include "image/frames.h"
#include "platform/error.h"
#include "support/sample_files.h"

namespace rastr::testing {

// Reads what only a comparison reads, within a small limit: every frame, and a golden image's record. Returns
// how many frames there are, or 0 after an Error.
inline int read_for_comparison(std::string_view bytes) {
  Limit pixels = Limits().image_pixels;
  pixels.max = 1 << 16;
  try {
    read_record(bytes).object_map(pixels);
    int count = 0;
    for (const auto frames = read_frames(bytes, pixels, "sample"); frames();) ++count;
    return count;
  } catch (const Error&) {
    return 0;
  }
}

// Each has two frames, but for the last, which is a golden image with its record.
inline std::vector<SampleFile> compared_images() {
  std::vector<SampleFile> files;
  for (const ImageFormat format : {ImageFormat::png, ImageFormat::webp}) {
    files.push_back({"frames", format == ImageFormat::png ? "frames.png" : "frames.webp", ""});
    const auto writer = make_animation_writer({3, 2, 2}, {format},
                                              [&](std::string_view bytes) { files.back().bytes += bytes; });
    writer->write_frame(Image(3, 2, {1, 2, 3, 255}));
    writer->write_frame(Image(3, 2, {200, 2, 3, 100}));
    writer->finish();
  }
  using namespace std::string_literals;
  const std::string frame = "!\xf9\4\x0d\5\0\1\0,\0\0\0\0\1\0\1\0\0\2\2\x44\1\0"s;
  files.push_back({"frames", "frames.gif", "GIF89a\2\0\2\0\x80\0\0\xff\0\0\0\0\0"s + frame + frame + ";"});
  GoldenRecord record{ModelRecord{{DVec3(0), DVec3(1)}, {"lid"}}};
  record.set_objects({{2, 2, 1}, {"model"}});
  files.push_back({"frames", "golden.png", with_record(encode_image(Image(2, 2, {1, 2, 3, 255})), record)});
  return files;
}

}  // namespace rastr::testing
