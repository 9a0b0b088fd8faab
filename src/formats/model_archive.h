#pragma once

#include <string>
#include <vector>

#include "formats/read_model.h"

// A zip archive of models, as sites offer them for download.

namespace rastr {

// The selected entry, or else every model.
ModelSource read_model_archive(const ModelFile& file, LoadContext context);
// A zip archive that is one model and its files, such as .zae or .stpz.
ModelSource read_package(const ModelFile& file, LoadContext context);

// An archive's models count towards the limits together.
struct ArchiveTotals {
  uint64_t primitives = 0;
  uint64_t instances = 0;

  void add(const Model& model, const Limits& limits);
};

// Whether this error of one model ends the reading of its archive. After any other, that model is left out.
bool fails_whole_archive(const Error& error);
// Warns of each of them, or throws the first if no model is left.
void report_left_out(const std::vector<Error>& failures, bool any_left, LoadLog& log);

// What a folder search needs to know of a zip file.
struct ArchiveSurvey {
  bool holds_model = false;
  std::vector<std::string> foreign_extensions;  // one for each 3D file in a format that is not read
};

// A damaged archive that seems to hold a model counts as holding one, so that reading it reports the damage.
ArchiveSurvey survey_archive(const std::string& path, const Limits& limits);

}  // namespace rastr
