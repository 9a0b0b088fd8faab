#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "formats/archive/inflate.h"
#include "platform/deflate_reader.h"

// Zip archives in memory, by PKWARE's APPNOTE: stored and deflated entries, with or without ZIP64.

namespace rastr {

struct ZipEntry {
  std::string name;              // in UTF-8
  std::string_view stored_name;  // in whatever code page the archive has it
  uint64_t size = 0;
  uint64_t compressed_size = 0;  // never more than the archive's size
  uint64_t header_offset = 0;
  uint32_t crc = 0;
  uint16_t method = 0;
  bool encrypted = false;
};

// Whether the bytes start as a zip archive does.
bool is_zip(std::string_view bytes);

// The names that can still be found in an archive whose directory is lost.
std::vector<std::string_view> salvage_zip_names(std::string_view bytes);

// Reads the directory, and refers to `bytes` from then on. Threads may share it.
class ZipArchive {
 public:
  explicit ZipArchive(std::string_view bytes);

  // The regular files, in the directory's order.
  const std::vector<ZipEntry>& entries() const { return entries_; }

  // The entry's content, whose size the caller has counted against a budget. Errors do not name the entry.
  std::string read(const ZipEntry& entry) const;

 private:
  friend class ZipStream;
  std::string_view compressed_data(const ZipEntry& entry) const;

  std::string_view bytes_;
  std::vector<ZipEntry> entries_;
};

// Gives an entry a chunk at a time, so that a huge one need not be in memory whole.
class ZipStream {
 public:
  ZipStream(const ZipArchive& archive, const ZipEntry& entry);

  // Fills `out`, unless the entry ends first. Then its size and checksum have matched.
  size_t read(std::span<char> out);
  // Reads the rest, only to throw if it is damaged.
  void verify();

 private:
  const ZipEntry& entry_;
  std::string_view data_;  // as the archive stores it
  std::optional<DeflateReader> deflated_;
  uint64_t given_ = 0;
  uint32_t crc_ = 0;
};

}  // namespace rastr
