#pragma once

#include <memory>
#include <string>
#include <string_view>

namespace rastr {

// A file's whole content. Copies share it.
class FileBytes {
 public:
  FileBytes() = default;
  explicit FileBytes(std::string content);

  // Throws an Error that names the file when it is missing, unreadable or not a regular file.
  static FileBytes read(const std::string& path);
  static FileBytes read_standard_input();

  std::string_view view() const { return view_; }

 private:
  std::shared_ptr<const void> owner_;
  std::string_view view_;
};

}  // namespace rastr
