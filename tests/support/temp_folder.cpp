#include "support/temp_folder.h"

#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <iterator>
#include <stdexcept>

namespace rastr::testing {

TempFolder::TempFolder() : path_((std::filesystem::temp_directory_path() / "rastr-test-XXXXXX").string()) {
  if (mkdtemp(path_.data()) == nullptr) throw std::runtime_error("can't make " + path_);
}

TempFolder::~TempFolder() {
  std::error_code ignored;
  std::filesystem::remove_all(path_, ignored);
}

std::string TempFolder::path(const std::string& relative) const {
  return relative.empty() ? path_ : path_ + "/" + relative;
}

std::string TempFolder::write(const std::string& relative, std::string_view content) const {
  std::filesystem::create_directories(std::filesystem::path(path(relative)).parent_path());
  std::ofstream(path(relative), std::ios::binary) << content;
  return path(relative);
}

std::string TempFolder::read(const std::string& relative) const {
  std::ifstream file(path(relative), std::ios::binary);
  if (!file) throw std::runtime_error("can't read " + path(relative));
  return {std::istreambuf_iterator<char>(file), {}};
}

bool TempFolder::has(const std::string& relative) const {
  return std::filesystem::exists(path(relative));
}

}  // namespace rastr::testing
