#pragma once

#include <optional>
#include <string>

#include "picture/input.h"
#include "picture/scene_source.h"

namespace rastr {

// Where each picture goes: to one file, or into a folder under a name made from its input's.
struct OutputNames {
  std::string file;  // when set, the next three are not used
  std::string folder;
  std::string pattern;    // such as "{stem}-{size}.webp"; empty gives the input's output_name
  std::string extension;  // ends a name that has no image's

  // What tells one input's pictures apart is added before the extension, unless the pattern places it.
  bool several_views = false;
  bool several_sizes = false;

  // Throws an Error for a field that the pattern can't have.
  std::string path(const Input& input, const Variant& variant, std::optional<int> frame) const;
};

}  // namespace rastr
