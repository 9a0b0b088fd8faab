#pragma once

#include <functional>
#include <string>
#include <string_view>
#include <vector>

#include "formats/files/model_file.h"
#include "formats/import/catalog.h"
#include "platform/file_bytes.h"

namespace rastr {

// How a file that is not gzipped is read.
struct ModelFormat {
  enum class Kind {
    built_in,
    imported,
    archive,  // a zip archive of models, as sites offer them for download
    package,  // a zip archive that is one model and its files, such as .zae or .stpz
  };

  Kind kind;
  std::string_view name{};
  Model (*read)(const ModelFile& file, LoadContext context) = nullptr;  // if built in
  const import::ImportedFormat* imported = nullptr;
};

// By content, and then by the extension. Throws an Error that says why the file is not read.
ModelFormat recognize_model(const ModelFile& file);
// Whether the content alone shows a model, or something that may hold one.
bool has_model_signature(std::string_view bytes);

// Whether a folder search should take a file of this name.
bool has_model_extension(std::string_view path);

// For an extension that other kinds of file share, such as .ac: whether the content is a model's. `read` is
// called only for those.
bool is_model_by_content(std::string_view path, const std::function<FileBytes()>& read);

// Of several files of one model, the one with the least of this is read.
size_t format_preference(std::string_view path);

// Such as ".usd", for a 3D file that this installation does not read. Empty for any other file.
std::string foreign_model_extension(std::string_view path);

struct FormatListing {
  std::string name;
  std::vector<std::string> extensions;
  std::string reader;  // "built in", a library and its version, or a converter's program
  std::string advice;  // what to install; empty when the format is read
};

// It runs the importers, to learn their versions.
std::vector<FormatListing> list_formats();

}  // namespace rastr
