#include "formats/recognize_model.h"

#include <algorithm>
#include <array>

#include "formats/archive/inflate.h"
#include "formats/archive/zip.h"
#include "formats/files/readers.h"
#include "formats/files/references.h"
#include "formats/import/import.h"
#include "formats/import/settings.h"
#include "formats/text/failed_download.h"
#include "formats/text/text.h"
#include "formats/text/text_scanner.h"
#include "platform/error.h"
#include "platform/path_text.h"
#include "platform/strings.h"

namespace rastr {
namespace {

struct Format {
  std::string_view name;
  std::array<std::string_view, 3> extensions;
  bool (*recognizes)(std::string_view bytes);
  Model (*read)(const ModelFile& file, LoadContext context);
};

// Content is tried in this order, so the formats with the most distinctive signatures come first.
constexpr auto formats = std::to_array<Format>({
    {"gltf", {".gltf", ".glb", ".vrm"}, is_gltf, read_gltf},
    {"3mf", {".3mf"}, is_3mf, read_3mf},
    {"amf", {".amf"}, is_amf, read_amf},
    {"vrml", {".wrl", ".wrz", ".vrml"}, is_vrml, read_x3d},
    {"x3d", {".x3d", ".x3dv", ".x3dz"}, is_x3d, read_x3d},
    {"ply", {".ply"}, is_ply, read_ply},
    {"off", {".off"}, is_off, read_off},
    {"stl", {".stl"}, is_stl, read_stl},
    {"obj", {".obj"}, is_obj, read_obj},
});

// The formats that keep the most of a model's materials come first.
constexpr auto preferred_extensions = std::to_array<std::string_view>(
    {".glb", ".vrm", ".gltf", ".3mf", ".obj", ".fbx", ".dae", ".ply", ".stl", ".off"});

std::string content_extension(std::string_view path) {
  return to_lower(extension_of(without_gzip_extension(path)));
}

const Format* format_by_extension(std::string_view path) {
  const std::string extension = content_extension(path);
  if (extension.empty()) return nullptr;
  for (const Format& format : formats) {
    if (std::ranges::find(format.extensions, extension) != format.extensions.end()) return &format;
  }
  return nullptr;
}

const Format& format_named(std::string_view name) {
  return *std::ranges::find(formats, name, &Format::name);
}

// A 3MF file that is damaged, or has an unusual layout, still goes to its own reader.
bool is_model_archive(const ModelFile& file) {
  if (is_3mf(file.bytes)) return false;
  const std::vector<std::string_view> names = salvage_zip_names(file.bytes);
  if (std::ranges::any_of(names, has_model_extension)) return true;
  return content_extension(file.path) != ".3mf" &&
         std::ranges::none_of(names, [](std::string_view name) { return has_extension(name, ".model"); });
}

// A weaker test than is_gltf(), for a file that has no extension and is cut off.
bool starts_as_gltf_json(std::string_view bytes) {
  std::string storage;
  const std::string_view head = decode_head(bytes, storage);
  const auto has = [&](std::string_view key) { return head.find(key) != std::string_view::npos; };
  return trimmed(head).starts_with('{') && (has("\"asset\"") || has("\"accessors\"") || has("\"buffer"));
}

ModelFormat built_in(const Format& format) {
  return {ModelFormat::Kind::built_in, format.name, format.read};
}

ModelFormat imported(const import::ImportedFormat& format) {
  return {ModelFormat::Kind::imported, format.name, nullptr, &format};
}

std::string converter_advice(const std::string& extension) {
  return "--converter '" + (extension.empty() ? "EXT" : extension.substr(1)) +
         "=COMMAND' reads it through a program that can";
}

void refuse_unread_format(std::string_view title, const std::string& extension) {
  if (!title.empty())
    throw Error("rastr does not read " + std::string(title) + " files; " + converter_advice(extension));
}

ModelFormat zip_format(const ModelFile& file) {
  const std::string extension = content_extension(file.path);
  if (import::is_package_extension(extension) && !is_3mf(file.bytes)) return {ModelFormat::Kind::package};
  if (!is_model_archive(file)) return built_in(format_named("3mf"));
  if (std::ranges::none_of(salvage_zip_names(file.bytes), has_model_extension))
    refuse_unread_format(import::unread_format_with_extension(extension), extension);
  return {ModelFormat::Kind::archive};
}

}  // namespace

ModelFormat recognize_model(const ModelFile& file) {
  if (is_zip(file.bytes)) return zip_format(file);
  const std::string extension = content_extension(file.path);
  const Format* named = format_by_extension(file.path);
  if (named != nullptr && named->recognizes(file.bytes)) return built_in(*named);
  const import::ImportedFormat* named_import = import::format_with_extension(extension);
  if (named_import != nullptr && import::has_signature_of(*named_import, file.bytes))
    return imported(*named_import);
  refuse_failed_download(file.bytes, "model");
  std::string names;
  for (const Format& format : formats) {
    // OBJ has no signature, and is the last to be tried.
    if (format.read == read_obj) {
      if (const import::ImportedFormat* foreign = import::format_with_signature(file.bytes))
        return imported(*foreign);
    }
    if (format.recognizes(file.bytes)) return built_in(format);
    names += (names.empty() ? "" : ", ") + std::string(format.name);
  }
  refuse_unread_format(import::unread_format_with_signature(file.bytes), extension);
  if (named != nullptr) return built_in(*named);
  if (has_stl_facets(file.bytes)) return built_in(format_named("stl"));
  if (starts_as_gltf_json(file.bytes)) return built_in(format_named("gltf"));
  if (named_import != nullptr) return imported(*named_import);
  refuse_unread_format(import::unread_format_with_extension(extension), extension);
  constexpr size_t smallest_binary_stl = 134;
  throw Error("not a model in a known format (" + names + " and the others of `rastr info --formats`)" +
              (file.bytes.size() < smallest_binary_stl ? "; it is so short that it may be cut off" : ""));
}

bool has_model_signature(std::string_view bytes) {
  return is_zip(bytes) || is_gzip(bytes) || import::format_with_signature(bytes) != nullptr ||
         std::ranges::any_of(formats, [&](const Format& format) { return format.recognizes(bytes); });
}

bool has_model_extension(std::string_view path) {
  if (format_by_extension(path) != nullptr) return true;
  if (converter_for(path) != nullptr || converter_for(without_gzip_extension(path)) != nullptr) return true;
  const import::ImportedFormat* format = import::format_with_extension(content_extension(path));
  return format != nullptr && !format->shares_extension && import::is_installed(*format->importer);
}

bool is_model_by_content(std::string_view path, const std::function<FileBytes()>& read) {
  const import::ImportedFormat* format = import::format_with_extension(to_lower(extension_of(path)));
  try {
    return format != nullptr && format->shares_extension && import::is_installed(*format->importer) &&
           import::has_signature_of(*format, read().view());
  } catch (const Error&) {
    return false;
  }
}

size_t format_preference(std::string_view path) {
  const auto rank =
      std::ranges::find(preferred_extensions, content_extension(path)) - preferred_extensions.begin();
  const bool is_listed = rank < std::ssize(preferred_extensions);
  return 2 * (rank + (is_listed || has_model_extension(path) ? 0 : 1)) + (has_extension(path, ".gz") ? 1 : 0);
}

std::string foreign_model_extension(std::string_view path) {
  const std::string extension = content_extension(path);
  const import::ImportedFormat* format = import::format_with_extension(extension);
  const bool is_foreign = format != nullptr ? !import::is_installed(*format->importer) && extension != ".ac"
                                            : !import::unread_format_with_extension(extension).empty();
  return is_foreign && !has_model_extension(path) ? extension : "";
}

std::vector<FormatListing> list_formats() {
  std::vector<FormatListing> listed;
  const auto add = [&](std::string_view name, const auto& extensions, const std::string& reader,
                       const std::string& advice) {
    listed.push_back({std::string(name), {}, reader, advice});
    for (const std::string_view extension : extensions) {
      if (!extension.empty()) listed.back().extensions.emplace_back(extension);
    }
  };
  for (const Format& format : formats) add(format.name, format.extensions, "built in", "");
  add("zip", std::array{".zip"}, "built in", "");
  for (const import::Importer* importer : {&import::occt_importer, &import::assimp_importer}) {
    const std::optional<std::string> version = import::library_version(*importer);
    for (const import::ImportedFormat& format : import::imported_formats()) {
      if (format.importer != importer) continue;
      add(format.name, format.extensions, version.value_or(std::string(importer->library)),
          version ? "" : import::install_advice(*importer));
    }
  }
  for (const Converter& converter : import_settings().converters)
    add(converter.extension.substr(1), std::array{converter.extension}, converter.words[0], "");
  return listed;
}

}  // namespace rastr
