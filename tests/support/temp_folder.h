#pragma once

#include <string>
#include <string_view>

namespace rastr::testing {

// A fresh folder that is removed with all that it holds.
class TempFolder {
 public:
  TempFolder();
  ~TempFolder();
  TempFolder(const TempFolder&) = delete;
  TempFolder& operator=(const TempFolder&) = delete;

  std::string path(const std::string& relative = "") const;
  // Makes the folders on the way, and returns the file's path.
  std::string write(const std::string& relative, std::string_view content) const;
  std::string read(const std::string& relative) const;
  bool has(const std::string& relative) const;

 private:
  std::string path_;
};

}  // namespace rastr::testing
