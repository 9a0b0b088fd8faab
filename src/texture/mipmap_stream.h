#pragma once

#include "texture/pager.h"

namespace rastr {

// Fills mipmaps from an image's rows as they are decoded, so that the image is never held whole. Of the lazy
// levels it fills the tiles that have a place.
class MipmapStream {
 public:
  MipmapStream(Mipmaps& mipmaps, const MipmapOptions& options);
  MipmapStream(const MipmapStream&) = delete;
  MipmapStream& operator=(const MipmapStream&) = delete;

  // Takes every row, the top one first.
  void push(const Rgba8* row) { cascade_.push(row); }

 private:
  void take_row(int level, int y, Texel* row);
  void store_row(int level, int row, const Texel* texels);

  Mipmaps& mipmaps_;
  TexelConverter converter_;
  Apron apron_;
  RowCascade cascade_;
};

}  // namespace rastr
