#pragma once

#include <map>
#include <set>

#include "texture/bitmap_loader.h"

namespace rastr {

// Decodes large bitmaps once it is known what some pictures need of them.
//
// Until load(), mipmaps() gives stand-ins without texels, which note the tiles that a feedback pass reads.
// After it the bitmaps have mipmaps of their own. A tile that was not foreseen costs a second decoding, and
// is still right.
class Paging {
 public:
  // It must be pageable.
  void add(const BitmapPtr& bitmap);

  // Threads may share this one.
  const Mipmaps& mipmaps(const Bitmap& bitmap, const MipmapOptions& options);
  // Of the largest levels of all the stand-ins.
  uint64_t texels_asked_for() const;
  // Decodes these whole, so that the feedback pass gets their real texels.
  void load_early(const std::set<const Bitmap*>& bitmaps);

  // Decodes the images concurrently. One that nothing needs is only checked for damage.
  void load(Keep keep);

 private:
  std::map<const Bitmap*, BitmapLoader> loaders_;
};

}  // namespace rastr
