#pragma once

#include <functional>
#include <string>

#include "golden/compare.h"
#include "golden/result.h"
#include "platform/limits.h"

namespace rastr {

// The stored images, and what to do with the pictures that are held against them.
struct GoldenFolder {
  std::string path;
  std::string report_folder;  // empty for no report
  bool update = false;
  Limit pixels;

  std::string image_path(const std::string& name) const;
};

// A freshly rendered picture.
struct Candidate {
  std::string name;
  const Image& image;
  const MatchRules& rules;
  std::function<std::string(const ImageComparison&)>
      name_objects;                                             // called only when differing pixels fail it
  std::function<void(const std::string& path)> before_writing;  // throws to forbid it
};

// Compares the picture with its golden image, stores it when updating, and writes the report's images.
// The result lacks what only the caller knows: the scene, the command that accepts it, and the time.
CheckResult check_picture(const Candidate& candidate, const GoldenFolder& folder);

}  // namespace rastr
