#pragma once

#include <functional>
#include <string>
#include <string_view>
#include <vector>

#include "formats/files/model_file.h"
#include "platform/file_bytes.h"

namespace rastr {

// Reads a model of any format, found by its content and then by its extension. It may be gzipped, or be a zip
// archive of models. The result has at least one primitive.
Model read_model(const ModelFile& file, LoadContext& context);

// The same from a path, through the context's cache.
ModelPtr load_model(const std::string& path, double crease_degrees, LoadContext& context,
                    const ModelSelection& selection = {});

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
