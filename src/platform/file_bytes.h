#pragma once

#include <memory>
#include <optional>
#include <span>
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

  // Bytes that may outlast `part`. They share the mapping of the file that it lies in, or else are a copy.
  static FileBytes holding(std::string_view part);

  std::string_view view() const { return view_; }

  // A large file is mapped, and reads as zeros from where another program has cut it short. Call this after
  // parsing: it throws an Error, which names no file, if that happened.
  void check_intact() const;

 private:
  std::shared_ptr<const void> owner_;
  std::string_view view_;
};

// Lets the pages under a part of a mapped file leave memory, so that a huge file need not stay resident
// beside what is made from it. The part can still be read. Does nothing to any other memory.
void release_file_pages(std::string_view part);

// The same for a mapped file of any size, for a part that will not be read soon.
void release_any_file_pages(std::string_view part);

// Follows a reader through a file, and calls release_file_pages on what it has passed.
class ReadTrail {
 public:
  void reach(const char* byte) {
    constexpr ptrdiff_t stride = 2 << 20;
    if (start_ == nullptr) start_ = byte;
    if (byte - start_ < stride) return;
    release_file_pages({start_, byte});
    start_ = byte;
  }

 private:
  const char* start_ = nullptr;
};

// The same bytes as `part`, in `scratch` if it lies in a huge mapped file. For what is read only once, a copy
// costs less than mapping its pages and releasing them.
std::string_view unmapped_bytes(std::string_view part, std::span<char> scratch);

// From an open file, up to its end. Nothing, with errno set, when it can't be read.
std::optional<std::string> read_at_most(int descriptor, size_t max_bytes);

// For files whose size is unknown: "-", a pipe, or a file in /proc or /sys. It may block, so never use it on
// a path that an input names. It fails in the same way.
std::optional<std::string> read_to_end(const std::string& path);

}  // namespace rastr
