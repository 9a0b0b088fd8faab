#pragma once

#include <string>
#include <vector>

namespace rastr::bench {

// Converts a model with assimp, to the format of `target`'s extension: obj, stl, ply or glb, binary where it
// can be.
void convert_model(const std::string& source, const std::string& target);

// Fills a folder with 200 real models that both rastr and F3D read, and returns their paths.
std::vector<std::string> make_model_library(const std::string& folder);

}  // namespace rastr::bench
