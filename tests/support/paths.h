#pragma once

#include <string>

namespace rastr::testing {

// A path in the checkout, such as "scenes/bunny.json".
std::string source_path(const std::string& relative);
std::string program_path();

// Real data from Debian's glmark2-data and assimp-testmodels.
inline const std::string bunny_path = "/usr/share/glmark2/models/bunny.obj";
inline const std::string crate_path = "/usr/share/glmark2/textures/crate-base.png";
inline const std::string assimp_models = "/usr/share/assimp/models/";

}  // namespace rastr::testing
