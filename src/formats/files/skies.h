#pragma once

#include <memory>
#include <string>

#include "formats/files/load_context.h"
#include "scene/sky.h"

namespace rastr {

// Reads an equirectangular image through the scope's cache, so that a batch prefilters it once. It throws
// an Error that names the file.
std::shared_ptr<const Sky> load_sky(const std::string& path, LoadContext context);

}  // namespace rastr
