#pragma once

#include <array>
#include <functional>
#include <string>
#include <vector>

#include "diff/difference.h"

namespace rastr {

using SideLogs = std::array<LoadLog, 2>;
using TakeDifference = std::function<void(const Difference&, const SideLogs&)>;

// Compares every model and scene that differs between two states of the repository around the working folder,
// or that refers to a file which does. `range` is REV, which is compared with the working tree, or A..B or
// A...B as in git diff. `paths`, if any, restrict it to those files and folders. A file that can't be read
// gives a broken Difference. `take` gets each in the order of their paths, with the logs of its
// two sides. Returns the changed 3D files in formats that this installation does not read.
std::vector<std::string> compare_revisions(const std::string& range, const std::vector<std::string>& paths,
                                           const DiffLoading& loading, const DiffOptions& options,
                                           const TakeDifference& take);

}  // namespace rastr
