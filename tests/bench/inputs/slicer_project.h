#pragma once

#include <string>

namespace rastr::bench {

inline constexpr const char* slicer_model_part = "3D/3dmodel.model";

// The path of a 3MF file laid out as PrusaSlicer saves one: two objects on a plate, in 20 MB of XML.
std::string slicer_project();

}  // namespace rastr::bench
