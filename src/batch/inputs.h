#pragma once

#include <cstdint>
#include <string>
#include <vector>

namespace rastr {

struct Input {
  std::string path;  // "-" is standard input
  // Its path below the folder that it was found in, or else its file name: "chairs/stool.stl". When two would
  // share a name, all are named by their paths below the folder that holds them all.
  std::string name;
  // What its outputs are called, before their extension: `name`, less ".json". No two inputs share one.
  std::string output_name{};
  uint64_t bytes = 0;
  std::string error{};  // why it can't be read, when the search already knows
};

// What messages call an input.
inline std::string display_name(const std::string& path) {
  return path == "-" ? "standard input" : path;
}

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
