#pragma once

#include <string>

#include "batch/batch.h"
#include "picture/picture_plan.h"

namespace rastr {

// For --incremental: does `work` and records it, unless the input's record shows that nothing has changed. A
// record is a small file for each input, so that shards can share a folder and a killed run loses nothing. It
// holds the size and time of every file that was read, missed or written. `recipe` is everything other than
// files that decides the pictures. The plan must outlive the result.
Work skipping_unchanged(Work work, const PicturePlan& plan, const std::string& recipe);

}  // namespace rastr
