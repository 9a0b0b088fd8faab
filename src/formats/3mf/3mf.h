#pragma once

#include <string_view>

#include "formats/files/model_file.h"

namespace rastr {

bool is_3mf(std::string_view bytes);
Model read_3mf(const ModelFile& file, LoadContext context);

}  // namespace rastr
