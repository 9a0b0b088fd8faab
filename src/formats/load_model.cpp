#include "formats/load_model.h"

#include <algorithm>
#include <array>
#include <bit>
#include <utility>

#include "formats/3mf/3mf.h"
#include "formats/archive/zip.h"
#include "formats/download.h"
#include "formats/files/asset_cache.h"
#include "formats/files/references.h"
#include "formats/files/texture_budget.h"
#include "formats/gltf/gltf.h"
#include "formats/model/pixel_art.h"
#include "formats/obj/obj.h"
#include "formats/off/off.h"
#include "formats/ply/ply.h"
#include "formats/stl/stl.h"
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
  Model (*read)(const ModelFile& file, LoadContext& context);
};

// Content is tried in this order, so the formats with the surest signs come first.
constexpr auto formats = std::to_array<Format>({
    {"gltf", {".gltf", ".glb", ".vrm"}, is_gltf, read_gltf},
    {"3mf", {".3mf"}, is_3mf, read_3mf},
    {"ply", {".ply"}, is_ply, read_ply},
    {"off", {".off"}, is_off, read_off},
    {"stl", {".stl"}, is_stl, read_stl},
    {"obj", {".obj"}, is_obj, read_obj},
});

// Those that hold the most of a model's look come first.
constexpr auto preferred_extensions =
    std::to_array<std::string_view>({".glb", ".vrm", ".gltf", ".3mf", ".obj", ".ply", ".stl", ".off"});

// 3D formats that are not read. Extensions that other kinds of file share, such as .raw and .xml, are left
// out.
constexpr auto foreign_extensions = std::to_array<std::string_view>(
    {".3dm",   ".3ds",     ".3dxml", ".abc",  ".ac3d", ".amf",  ".ase",     ".b3d",     ".blend", ".brep",
     ".c4d",   ".catpart", ".cob",   ".dae",  ".drc",  ".dwg",  ".dxf",     ".e57",     ".f3d",   ".fbx",
     ".fcstd", ".iam",     ".ifc",   ".iges", ".igs",  ".ipt",  ".irrmesh", ".jt",      ".las",   ".laz",
     ".lwo",   ".lws",     ".lxo",   ".m3d",  ".max",  ".md2",  ".md3",     ".md5mesh", ".mdl",   ".ms3d",
     ".nff",   ".ogex",    ".pcd",   ".pmx",  ".scad", ".skp",  ".sldasm",  ".sldprt",  ".smd",   ".splat",
     ".spz",   ".step",    ".stp",   ".stpz", ".usd",  ".usda", ".usdc",    ".usdz",    ".vox",   ".vrml",
     ".vtk",   ".vtp",     ".wrl",   ".wrz",  ".x",    ".x3d",  ".x3db",    ".x3dv",    ".x_b",   ".x_t",
     ".xgl",   ".zae",     ".ztl"});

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
bool is_download(const ModelFile& file) {
  if (is_3mf(file.bytes)) return false;
  const std::vector<std::string_view> names = salvage_zip_names(file.bytes);
  if (std::ranges::any_of(names, has_model_extension)) return true;
  return content_extension(file.path) != ".3mf" &&
         std::ranges::none_of(names, [](std::string_view name) { return has_extension(name, ".model"); });
}

// A weaker sign than is_gltf(), for a file with no name that is cut off.
bool starts_as_gltf_json(std::string_view bytes) {
  std::string storage;
  const std::string_view head = decode_head(bytes, storage);
  const auto has = [&](std::string_view key) { return head.find(key) != std::string_view::npos; };
  return trimmed(head).starts_with('{') && (has("\"asset\"") || has("\"accessors\"") || has("\"buffer"));
}

const Format& find_format(const ModelFile& file) {
  static constexpr Format download{"zip", {}, is_zip, read_download};
  if (is_zip(file.bytes)) return is_download(file) ? download : format_named("3mf");
  const Format* named = format_by_extension(file.path);
  if (named != nullptr && named->recognizes(file.bytes)) return *named;
  refuse_failed_download(file.bytes, "model");
  std::string names;
  for (const Format& format : formats) {
    if (format.recognizes(file.bytes)) return format;
    names += (names.empty() ? "" : ", ") + std::string(format.name);
  }
  if (named != nullptr) return *named;
  if (has_stl_facets(file.bytes)) return format_named("stl");
  if (starts_as_gltf_json(file.bytes)) return format_named("gltf");
  constexpr size_t smallest_binary_stl = 134;
  throw Error("not a model in a known format (" + names + ")" +
              (file.bytes.size() < smallest_binary_stl ? "; it is so short that it may be cut off" : ""));
}

Model read_uncompressed(const ModelFile& file, LoadContext& context) {
  const Format& format = find_format(file);
  if (format.read != read_download && !file.selection.entry.empty())
    throw Error("the entry " + quoted_word(file.selection.entry) +
                " is asked for, but this is not a zip archive of models");
  context.contents = {};
  Model model = format.read(file, context);
  if (model.plates == 0 && file.selection.plate > 1)
    throw Error("there is no plate " + std::to_string(file.selection.plate) +
                ": this is not a slicer's project with plates");
  if (model.format.empty()) model.format = format.name;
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

}  // namespace

Model read_model(const ModelFile& file, LoadContext& context) {
  // A web server may compress a .gz file once more.
  constexpr int most_gzip_layers = 2;
  try {
    Model model;
    read_within_texture_limit(file.path, context, [&](LoadContext& reading) {
      model = {};  // frees an earlier reading's meshes first
      const BudgetScope scope(reading, file.bytes.size());
      ModelFile plain = file;
      std::string storage;
      for (int layer = 0; layer < most_gzip_layers && is_gzip(plain.bytes); ++layer)
        plain.bytes = storage = gunzip(plain.bytes, *reading.decompression);
      model = read_uncompressed(plain, reading);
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
    const std::string key = std::to_string(std::bit_cast<uint64_t>(crease_degrees)) + " " +
                            std::to_string(selection.plate) + " " + path + '\0' + selection.entry;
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
  return format_by_extension(path) != nullptr;
}

size_t format_preference(std::string_view path) {
  const auto rank =
      std::ranges::find(preferred_extensions, content_extension(path)) - preferred_extensions.begin();
  return 2 * rank + (has_extension(path, ".gz") ? 1 : 0);
}

std::string foreign_model_extension(std::string_view path) {
  const std::string extension = content_extension(path);
  return std::ranges::find(foreign_extensions, extension) != foreign_extensions.end() ? extension : "";
}

}  // namespace rastr
