#pragma once

#include <vector>

#include "formats/3mf/model_part.h"
#include "formats/files/texture_budget.h"

namespace rastr::threemf {

// Whether a triangle's multi-properties blend to more than one texture and one colour can show. The part's
// layer textures have been decoded.
bool needs_atlas(const ModelPart& part, const TriangleProperties& triangle);

// A texture with a cell for each such triangle, in which its layers are blended texel by texel.
class LayerAtlas {
 public:
  LayerAtlas(const ModelPart& part, std::vector<TriangleProperties> triangles);

  Vec2 uv(size_t triangle, size_t corner) const;

  // Counts against the texture limit.
  BitmapPtr bake(TextureBudget& budget) const;

 private:
  void bake_cell(size_t triangle, Image& image) const;

  const ModelPart* part_;
  std::vector<TriangleProperties> triangles_;
  size_t columns_ = 1;
  size_t rows_ = 1;
  size_t cell_side_ = 0;  // in texels
};

}  // namespace rastr::threemf
