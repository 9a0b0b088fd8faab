#pragma once

#include <string>

#include "formats/obj/obj_data.h"

namespace rastr {

// Numbers the materials of the data's elements, reads the libraries that define them, and returns what gives
// them to the pieces. That function keeps `context`.
MaterialOf assign_materials(ObjData& data, const std::string& path, LoadContext context);

}  // namespace rastr
