#pragma once

#include <optional>

#include "batch/scene_source.h"
#include "cli/command.h"

namespace rastr {

// The body of render and thumb. Only thumbnails have a size of their own.
ExitStatus run_pictures(const Arguments& arguments, std::optional<ImageSize> thumbnail_size);

}  // namespace rastr
