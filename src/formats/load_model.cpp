#include "formats/load_model.h"

#include <algorithm>
#include <array>
#include <bit>
#include <utility>

#include "formats/3mf/3mf.h"
#include "formats/amf/amf.h"
#include "formats/archive/zip.h"
#include "formats/files/asset_cache.h"
#include "formats/files/references.h"
#include "formats/files/texture_budget.h"
#include "formats/foreign_model.h"
#include "formats/gltf/gltf.h"
#include "formats/import/import.h"
#include "formats/model/pixel_art.h"
#include "formats/model_archive.h"
#include "formats/obj/obj.h"
#include "formats/off/off.h"
#include "formats/ply/ply.h"
#include "formats/stl/stl.h"
#include "formats/text/failed_download.h"
#include "formats/text/text.h"
#include "formats/text/text_scanner.h"
#include "formats/x3d/x3d.h"
#include "platform/error.h"
#include "platform/file_status.h"
#include "platform/path_text.h"
#include "platform/strings.h"

namespace rastr {
namespace {

struct Format {
  std::string_view name;
  std::array<std::string_view, 3> extensions;
  bool (*recognizes)(std::string_view bytes);
  Model (*read)(const ModelFile& file, LoadContext& context);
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

// Exactly one of the two is set.
struct Reader {
  const Format* own = nullptr;
  const import::ImportedFormat* imported = nullptr;
};

std::string converter_advice(const std::string& extension) {
  return "--converter '" + (extension.empty() ? "EXT" : extension.substr(1)) +
         "=COMMAND' reads it through a program that can";
}

void refuse_unread_format(std::string_view title, const std::string& extension) {
  if (!title.empty())
    throw Error("rastr does not read " + std::string(title) + " files; " + converter_advice(extension));
}

const Format& zip_format(const ModelFile& file) {
  static constexpr Format download{"zip", {}, is_zip, read_model_archive};
  static constexpr Format package{"zip", {}, is_zip, read_package};
  const std::string extension = content_extension(file.path);
  if (import::is_package_extension(extension) && !is_3mf(file.bytes)) return package;
  if (!is_model_archive(file)) return format_named("3mf");
  if (std::ranges::none_of(salvage_zip_names(file.bytes), has_model_extension))
    refuse_unread_format(import::unread_format_with_extension(extension), extension);
  return download;
}

Reader find_reader(const ModelFile& file) {
  if (is_zip(file.bytes)) return {&zip_format(file)};
  const std::string extension = content_extension(file.path);
  const Format* named = format_by_extension(file.path);
  if (named != nullptr && named->recognizes(file.bytes)) return {named};
  const import::ImportedFormat* named_import = import::format_with_extension(extension);
  if (named_import != nullptr && import::has_signature_of(*named_import, file.bytes))
    return {nullptr, named_import};
  refuse_failed_download(file.bytes, "model");
  std::string names;
  for (const Format& format : formats) {
    // OBJ has no signature, and is the last to be tried.
    if (format.read == read_obj) {
      if (const import::ImportedFormat* imported = import::format_with_signature(file.bytes))
        return {nullptr, imported};
    }
    if (format.recognizes(file.bytes)) return {&format};
    names += (names.empty() ? "" : ", ") + std::string(format.name);
  }
  refuse_unread_format(import::unread_format_with_signature(file.bytes), extension);
  if (named != nullptr) return {named};
  if (has_stl_facets(file.bytes)) return {&format_named("stl")};
  if (starts_as_gltf_json(file.bytes)) return {&format_named("gltf")};
  if (named_import != nullptr) return {nullptr, named_import};
  refuse_unread_format(import::unread_format_with_extension(extension), extension);
  constexpr size_t smallest_binary_stl = 134;
  throw Error("not a model in a known format (" + names + " and the others of `rastr info --formats`)" +
              (file.bytes.size() < smallest_binary_stl ? "; it is so short that it may be cut off" : ""));
}

Model read_uncompressed(const ModelFile& file, LoadContext& context) {
  const auto [own, imported] = find_reader(file);
  if ((own == nullptr || own->read != read_model_archive) && !file.selection.entry.empty())
    throw Error("the entry " + quoted_word(file.selection.entry) +
                " is asked for, but this is not a zip archive of models");
  context.contents = {};
  Model model = own != nullptr ? own->read(file, context) : import::read_imported(*imported, file, context);
  if (model.plates == 0 && file.selection.plate > 1)
    throw Error("there is no plate " + std::to_string(file.selection.plate) +
                ": this is not a slicer's project with plates");
  if (model.format.empty() && own != nullptr) model.format = own->name;
  std::erase_if(model.parts, [](const Part& part) { return part.mesh->indices.empty(); });
  if (model.parts.empty()) throw Error("the file holds nothing to draw: no faces, lines or points");
  uint64_t primitives = 0;
  for (const Part& part : model.parts) primitives += part.mesh->primitive_count();
  context.limits.triangles.check(primitives);
  sharpen_pixel_art(model);
  return model;
}

// Gives the context a budget for as long as it lives, unless the archive around the model has done so.
class BudgetScope {
 public:
  BudgetScope(LoadContext& context, uint64_t input_bytes)
      : context_(context), budget_(context.limits.decompressed_bytes, input_bytes) {
    if (context.decompression == nullptr) context.decompression = &budget_;
  }
  ~BudgetScope() {
    if (context_.decompression == &budget_) context_.decompression = nullptr;
  }
  BudgetScope(const BudgetScope&) = delete;
  BudgetScope& operator=(const BudgetScope&) = delete;

