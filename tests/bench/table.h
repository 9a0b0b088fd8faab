#pragma once

#include <string>
#include <vector>

namespace rastr::bench {

using Cells = std::vector<std::string>;

// Starts a Markdown table on standard output. Its rows follow as they are measured.
void print_heading(const std::string& title, const Cells& columns);
void print_row(const Cells& cells);

std::string fixed(double value, int decimals);
// To three figures, with the unit.
std::string duration(double milliseconds);
std::string megabytes(double bytes);
std::string times(double ratio);

// A cell that states a goal and whether it is met.
std::string goal(const std::string& text, bool met);

}  // namespace rastr::bench
