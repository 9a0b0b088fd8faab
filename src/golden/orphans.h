#pragma once

#include <set>
#include <string>
#include <vector>

#include "golden/golden_folder.h"
#include "platform/file_status.h"

// An orphan is a golden image that belongs to no scene or model.

namespace rastr {

// What a run knows about which scenes own which golden images. Names are as in CheckResult.
struct Owners {
  std::vector<std::string> scene_folders;  // those that were searched
  std::set<std::string> pictures{};        // that were rendered
  // Scenes that failed or are another shard's, whose further pictures are unknown.
  std::set<std::string> unknown{};
  std::set<FileId> files_read{};
};

// Whether a scene folder lies in the golden one, so that a PNG there may be anything, such as a texture.
bool holds_scenes(const GoldenFolder& folder, const std::vector<std::string>& scene_folders);

// The paths of the PNG files that no scene can own. In doubt, a file is not listed.
std::vector<std::string> find_orphans(const GoldenFolder& folder, const Owners& owners);

}  // namespace rastr
