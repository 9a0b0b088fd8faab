#pragma once

#include <optional>
#include <string>

#include "formats/files/model_file.h"
#include "formats/import/catalog.h"

namespace rastr::import {

bool is_installed(const Importer& importer);

// What to do about an importer that is not.
std::string install_advice(const Importer& importer);

// Such as "Assimp 5.2.5", from the importer itself. Nothing when it is not installed or does not run.
std::optional<std::string> library_version(const Importer& importer);

// Has the format's importer turn the file into GLB, and reads that. Curved surfaces are meshed to look
// smooth in a picture with this many pixels on a side.
Model read_imported(const ImportedFormat& format, const ModelFile& file, int picture_side,
                    LoadContext context);

// Older formats have no alpha mode, and an importer sees no texels. This chooses each material's mode from
// its images, and puts an opacity map in its place (see protocol.h).
void settle_transparency(Model& model, LoadContext context);

}  // namespace rastr::import
