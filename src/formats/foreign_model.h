#pragma once

#include <functional>
#include <string>
#include <vector>

#include "formats/archive/archive_folder.h"
#include "formats/files/model_file.h"
#include "formats/import/settings.h"

// Models that take a step before a reader gets them: through a converter, or out of a package.

namespace rastr {

using ModelReader = std::function<Model(const ModelFile&, LoadContext&)>;

// Runs the converter, and gives what it writes to `read`. `is_on_disk` promises that file.path holds
// file.bytes.
Model read_converted(const Converter& converter, const ModelFile& file, bool is_on_disk, LoadContext& context,
                     const ModelReader& read);

// A zip archive that is one model and its files, such as .zae or .stpz.
Model read_package(const ModelFile& file, LoadContext& context);

// Drops the STEP files that are parts of an assembly among `paths`, since that draws them.
void drop_assembly_parts(const ArchiveFolder& folder, std::vector<std::string>& paths);

}  // namespace rastr
