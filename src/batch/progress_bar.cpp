#include "batch/progress_bar.h"

#include <sys/ioctl.h>
#include <unistd.h>

#include <algorithm>
#include <cmath>

#include "platform/number_text.h"
#include "platform/output_file.h"

namespace rastr {
namespace {

std::string clock_text(double seconds) {
  const auto whole = static_cast<uint64_t>(std::ceil(seconds));
  const auto two_digits = [](uint64_t value) { return (value < 10 ? ":0" : ":") + std::to_string(value); };
  if (whole < 3600) return std::to_string(whole / 60) + two_digits(whole % 60);
  return std::to_string(whole / 3600) + two_digits(whole / 60 % 60) + two_digits(whole % 60);
}

size_t terminal_columns() {
  winsize size{};
  return ioctl(STDERR_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col > 0 ? size.ws_col : 80;
}

}  // namespace

std::string progress_line(size_t done, size_t total, size_t failed, double seconds, size_t columns) {
  std::string line = std::to_string(done) + "/" + std::to_string(total);
  if (done > 0 && seconds > 0) {
    const double rate = static_cast<double>(done) / seconds;
    line += "  " + fixed_text(rate, rate < 1 ? 2 : 1) + "/s";
    line += "  " + clock_text(static_cast<double>(total - done) / rate) + " left";
  }
  if (failed > 0) line += "  " + std::to_string(failed) + " failed";

  // The bar's width does not follow the text's, or it would jitter.
  constexpr size_t text_columns = 50;
  if (columns >= text_columns + 10) {
    const size_t width = std::min<size_t>(columns - text_columns, 40);
    std::string bar = std::string(width * done / total, '=') + ">";
    bar.resize(width, ' ');
    line = "[" + bar + "] " + line;
  }
  return line.substr(0, columns - 1);
}

ProgressBar::ProgressBar(size_t total, bool shown) : total_(total), shown_(shown && total > 1) {
  update(0, 0);
}

void ProgressBar::update(size_t done, size_t failed) {
  constexpr double redraw_ms = 80;
  if (!shown_ || (on_screen_ && done < total_ && since_drawn_.milliseconds() < redraw_ms)) return;
  const double seconds = since_start_.milliseconds() / 1000;
  write_all(STDERR_FILENO,
            "\r" + progress_line(done, total_, failed, seconds, terminal_columns()) + "\x1b[K");
  on_screen_ = true;
  since_drawn_ = Stopwatch();
}

void ProgressBar::erase() {
  if (on_screen_) write_all(STDERR_FILENO, "\r\x1b[K");
  on_screen_ = false;
}

}  // namespace rastr
