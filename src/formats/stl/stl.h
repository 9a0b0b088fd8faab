#pragma once

#include <string_view>

#include "formats/files/model_file.h"

// STL, binary or text.

namespace rastr {

bool is_stl(std::string_view bytes);
Model read_stl(const ModelFile& file, LoadContext& context);

}  // namespace rastr
