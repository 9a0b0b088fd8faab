#include "picture/protected_files.h"

#include <algorithm>

#include "platform/error.h"

namespace rastr {

ProtectedFiles::ProtectedFiles(const std::vector<Input>& inputs) {
  for (const Input& input : inputs) add(input.path);
}

void ProtectedFiles::add(const std::string& path) {
  const FileStatus status = file_status(path == "-" ? "/dev/stdin" : path);
  if (status.kind == FileKind::regular) ids_.insert(status.id);
}

void ProtectedFiles::check(const std::string& output, const std::vector<std::string>& others) const {
  const FileStatus status = file_status(output);
  if (output == "-" || status.kind != FileKind::regular) return;
  const auto is_output = [&](const std::string& path) { return file_status(path).id == status.id; };
  if (ids_.contains(status.id) || std::any_of(others.begin(), others.end(), is_output)) {
    throw Error({output}, "this file is an input, so it is not overwritten; choose another output");
  }
}

}  // namespace rastr
