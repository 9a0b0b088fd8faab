#pragma once

#include <string_view>

#include "formats/files/model_file.h"

// STL, binary or text.

namespace rastr {

bool is_stl(std::string_view bytes);
// A weaker sign, for a binary file with no name whose count is wrong or missing, or which is cut off.
bool has_stl_facets(std::string_view bytes);

Model read_stl(const ModelFile& file, LoadContext context);

}  // namespace rastr
