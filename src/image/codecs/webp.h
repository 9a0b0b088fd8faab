#pragma once

#include <memory>
#include <optional>
#include <string>
#include <string_view>

#include "image/codecs/decoder.h"
#include "image/encode.h"

namespace rastr {

inline bool is_webp(std::string_view bytes) {
  return bytes.size() >= 12 && bytes.starts_with("RIFF") && bytes.substr(8, 4) == "WEBP";
}

// The first frame, if it is an animation.
ImageHeader webp_header(std::string_view bytes);
Image decode_webp(std::string_view bytes, int halvings);

void check_webp_size(int width, int height);

// Both are lossless without a quality.
std::string encode_webp(const Image& image, std::optional<int> quality);
std::unique_ptr<AnimationWriter> make_webp_animation_writer(const Animation& animation,
                                                            std::optional<int> quality, ByteSink sink);

}  // namespace rastr
