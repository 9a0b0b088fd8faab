#pragma once

#include <optional>
#include <string>
#include <vector>

#include "formats/3mf/model_part.h"

// What Bambu Studio, OrcaSlicer and PrusaSlicer keep in files of their own under Metadata/.

namespace rastr::threemf {

struct Plate {
  std::string name;
  std::vector<size_t> items;  // indices into the root part's build
  std::string picture;        // the slicer's own, as a part's name
  bool sliced = false;
};

struct SlicerProject {
  std::vector<std::optional<Color>> filaments;  // filament 1 first. Empty when the file names no colour
  std::vector<Plate> plates;
};

// Reads the settings, and applies them to the root part: its objects get their names and filaments, and lose
// the modifiers, support blockers and negative volumes, which are stored as ordinary meshes. Settings that
// can't be read add to the part's warnings.
SlicerProject read_slicer_project(const Package& package, ModelPart& root, const Limit& nesting);

}  // namespace rastr::threemf
