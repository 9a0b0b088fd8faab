#pragma once

#include <string_view>

#include "formats/files/model_file.h"

namespace rastr {

// Whether the file is as long as the count in its header says, or up to `most_extra` bytes longer.
bool has_binary_stl_size(std::string_view bytes, size_t most_extra);

Model read_binary_stl(const ModelFile& file, LoadContext& context);

}  // namespace rastr
