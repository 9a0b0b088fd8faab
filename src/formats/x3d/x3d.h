#pragma once

#include <string_view>

#include "formats/files/model_file.h"

namespace rastr {

bool is_vrml(std::string_view bytes);  // 1.0 or 97
bool is_x3d(std::string_view bytes);   // in XML or the classic syntax

// Reads any of them, as the scene stands before its first event.
Model read_x3d(const ModelFile& file, LoadContext context);

}  // namespace rastr
