#pragma once

#include <cstddef>
#include <memory>
#include <string_view>

namespace rastr {

// A file mapped for reading, which survives the file being cut short: what is gone reads as zeros.
class FileMapping : public std::enable_shared_from_this<FileMapping> {
 public:
  // Null when the file cannot be mapped, and has to be read.
  static std::shared_ptr<const FileMapping> map(int descriptor, size_t size);

  explicit FileMapping(size_t slot) : slot_(slot) {}
  ~FileMapping();
  FileMapping(const FileMapping&) = delete;
  FileMapping& operator=(const FileMapping&) = delete;

  std::string_view view() const;

  // The mapping that `byte` lies in, if any.
  static std::shared_ptr<const FileMapping> holder_of(const char* byte);
  // Whether `byte` lies in a mapping too large to be resident.
  static bool is_huge(const char* byte);
  // Whether `byte` lies in a mapping that has lost pages.
  static bool was_cut(const char* byte);
  // Drops the whole pages of `part` from memory, if it lies in a mapping.
  static void release(std::string_view part);
  // Reads `part` from its file, if it lies in a mapping too large to be resident. Returns whether it did.
  static bool copy(std::string_view part, char* to);

 private:
  size_t slot_;
};

}  // namespace rastr
