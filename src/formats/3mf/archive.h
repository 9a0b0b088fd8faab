#pragma once

#include <cstdint>
#include <map>
#include <memory>
#include <string>
#include <string_view>

#include "platform/limits.h"

namespace rastr::threemf {

struct Entry {
  std::string name;
  uint64_t size;
  uint64_t compressed_size;
  uint64_t directory_offset;
  uint64_t number;
};

// A zip archive in memory.
class Archive {
 public:
  Archive(std::string_view bytes, const Limit& decompressed_bytes);

  // By a part's name, with or without its leading slash, percent escapes and letter case. Null if absent.
  const Entry* find(std::string_view name) const;
  const Entry* first_with_extension(std::string_view extension) const;

  // Counts an entry against the limit. Call it before reading one.
  void admit(const Entry& entry);

  std::string_view bytes() const { return bytes_; }

 private:
  std::string_view bytes_;
  Limit limit_;
  uint64_t admitted_ = 0;
  std::map<std::string, Entry> entries_;
};

class ZipHandle;

// Inflates one entry piece by piece, never past its stated size. Several may run at once.
class EntryReader {
 public:
  EntryReader(const Archive& archive, const Entry& entry);
  ~EntryReader();
  EntryReader(const EntryReader&) = delete;
  EntryReader& operator=(const EntryReader&) = delete;

  // Returns 0 at the end, once the checksum has matched. Errors do not name the entry.
  size_t read(char* out, size_t size);
  std::string read_all();

 private:
  std::unique_ptr<ZipHandle> zip_;
};

}  // namespace rastr::threemf
