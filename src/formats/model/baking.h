#pragma once

#include <functional>
#include <memory>

#include "formats/files/load_context.h"
#include "math/vectors.h"
#include "texture/bitmap.h"

// For the parts of a file's material that ours can show only as a new texture.
namespace rastr {

// Makes a bitmap the size of `like`, and counts it against the texture limit. `paint` is given each texel's
// centre, from 0 to 1 across and down, and runs on several threads.
std::shared_ptr<const Bitmap> bake_bitmap(const Bitmap& like, LoadContext& context,
                                          const std::function<Rgba8(DVec2)>& paint);

Rgba8 nearest_texel(const Bitmap& bitmap, DVec2 place);

// The nearest texel in linear light, and back.
Vec4 linear_texel(const Bitmap& bitmap, DVec2 place);
Rgba8 encoded_texel(Vec4 linear);

// From 0 to 1 to a byte, for data that is not a colour.
uint8_t data_byte(float value);

}  // namespace rastr
