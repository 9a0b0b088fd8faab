#pragma once

#include <string>
#include <vector>

#include "batch/batch.h"
#include "platform/descriptor.h"
#include "platform/stopwatch.h"

namespace rastr {

// Such as "[=====>    ] 120/200  85.3/s  0:01 left  2 failed", in fewer than `columns` characters.
std::string progress_line(size_t done, size_t total, size_t failed, double seconds, size_t columns);

// Keeps that line at the foot of standard error, and takes it away at the end.
class ProgressBar {
 public:
  // With `shown` false it does nothing.
  ProgressBar(size_t total, bool shown);
  ~ProgressBar() { erase(); }
  ProgressBar(const ProgressBar&) = delete;
  ProgressBar& operator=(const ProgressBar&) = delete;

  void update(size_t done, size_t failed);
  // Makes way for a message, until the next update.
  void erase();

 private:
  size_t total_;
  bool shown_;
  bool on_screen_ = false;
  Stopwatch since_start_;
  Stopwatch since_drawn_;
};

// The line of --stats, with its newline.
std::string stats_line(const std::string& input, const Outcome& outcome);

// Tells the user of each input as it ends: its messages, its line of stats, and the progress bar.
class Reporter {
 public:
  Reporter(size_t input_count, const BatchOptions& options);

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
  Descriptor stats_;
  bool stats_failed_ = false;
  bool output_failed_ = false;
};

}  // namespace rastr
