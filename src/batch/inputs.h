#pragma once

#include <functional>
#include <map>
#include <string>
#include <vector>

#include "picture/input.h"
#include "platform/limits.h"

namespace rastr {

struct InputSearch {
  bool models = true;  // whether a folder gives its models as well as its scenes
  // Whether to pass over JSON in a folder that is plainly no scene, as a model library's metadata is.
  bool skip_other_json = false;
  std::vector<std::string> skipped_folders{};  // the outputs'; never searched unless named as an input
  std::vector<std::string> skipped_files{};
  std::string root{};  // when set, a link in a folder must lead to a file inside it
  Limits limits{};     // for looking into zip archives
  std::string base{};  // when set, each input is named by its path below this folder
  // When set, it decides on each model that a folder gives.
  std::function<bool(const Input&)> takes_model{};
};

// How many 3D files a folder search passed over, by extension.
using UnreadFiles = std::map<std::string, uint64_t>;

// Such as "passed over 3 3D files that rastr can't read: 2 .fbx, 1 .step".
std::string describe_unread(const UnreadFiles& unread);

// Files stay in the order given, and a folder's follow in the byte order of their names. Hidden files,
// links to folders and zip archives with no model are passed over. A missing path is kept, and fails when it
// is read.
std::vector<Input> find_inputs(const std::vector<std::string>& paths, const InputSearch& search,
                               UnreadFiles* unread = nullptr);

}  // namespace rastr
