#pragma once

#include <set>
#include <string>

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
  std::set<std::string>
      implied_models;  // the paths of models that are checked only because they have a golden image
};

// Renders an input's pictures and compares each with its golden image. The results are packed into
// Outcome::details.
void check_scene(const Input& input, SceneSource& source, const CheckPlan& plan, LoadContext context,
                 Outcome& outcome);

}  // namespace rastr
