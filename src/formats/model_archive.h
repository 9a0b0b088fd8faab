#pragma once

#include <string>
#include <vector>

#include "formats/files/model_file.h"

// A zip archive of models, as sites offer them for download.

namespace rastr {

// The selected entry, or else every model side by side. `context.decompression` is set.
Model read_model_archive(const ModelFile& file, LoadContext& context);

// What a folder search needs to know of a zip file.
struct ArchiveSurvey {
  bool holds_model = false;
  std::vector<std::string> foreign_extensions;  // one for each 3D file in a format that is not read
};

// A damaged archive that seems to hold a model counts as holding one, so that reading it reports the damage.
ArchiveSurvey survey_archive(const std::string& path, const Limits& limits);

}  // namespace rastr
