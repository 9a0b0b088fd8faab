#pragma once

#include <deque>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "formats/archive/zip.h"

namespace rastr {

// A zip archive seen as a folder at the archive's own path: "kit.zip/parts/lid.stl". An archive inside it is
// a subfolder. No path leads out of it, and nothing is written to disk. Threads may share it.
class ArchiveFolder {
 public:
  // Refers to `bytes` and `budget` from then on.
  ArchiveFolder(const std::string& path, std::string_view bytes, DecompressionBudget& budget);

  // Ends in a slash, and begins every path below.
  const std::string& root() const { return root_; }

  // The files in byte order, without the hidden ones and those that macOS adds.
  std::vector<std::string> list() const;

  // The file at `path`, forgiving letter case and a name's character encoding. Empty when there is none.
  std::optional<std::string> find(std::string_view path) const;
  // The file anywhere in the archive that has this file name and lies nearest to `folder`.
  std::optional<std::string> find_nearest(std::string_view file_name, std::string_view folder) const;

  // Takes a path that one of the above gave. Errors name it.
  std::string read(const std::string& path) const;

  // Why inner archives were left out. Each names its file.
  const std::vector<std::string>& warnings() const { return warnings_; }

 private:
  struct File {
    const ZipArchive* archive;
    const ZipEntry* entry;
    bool listed;
  };
  using Index = std::multimap<std::string, const std::string*, std::less<>>;

  void add_archive(const std::string& folder, std::string_view bytes, int depth);
  void add_inner_archive(const std::string& name, int depth);

  std::string root_;
  DecompressionBudget& budget_;
  std::deque<std::string> inner_bytes_;
  std::deque<ZipArchive> archives_;
  std::map<std::string, File, std::less<>> files_;  // by path below the root
  std::map<std::string, const std::string*> by_lower_path_;
  Index by_lower_name_;
  Index by_ascii_letters_;
  std::vector<std::string> warnings_;
};

}  // namespace rastr
