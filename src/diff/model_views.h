#pragma once

#include <vector>

#include "diff/difference.h"

namespace rastr {

// Before, after and the change, each view with one camera for all three. The first is from where the change
// shows best, or from the options' view. With ViewCount::all, a close-up of a small change and views from
// other sides follow.
std::vector<DiffView> draw_model_views(const shape::ModelComparison& comparison, const DiffOptions& options);

}  // namespace rastr
