#pragma once

#include <string_view>

#include "formats/files/model_file.h"

namespace rastr {

// glTF 2.0, as JSON or as a GLB file.
bool is_gltf(std::string_view bytes);
Model read_gltf(const ModelFile& file, LoadContext context);

}  // namespace rastr
