#pragma once

#include <map>
#include <mutex>

#include "batch/batch.h"
#include "picture/picture_plan.h"

namespace rastr {

// Pictures written among their inputs could replace another input's texture, as wood.json's would wood.png.
// Where that can happen, this reads all the inputs before any is drawn, and protects the files that they
// refer to. It keeps what it has read for the drawing, while the process takes under a quarter of the memory
// budget.
class ReadAhead {
 public:
  // The plan must outlive this object.
  ReadAhead(const std::vector<Input>& inputs, const PicturePlan& plan, BatchOptions options,
            OutputClaims& claims);

  // Reads the input, unless it was kept. Threads may share it.
  std::unique_ptr<SceneSource> open(const Input& input, LoadContext context, Outcome& outcome);

 private:
  const SceneOptions& options_;
  std::mutex mutex_;
  std::map<std::string, std::pair<std::unique_ptr<SceneSource>, LoadLog>> kept_;  // by path
};

}  // namespace rastr
