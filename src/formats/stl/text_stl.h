#pragma once

#include <string_view>

#include "formats/files/model_file.h"

namespace rastr {

bool starts_as_text_stl(std::string_view bytes);

Model read_text_stl(const ModelFile& file, LoadContext context);

}  // namespace rastr
