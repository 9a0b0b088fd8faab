#pragma once

#include "scene/model.h"

namespace rastr {

// Gives a nearest filter to the colour, opacity and emissive textures that are pixel art, unless the file
// states a filter. Bilinear filtering would blur their texels, and round off the corners of a cut-out.
//
// Pixel art is a small image with hard edges, whose texels are large on the model. A small gradient is not,
// nor is a small pattern that is repeated so often that its texels can't be told apart.
void sharpen_pixel_art(Model& model);

}  // namespace rastr
