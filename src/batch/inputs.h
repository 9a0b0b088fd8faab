#pragma once

#include <string>
#include <vector>

#include "picture/input.h"

namespace rastr {

struct InputSearch {
  bool models = true;  // whether a folder gives its models as well as its scenes
  // Whether to pass over JSON in a folder that is plainly no scene, as a model library's metadata is.
  bool skip_other_json = false;
  std::vector<std::string> skipped_folders{};  // the outputs'; never searched unless named as an input
  std::vector<std::string> skipped_files{};
  std::string root{};  // when set, a link in a folder must lead to a file inside it
};

// Files stay in the order given, and a folder's follow in the byte order of their names. Hidden files and
// links to folders are passed over. A path that is missing is kept, to fail in its turn.
std::vector<Input> find_inputs(const std::vector<std::string>& paths, const InputSearch& search);

}  // namespace rastr
