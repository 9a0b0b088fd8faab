#pragma once

#include <functional>
#include <optional>
#include <string>
#include <string_view>

#include "image/decode.h"

namespace rastr {

// A still image, or one frame of an animation as a viewer shows it.
struct ImageFrame {
  Image image;
  Raster<Vec4> levels{};    // see decode_deep_image; empty when 8 bits hold everything
  double milliseconds = 0;  // for how long it is shown
};

// Gives an image file's frames in order, and holds only one at a time. The first call gives a frame or
// throws, and those after the last give nothing.
using FrameReader = std::function<std::optional<ImageFrame>()>;

// APNG, GIF and WebP may have many frames, and any other format has one. `pixels` limits their sum. Errors
// name `file`. The bytes must outlive the reader.
FrameReader read_frames(std::string_view bytes, const Limit& pixels, const std::string& file);

// A reader of this one frame.
FrameReader single_frame(ImageFrame frame);

}  // namespace rastr
