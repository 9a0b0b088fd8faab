#pragma once

#include <set>
#include <string>
#include <vector>

#include "picture/input.h"
#include "platform/file_status.h"

namespace rastr {

// The files that no output may replace, by whatever path it reaches them.
class ProtectedFiles {
 public:
  ProtectedFiles() = default;
  explicit ProtectedFiles(const std::vector<Input>& inputs);

  void add(const std::string& path);

  // Throws an Error when `output` is one of these files, or one of `others`, such as LoadLog::files_read.
  void check(const std::string& output, const std::vector<std::string>& others = {}) const;

 private:
  std::set<FileId> ids_;
};

}  // namespace rastr
