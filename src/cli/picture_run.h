#pragma once

#include <optional>

#include "cli/command.h"
#include "picture/scene_source.h"

namespace rastr {

// The body of render and thumb. Only thumbnails have a size of their own.
ExitStatus run_pictures(const Arguments& arguments, std::optional<ImageSize> thumbnail_size);

}  // namespace rastr
