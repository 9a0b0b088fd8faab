#pragma once

#include <string_view>

#include "formats/files/model_file.h"

// Geomview's Object File Format, as text.

namespace rastr {

bool is_off(std::string_view bytes);
Model read_off(const ModelFile& file, LoadContext context);

}  // namespace rastr
