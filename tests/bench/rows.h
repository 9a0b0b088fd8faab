#pragma once

#include <string>

#include "support/paths.h"

// Each row measures one claim and prints its table. It throws when a picture is wrong.
namespace rastr::bench {

void frames_row();
void heavy_scenes_row();
void threads_row();
void scaling_row();
void growth_row();
void poster_row();
void png_row();
void inflate_row();
void sequence_row();
void startup_row();
void thumbnail_row();
void textured_row();
void huge_textures_row();
void slicer_row();
void own_models_row();
void folder_row();
void sky_row();
void photo_row();
void importers_row();
void large_stl_row();
void interior_row();
void antialias_row();
void diff_row();

// The folder that MODELS names, for own_models_row(). Empty when it names none.
std::string own_models_folder();

inline std::string scene_path(const std::string& name) {
  return testing::source_path("tests/bench/scenes/" + name + ".json");
}

}  // namespace rastr::bench
