#pragma once

#include <map>
#include <string>
#include <string_view>

#include "formats/archive/zip.h"

namespace rastr::threemf {

// A 3MF file's zip archive, with its entries named as the Open Packaging Conventions name parts.
class Package {
 public:
  Package(std::string_view bytes, DecompressionBudget& budget);

  // By a part's name, with or without its leading slash, percent escapes and letter case. Null if absent.
  const ZipEntry* find(std::string_view name) const;
  const ZipEntry* first_with_extension(std::string_view extension) const;

  // Counts an entry against the limit. Call it before streaming one.
  void count(const ZipEntry& entry) const { budget_.spend(entry.size, entry.compressed_size); }

  const ZipArchive& zip() const { return zip_; }

 private:
  ZipArchive zip_;
  DecompressionBudget& budget_;
  std::map<std::string, const ZipEntry*> entries_;
};

// Whether an archive is laid out as a 3MF file, and is not a download that holds other files.
bool is_package(const ZipArchive& zip);

}  // namespace rastr::threemf
