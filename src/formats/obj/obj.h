#pragma once

#include <string_view>

#include "formats/files/model_file.h"

// Wavefront OBJ, with its MTL materials.

namespace rastr {

bool is_obj(std::string_view bytes);
Model read_obj(const ModelFile& file, LoadContext context);

}  // namespace rastr
