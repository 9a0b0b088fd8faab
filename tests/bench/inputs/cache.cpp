#include "bench/inputs/cache.h"

#include <filesystem>

#include "bench/process.h"
#include "platform/file_bytes.h"
#include "platform/output_file.h"
#include "support/paths.h"

namespace rastr::bench {
namespace {

std::string fresh_input_folder() {
  size_t hash = 0;
  for (const auto& source : std::filesystem::directory_iterator(testing::source_path("tests/bench/inputs")))
    hash ^= std::hash<std::string_view>{}(FileBytes::read(source.path()).view());
  const std::string folder = work_path("inputs");
  const std::string stamp = folder + "/made-by-" + std::to_string(hash);
  if (!std::filesystem::exists(stamp)) {
    std::filesystem::remove_all(folder);
    write_file_and_folders(stamp, "");
  }
  return folder + "/";
}

}  // namespace

std::string cached_input(const std::string& name, const std::function<void(const std::string&)>& make) {
  static const std::string folder = fresh_input_folder();
  std::string path = folder + name;
  if (!std::filesystem::exists(path)) {
    const std::string draft = folder + "draft-" + name;
    std::filesystem::remove_all(draft);
    make(draft);
    std::filesystem::rename(draft, path);
  }
  return path;
}

}  // namespace rastr::bench
