#pragma once

#include "math/vectors.h"
#include "texture/bitmap.h"

// For the parts of a file's material that ours can show only as a new texture.
namespace rastr {

Rgba8 nearest_texel(const Bitmap& bitmap, DVec2 place);

// The nearest texel in linear light, and back.
Vec4 linear_texel(const Bitmap& bitmap, DVec2 place);
Rgba8 encoded_texel(Vec4 linear);

// From 0 to 1 to a byte, for data that is not a colour.
uint8_t data_byte(float value);

}  // namespace rastr
