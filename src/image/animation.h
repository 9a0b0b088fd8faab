#pragma once

#include <memory>

#include "image/encode.h"

namespace rastr {

// It loops for ever.
struct Animation {
  int width = 0;
  int height = 0;
  int frame_count = 0;
  int frame_milliseconds = 50;  // 1 to 65535
};

// Takes exactly Animation::frame_count frames.
class AnimationWriter {
 public:
  virtual ~AnimationWriter() = default;
  virtual void write_frame(const Image& frame) = 0;
  virtual void finish() = 0;
};

inline bool can_animate(ImageFormat format) {
  return format == ImageFormat::png || format == ImageFormat::webp;
}

// APNG or animated WebP. Throws for the other formats.
std::unique_ptr<AnimationWriter> make_animation_writer(const Animation& animation,
                                                       const EncodeOptions& options, ByteSink sink);

}  // namespace rastr
