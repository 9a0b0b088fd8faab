#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "golden/compare.h"
#include "golden/record.h"
#include "golden/result.h"
#include "platform/limits.h"

namespace rastr {

// The stored images, and what to do with the pictures that are compared with them.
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
  const MatchRules& rules;
  const Image* image = nullptr;  // a colour picture, or else
  std::string file{};            // the PNG file of another output
  std::optional<ModelRecord> model{};
  std::function<const ObjectMap&()> objects;  // called only when the picture fails or is stored
  std::function<void(const std::string& path)> before_writing;  // throws to forbid it
};

// Compares the picture with its golden image, stores it when updating, and writes the report's images.
// The result lacks what only the caller knows: the scene, the command that accepts it, and the time.
CheckResult check_picture(const Candidate& candidate, const GoldenFolder& folder);

// For a picture whose models these importers' libraries read, such as "Assimp 5.4.3". If its golden image has
// just been stored, records them in .importers/ beside that. If it differs, returns what to tell the user.
std::optional<std::string> record_or_explain_libraries(const CheckResult& result,
                                                       std::vector<std::string> libraries);

}  // namespace rastr
