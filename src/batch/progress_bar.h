#pragma once

#include <cstddef>
#include <string>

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

}  // namespace rastr