 private:
  LoadContext& context_;
  DecompressionBudget budget_;
};

// Standard input has no extension, so a sole converter gets what nothing else reads.
const Converter* converter_of(const ModelFile& file) {
  const std::vector<Converter>& converters = import_settings().converters;
  if (file.path != "standard input" || converters.size() != 1)
    return converter_for(without_gzip_extension(file.path));
  try {
    find_reader(file);
    return nullptr;
  } catch (const Error&) {
    return converters.data();
  }
}

// Holds a file with its gzip layers taken off.
struct PlainFile {
  PlainFile(const ModelFile& given, LoadContext& context) : file(given) {
    // A web server may compress a .gz file once more.
    constexpr int max_gzip_layers = 2;
    for (int layer = 0; layer < max_gzip_layers && is_gzip(file.bytes); ++layer)
      file.bytes = storage = gunzip(file.bytes, *context.decompression);
  }

  ModelFile file;
  std::string storage;
};

Model read_without_converter(const ModelFile& file, LoadContext& context) {
  return read_uncompressed(PlainFile(file, context).file, context);
}

Model read_any(const ModelFile& file, LoadContext& context) {
  if (const Converter* converter = converter_for(file.path)) {
    const FileStatus status = context.archive == nullptr ? file_status(file.path) : FileStatus();
    const bool is_on_disk = status.kind == FileKind::regular && status.size == file.bytes.size();
    return read_converted(*converter, file, is_on_disk, context, read_without_converter);
  }
  const PlainFile plain(file, context);
  if (const Converter* converter = converter_of(plain.file))
    return read_converted(*converter, plain.file, false, context, read_without_converter);
  return read_uncompressed(plain.file, context);
}

}  // namespace

Model read_model(const ModelFile& file, LoadContext& context) {
  try {
    Model model;
    read_within_texture_limit(file.path, context, [&](LoadContext& reading) {
      model = {};  // frees an earlier reading's meshes first
      const BudgetScope scope(reading, file.bytes.size());
      model = read_any(file, reading);
    });
    return model;
  } catch (const Error& error) {
    throw error.in_file(file.path);
  }
}

ModelPtr load_model(const std::string& path, double crease_degrees, LoadContext& context,
                    const ModelSelection& selection) {
  const auto load = [&](LoadContext& user) {
    const FileBytes bytes = read_file(path, user);
    auto model =
        std::make_shared<const Model>(read_model({path, bytes.view(), crease_degrees, selection}, user));
    bytes.check_intact();
    return model;
  };
  try {
    if (context.cache == nullptr) return load(context);
    // Scenes of all sizes share a model, unless it may be a CAD file.
    const int side = format_by_extension(path) != nullptr ? 0 : context.picture_side;
    const std::string key = std::to_string(side) + " " +
                            std::to_string(std::bit_cast<uint64_t>(crease_degrees)) + " " +
                            std::to_string(selection.plate) + " " + path + '\0' + selection.entry +
                            (selection.variant ? '\0' + ("variant " + *selection.variant) : "");
    try {
      return context.cache->model(key, context, load);
    } catch (const Error& error) {
      if (context.texture_pixels == 0 || !context.limits.texture_pixels.explains(error.cause())) throw;
    }
    // Its textures fit the limit alone, but not beside those that the scene has already.
    const uint64_t taken = context.texture_pixels;
    return context.cache->model(key + '\0' + std::to_string(taken), context, [&](LoadContext& user) {
      user.texture_pixels = taken;
      ModelPtr model = load(user);
      user.texture_pixels -= taken;
      return model;
    });
  } catch (const Error& error) {
    throw error.in_file(path);
  }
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
