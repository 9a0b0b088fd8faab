#include "image/animation.h"

#include "image/codecs/webp.h"
#include "image/png/writer.h"
#include "platform/error.h"

namespace rastr {

std::unique_ptr<AnimationWriter> make_animation_writer(const Animation& animation,
                                                       const EncodeOptions& options, ByteSink sink) {
  if (!can_animate(options.format)) throw Error("an animation needs a .png or .webp file");
  if (options.format == ImageFormat::png) return make_apng_writer(animation, std::move(sink));
  return make_webp_animation_writer(animation, options.quality, std::move(sink));
}

}  // namespace rastr
