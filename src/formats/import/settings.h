#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace rastr {

// A user's program that turns files of one extension into a format that rastr reads.
struct Converter {
  std::string extension;  // in lower case, with its dot
  std::vector<std::string> words;
};

// How other programs are run. These belong to the process, where no scene or model can reach them.
struct ImportSettings {
  std::vector<Converter> converters;
  bool has_timeout = false;   // the caller ends a slow input itself, so the usual deadlines are off
  uint64_t memory_bytes = 0;  // for one importer; 0 for the default
};

// Call it before any thread loads a model.
void set_import_settings(ImportSettings settings);
const ImportSettings& import_settings();

// From "EXT=COMMAND". Quotes and backslashes group the command's words as in a shell, and nothing else is
// special. Throws an Error that says what is wanted.
Converter parse_converter(std::string_view text);

// The last one given for a file of this name, or null.
const Converter* converter_for(std::string_view path);

}  // namespace rastr
