#pragma once

#include <vector>

#include "batch/batch.h"
#include "cli/arguments.h"
#include "golden/golden_folder.h"
#include "picture/picture_plan.h"

namespace rastr {

// What every scene of one `rastr check` shares.
struct CheckPlan {
  const Arguments& arguments;
  const PicturePlan& pictures;
  const OutputClaims& claims;
  const GoldenFolder& golden;
};

// Renders an input's colour pictures and compares each with its golden image. The results are packed into
// Outcome::details.
void check_scene(const Input& input, const CheckPlan& plan, LoadContext& context, Outcome& outcome);

}  // namespace rastr
