#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "platform/cleanup.h"
#include "platform/descriptor.h"

namespace rastr {

// A file that appears whole under its name, or not at all. Until commit() an older file stays as it was,
// whatever becomes of this process. "-", a device or a pipe is written as the bytes come.
// Every failure is an Error that names the path.
class OutputFile {
 public:
  explicit OutputFile(std::string path);

  void write(std::string_view bytes);
  void commit();

 private:
  void open_draft();
  bool link_draft(const std::string& name) const;
  [[noreturn]] void fail() const;

  std::string path_;
  std::string target_;                  // the path with its symbolic links followed; empty for a stream
  std::optional<TemporaryPath> draft_;  // the file that is renamed to the target, while it has a name
  Descriptor descriptor_;
};

// Writes a whole file at once, through an OutputFile.
void write_file(const std::string& path, std::string_view bytes);

// Also makes any missing parent folders.
void write_file_and_folders(const std::string& path, std::string_view bytes);

// Makes a folder and those above it.
void make_folders(const std::string& path);

// Whether the path is "-" or another name of standard output.
bool is_standard_output(const std::string& path);

// Whether the path is "-", a descriptor such as /dev/fd/3, a device or a pipe.
bool is_stream(const std::string& path);

// A descriptor that writes straight to a stream, or to a file that it empties first. -1, with errno, on
// failure.
int open_in_place(const std::string& path);

// False, with errno set, when the bytes could not all be written.
bool write_all(int descriptor, std::string_view bytes);

}  // namespace rastr
