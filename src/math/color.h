#pragma once

#include <array>

#include "math/vectors.h"

namespace rastr {

// Red, green, blue and straight alpha, from 0 to 1, as a scene writes them: not yet decoded to linear light.
using Color = Vec4;

enum class ColorSpace {
  srgb,  // colours are decoded, worked on in linear light, and encoded on output
  raw,   // nothing is converted
};

float linear_from_srgb(float encoded);
float srgb_from_linear(float linear);
Color srgb_from_linear(Vec4 linear);  // alpha is kept

// The numbers that shading works on.
Vec4 working_color(Color color, ColorSpace space);

// linear_from_srgb(i / 255.0f) for each byte.
const std::array<float, 256>& linear_from_srgb_bytes();

}  // namespace rastr
