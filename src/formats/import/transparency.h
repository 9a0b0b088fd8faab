#pragma once

#include "formats/files/load_context.h"

namespace rastr::import {

// Older formats have no alpha mode, and an importer sees no texels. This chooses each material's mode from
// its images, and puts an opacity map in its place (see protocol.h).
void settle_transparency(Model& model, LoadContext context);

}  // namespace rastr::import
