#pragma once

#include <vector>

#include "formats/3mf/model_part.h"
#include "texture/bitmap.h"

namespace rastr::threemf {

// Whether a triangle's multi-properties blend to more than one texture and one colour can show. The part's
// layer textures have been decoded.
bool needs_atlas(const ModelPart& part, const TriangleProperties& triangle);

// A texture with a cell for each such triangle, in which its layers are blended texel by texel.
class LayerAtlas {
 public:
  LayerAtlas(const ModelPart& part, std::vector<TriangleProperties> triangles);

  Vec2 uv(size_t triangle, size_t corner) const;

  uint64_t pixel_count() const { return columns_ * rows_ * cell_side_ * cell_side_; }
  BitmapPtr bake() const;

 private:
  void bake_cell(size_t triangle, Image& image) const;

  const ModelPart* part_;
  std::vector<TriangleProperties> triangles_;
  size_t columns_ = 1;
  size_t rows_ = 1;
  size_t cell_side_ = 0;  // in texels
};

// The size of the atlas that this object will need, with its textures as they are decoded now.
uint64_t atlas_pixels(const ModelPart& part, const ObjectSource& object);

}  // namespace rastr::threemf
