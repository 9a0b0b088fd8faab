#pragma once

#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "batch/depfile.h"
#include "catalog/catalog.h"
#include "picture/outcome.h"
#include "picture/protected_files.h"

namespace rastr {

struct SummaryPaths {
  std::optional<std::string> contact_sheet;
  std::optional<std::string> index;
  std::optional<std::string> depfile;
};

// The files that sum up a batch. It keeps nothing when none is wanted.
class Summaries {
 public:
  explicit Summaries(SummaryPaths paths) : paths_(std::move(paths)) {}

  void add(const Input& input, const Outcome& outcome);

  // One that fails is reported, and the others are still written. Returns whether all were.
  bool write(const Limits& limits);

 private:
  SummaryPaths paths_;
  std::vector<CatalogItem> items_;
  Depfile depfile_;
  ProtectedFiles files_read_;
};

}  // namespace rastr
