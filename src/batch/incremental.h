#pragma once

#include <cstdint>
#include <string>

#include "batch/batch.h"

namespace rastr {

// What --incremental remembers: a small file for each input, so that shards can share a folder and a killed
// run loses nothing. It holds the size and time of every file that was read, missed or written.
class IncrementalRun {
 public:
  // `recipe` is everything other than files that decides the pictures.
  IncrementalRun(const std::string& output_folder, std::string recipe);

  // Runs `work` and records it, unless the input's record shows that nothing has changed. `output` is its
  // first picture.
  void skip_or_run(const Input& input, const std::string& output, const Work& work, LoadContext context,
                   Outcome& outcome) const;

 private:
  std::string folder_;
  std::string recipe_;
  int64_t started_ns_;
};

}  // namespace rastr
