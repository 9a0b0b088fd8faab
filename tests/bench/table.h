#pragma once

#include <string>
#include <vector>

namespace rastr::bench {

using Cells = std::vector<std::string>;

// Starts a Markdown table on standard output. Its rows follow as they are measured.
void print_heading(const std::string& title, const Cells& columns);
void print_row(const Cells& cells);

// Follows a table, to say what its cells cannot.
void print_note(const std::string& text);

std::string fixed(double value, int decimals);
// To three figures, with the unit.
std::string duration(double milliseconds);
std::string megabytes(double bytes);
std::string times(double ratio);
std::string percent(double share);

}  // namespace rastr::bench
