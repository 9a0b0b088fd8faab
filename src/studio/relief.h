#pragma once

#include <optional>

#include "scene/model.h"

namespace rastr {

// The normal of the side of a thin model that has raised or sunken shapes, such as a sign's letters: near
// `front` if that side has any. Seen face on, they would be lit just like their ground. With `shows_colors`,
// shapes that have a colour of their own do not count.
std::optional<DVec3> side_with_relief(const Model& model, DVec3 front, bool shows_colors);

}  // namespace rastr
