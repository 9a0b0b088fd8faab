#pragma once

#include <limits>
#include <span>

#include "formats/model/raw_model.h"

namespace rastr {

// Stands for the colour of a vertex or face that has none, among others that do.
inline constexpr Color no_color{std::numeric_limits<float>::quiet_NaN()};

// What is drawn where a file colours only some of its surface.
inline constexpr Color plain_grey{0.8F, 0.8F, 0.8F, 1};

// Brings a file's colours to the range 0 to 1, from 0 to 255 or 65535 if they go that high. Leaves none if
// all are black, and makes them opaque if all are invisible, as exporters write zeros for "not set".
void tidy_colors(Buffer<Color>& colors, Color missing = plain_grey);

// Takes one tidy colour for each face, in place of the vertices' own. Does nothing if there are none.
void apply_face_colors(RawModel& raw, std::span<const Color> colors);

// A blended material if the mesh's colours let light through, and else null.
MaterialPtr material_for_colors(const Mesh& mesh);

}  // namespace rastr
