#pragma once

#include <string>
#include <string_view>

#include "formats/files/model_file.h"

namespace rastr {

// Reads a model of any format, found by its content and then by its extension. It may be gzipped, or be a zip
// archive of models. The result has at least one primitive.
Model read_model(const ModelFile& file, LoadContext& context);

// The same from a path, through the context's cache.
ModelPtr load_model(const std::string& path, double crease_degrees, LoadContext& context,
                    const ModelSelection& selection = {});

// Whether a folder search should take a file of this name.
bool has_model_extension(std::string_view path);

// Of several files of one model, the one with the least of this is read.
size_t format_preference(std::string_view path);

// Such as ".fbx", for a 3D file in a format that is not read. Empty for any other file.
std::string foreign_model_extension(std::string_view path);

}  // namespace rastr
