#pragma once

#include <string>

#include "formats/files/load_context.h"
#include "formats/gltf/json.h"

namespace rastr::gltf {

// Throws unless the file is glTF 2.
void check_version(Value root);

// Throws for a required extension that is not supported and may hold geometry. Warns of any other that is
// ignored and could show in a picture.
void check_extensions(Value root, const std::string& path, LoadContext context);

}  // namespace rastr::gltf
