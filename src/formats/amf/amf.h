#pragma once

#include <string_view>

#include "formats/files/model_file.h"

namespace rastr {

// The Additive Manufacturing File Format, ISO/ASTM 52915, as plain XML.
bool is_amf(std::string_view bytes);
Model read_amf(const ModelFile& file, LoadContext context);

}  // namespace rastr
