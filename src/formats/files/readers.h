#pragma once

#include <string_view>

#include "formats/files/model_file.h"

// The built-in formats. Each has a folder, and a line in the table of formats/recognize_model.cpp.

namespace rastr {

// glTF 2.0, as JSON or as a GLB file.
bool is_gltf(std::string_view bytes);
Model read_gltf(const ModelFile& file, LoadContext context);

// The 3D Manufacturing Format, with the projects of slicers.
bool is_3mf(std::string_view bytes);
Model read_3mf(const ModelFile& file, LoadContext context);

// The Additive Manufacturing File Format, ISO/ASTM 52915, as plain XML.
bool is_amf(std::string_view bytes);
Model read_amf(const ModelFile& file, LoadContext context);

bool is_vrml(std::string_view bytes);  // 1.0 or 97
bool is_x3d(std::string_view bytes);   // in XML or the classic syntax
// Reads any of them, as the scene stands before its first event.
Model read_x3d(const ModelFile& file, LoadContext context);

// The Stanford polygon format, binary or text.
bool is_ply(std::string_view bytes);
Model read_ply(const ModelFile& file, LoadContext context);

// Geomview's Object File Format, as text.
bool is_off(std::string_view bytes);
Model read_off(const ModelFile& file, LoadContext context);

// STL, binary or text.
bool is_stl(std::string_view bytes);
// A weaker sign, for a binary file with no name whose count is wrong or missing, or which is cut off.
bool has_stl_facets(std::string_view bytes);
Model read_stl(const ModelFile& file, LoadContext context);

// Wavefront OBJ, with its MTL materials.
bool is_obj(std::string_view bytes);
Model read_obj(const ModelFile& file, LoadContext context);

}  // namespace rastr
