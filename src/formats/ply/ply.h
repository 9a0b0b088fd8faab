#pragma once

#include <string_view>

#include "formats/files/model_file.h"

// The Stanford polygon format, binary or text.

namespace rastr {

bool is_ply(std::string_view bytes);
Model read_ply(const ModelFile& file, LoadContext context);

}  // namespace rastr
