#pragma once

#include <string>
#include <vector>

#include "scene_file/read/state.h"

namespace rastr::scene_format {

extern const Type an_object;

// `pointer` is the list's, and names the objects that have no other name.
std::vector<Object> read_objects(const Node& list, const std::string& pointer, const StatePtr& state,
                                 Reading& reading);

}  // namespace rastr::scene_format
