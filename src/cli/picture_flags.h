#pragma once

#include "cli/command.h"
#include "picture/picture_plan.h"

namespace rastr {

// All the flags that render and thumb share.
std::vector<FlagGroup> picture_flag_groups();

PicturePlan read_picture_plan(const Arguments& arguments, std::optional<ImageSize> thumbnail_size);

// The flags given that have a say in the pictures, as text to compare between runs.
std::string read_recipe(const Arguments& arguments);

}  // namespace rastr
