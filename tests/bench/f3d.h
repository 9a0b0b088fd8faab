#pragma once

#include <string>
#include <vector>

#include "bench/process.h"

namespace rastr::bench {

// Throws unless the picture shows a model. F3D and rastr have their own cameras and lights, so that is all
// that they can agree on.
void expect_thumbnail(const std::string& path);

// Prints a table of thumbnails by F3D and by rastr, a row as each is measured.
class ThumbnailTable {
 public:
  // The heading is `what`, " against F3D", the version, and `how`.
  ThumbnailTable(const std::string& what, const std::string& how);

  // A program that fails gets the reason in its cell. `label` is Markdown.
  void race_on_model(const std::string& label, const std::string& model);
  // One rastr for the whole folder, and as many F3D at a time as rastr has threads. It throws if any fails.
  void race_on_folder(const std::string& label, const std::string& folder,
                      const std::vector<std::string>& models);

  // Over the rows that both programs drew.
  void print_mean() const;

  // Throw with the first failure, if there was one.
  void expect_rastr_drew_all() const;
  void expect_both_drew_all() const;

 private:
  std::vector<double> ratios_;
  std::string their_first_failure_;
  std::string our_first_failure_;
};

}  // namespace rastr::bench
