#pragma once

#include <cstdint>
#include <functional>
#include <map>
#include <mutex>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "formats/files/load_context.h"
#include "image/decode.h"
#include "texture/bitmap.h"

namespace rastr {

// Decides the size at which each texture of one model is decoded. Threads may share it.
//
// That depends on all of the model's textures, which a reader meets one by one. So the first reading is a
// survey: it notes every size, and decodes only while the total is modest. Most models end there. A larger
// one is read again.
class TextureBudget {
 public:
  // Starts a survey that decodes up to this many pixels.
  void survey(uint64_t pixels_to_decode);
  // Starts a reading in which a texture is halved until neither side is longer than this.
  void reduce_to(uint64_t longest_side);

  // What the survey has learnt of this file, if anything.
  std::optional<ImageInfo> measured(const std::string& path);
  // How often to halve a texture. Empty when it is only to be measured. `path` is empty for an embedded
  // image.
  std::optional<int> admit(const std::string& path, const ImageInfo& image);
  // Runs `decode` for a texture at full size, unless an earlier reading has.
  BitmapPtr decode_once(std::string_view bytes, const ImageInfo& image,
                        const std::function<BitmapPtr()>& decode);
  void forget_decoded() { decoded_.clear(); }

  // Of the last survey.
  bool decoded_all() const { return surveyed_pixels_ <= pixels_to_decode_; }
  uint64_t pixels_within(uint64_t longest_side) const;
  uint64_t longest_side() const;

 private:
  std::mutex mutex_;
  std::optional<uint64_t> side_limit_;  // empty in a survey
  uint64_t pixels_to_decode_ = 0;
  uint64_t surveyed_pixels_ = 0;
  std::vector<ImageInfo> surveyed_;
  std::map<std::string, ImageInfo> surveyed_paths_;
  std::map<std::pair<size_t, size_t>, BitmapPtr> decoded_;  // by the file's size and hash
};

// Calls `read`, which reads the model `path` into the context that it is given, until the model's textures
// fit what is left of the texture limit. Only the last call's record is kept. Reducing them gives a warning.
// Inside another such call, as for a model in an archive, it just calls `read`.
void read_within_texture_limit(const std::string& path, LoadContext& context,
                               const std::function<void(LoadContext&)>& read);

}  // namespace rastr
