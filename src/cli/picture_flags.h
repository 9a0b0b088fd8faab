#pragma once

#include <vector>

#include "cli/arguments.h"
#include "cli/command.h"
#include "picture/picture_plan.h"

namespace rastr {

// All the flags that render and thumb share.
std::vector<FlagGroup> picture_flag_groups();

// This depends on the operands and not on the files found, so a folder with one model in it still gives a
// folder.
bool names_one_file(const Arguments& arguments);

// Reads --size and --view into the plan: its variants, and what their files' names have to tell apart.
void plan_variants(const Arguments& arguments, std::optional<ImageSize> default_size, PicturePlan& plan);

PicturePlan read_picture_plan(const Arguments& arguments, std::optional<ImageSize> thumbnail_size);

// The flags given that affect the pictures, as text to compare between runs.
std::string read_recipe(const Arguments& arguments);

// Claims the plan's pictures and every other file that a flag asks for. A clash is a UsageError, and is found
// before anything is written.
OutputClaims claim_outputs(const Arguments& arguments, const std::vector<Input>& inputs,
                           const PicturePlan& plan);

}  // namespace rastr
