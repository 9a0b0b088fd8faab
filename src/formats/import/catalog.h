#pragma once

#include <array>
#include <span>
#include <string>
#include <string_view>
#include <vector>

// The formats that importer programs read, and those that rastr only knows by name.

namespace rastr::import {

struct Importer {
  std::string_view program;
  std::string_view library;
  std::string_view package;  // Debian's, to build it with
};

inline constexpr Importer occt_importer{"rastr-import-occt", "OpenCASCADE", "libocct-data-exchange-dev"};
inline constexpr Importer assimp_importer{"rastr-import-assimp", "Assimp", "libassimp-dev"};

struct ImportedFormat {
  std::string_view name;   // as Model::format
  std::string_view title;  // for people
  const Importer* importer;
  std::array<std::string_view, 4> extensions;  // the importer is told the first
  // Takes the start of the file.
  bool (*has_signature)(std::string_view head);
  // Other kinds of file have the extension too, as configure.ac does, so it means nothing by itself.
  bool shares_extension = false;
};

std::span<const ImportedFormat> imported_formats();

// Each is null when there is none. An extension is in lower case, with its dot.
const ImportedFormat* format_with_extension(std::string_view extension);
const ImportedFormat* format_with_signature(std::string_view bytes);

bool has_signature_of(const ImportedFormat& format, std::string_view bytes);

// For .zae, .stpz and the like: a zip archive that holds one model and its files.
bool is_package_extension(std::string_view extension);

// The name of a 3D format that neither rastr nor an importer reads, such as "USD". Empty for anything else.
std::string_view unread_format_with_extension(std::string_view extension);
std::string_view unread_format_with_signature(std::string_view bytes);

// The names of the files that a STEP assembly takes its parts from.
std::vector<std::string> step_part_files(std::string_view bytes);

}  // namespace rastr::import
