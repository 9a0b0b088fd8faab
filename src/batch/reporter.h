#pragma once

#include <string>
#include <vector>

#include "batch/batch.h"
#include "batch/progress_bar.h"

namespace rastr {

// The line of --stats, with its newline.
std::string stats_line(const std::string& input, const Outcome& outcome);

// Tells the user of each input as it ends: its messages, its line of stats, and the progress bar.
class Reporter {
 public:
  Reporter(size_t input_count, const BatchOptions& options);
  ~Reporter();
  Reporter(const Reporter&) = delete;
  Reporter& operator=(const Reporter&) = delete;

  void report(const Input& input, const Outcome& outcome);
  BatchTotals finish();

 private:
  void print_messages(const Outcome& outcome);
  void write_stats(const std::string& line, const std::vector<std::string>& files_read);
  void fail(const std::string& message);

  const BatchOptions& options_;
  ProgressBar bar_;
  BatchTotals totals_;
  size_t done_ = 0;
  int stats_ = -1;
  bool stats_failed_ = false;
  bool output_failed_ = false;
};

}  // namespace rastr
