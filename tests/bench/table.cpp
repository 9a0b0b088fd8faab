#include "bench/table.h"

#include <array>
#include <cstdio>

namespace rastr::bench {
namespace {

std::string three_figures(double value) {
  return fixed(value, value < 10 ? 2 : value < 100 ? 1 : 0);
}

}  // namespace

void print_heading(const std::string& title, const Cells& columns) {
  std::printf("\n### %s\n\n", title.c_str());
  print_row(columns);
  print_row(Cells(columns.size(), "---"));
}

void print_row(const Cells& cells) {
  for (const std::string& cell : cells) std::printf("| %s ", cell.c_str());
  std::puts("|");
  std::fflush(stdout);
}

void print_note(const std::string& text) {
  std::printf("\n%s\n", text.c_str());
  std::fflush(stdout);
}

std::string fixed(double value, int decimals) {
  std::array<char, 64> text{};
  std::snprintf(text.data(), text.size(), "%.*f", decimals, value);
  return text.data();
}

std::string duration(double milliseconds) {
  return milliseconds < 1000 ? three_figures(milliseconds) + " ms"
                             : three_figures(milliseconds / 1000) + " s";
}

std::string megabytes(double bytes) {
  return three_figures(bytes / 1e6) + " MB";
}

std::string times(double ratio) {
  return three_figures(ratio) + "x";
}

std::string percent(double share) {
  return fixed(100 * share, share < 0.1 ? 1 : 0) + "%";
}

}  // namespace rastr::bench
