#pragma once

#include "scene_file/node.h"

namespace rastr::scene_format {

// What a render yields beside one plain picture, and how `rastr check` judges it.
extern const Type an_output;
extern const Type a_target;
extern const Record exposure_record;
extern const Record stereo_record;
extern const Record check_record;
inline constexpr std::string_view output_names[] = {"depth", "depth_pfm", "normals", "ids", "stencil"};
inline constexpr std::string_view stereo_modes[] = {"files", "side_by_side", "anaglyph"};

// Reads `outputs`, `targets`, `exposure`, `stereo` and `check`.
void read_outputs(const Node& top_level, Scene& scene);

}  // namespace rastr::scene_format
