#include "formats/load_model.h"

#include <algorithm>
#include <array>
#include <bit>

#include "formats/3mf/3mf.h"
#include "formats/files/asset_cache.h"
#include "formats/files/references.h"
#include "formats/gltf/gltf.h"
#include "formats/obj/obj.h"
#include "formats/off/off.h"
#include "formats/ply/ply.h"
#include "formats/stl/stl.h"
#include "formats/text/stand_ins.h"
#include "formats/text/text.h"
#include "platform/error.h"

namespace rastr {
namespace {

struct Format {
  std::string_view name;
  std::array<std::string_view, 2> extensions;
  bool (*recognizes)(std::string_view bytes);
  Model (*read)(const ModelFile& file, LoadContext& context);
};

// Content is tried in this order, so the formats with the surest signs come first.
constexpr auto formats = std::to_array<Format>({
    {"gltf", {".gltf", ".glb"}, is_gltf, read_gltf},
    {"3mf", {".3mf"}, is_3mf, read_3mf},
    {"ply", {".ply"}, is_ply, read_ply},
    {"off", {".off"}, is_off, read_off},
    {"stl", {".stl"}, is_stl, read_stl},
    {"obj", {".obj"}, is_obj, read_obj},
});

const Format* format_by_extension(std::string_view path) {
  const size_t dot = path.rfind('.');
  if (dot == std::string_view::npos) return nullptr;
  for (const Format& format : formats) {
    for (const std::string_view extension : format.extensions) {
      if (equal_ignoring_case(path.substr(dot), extension)) return &format;
    }
  }
  return nullptr;
}

const Format& find_format(const ModelFile& file) {
  const Format* named = format_by_extension(file.path);
  if (named != nullptr && named->recognizes(file.bytes)) return *named;
  refuse_stand_ins(file.bytes, "model");
  std::string names;
  for (const Format& format : formats) {
    if (format.recognizes(file.bytes)) return format;
    names += (names.empty() ? "" : ", ") + std::string(format.name);
  }
  if (named == nullptr) throw Error("not a model in a known format (" + names + ")");
  return *named;
}

}  // namespace

Model read_model(const ModelFile& file, LoadContext& context) {
  try {
    const Format& format = find_format(file);
    Model model = format.read(file, context);
    if (model.format.empty()) model.format = format.name;
    std::erase_if(model.parts, [](const Part& part) { return part.mesh->indices.empty(); });
    if (model.parts.empty()) throw Error("the file holds nothing to draw: no faces, lines or points");
    uint64_t primitives = 0;
    for (const Part& part : model.parts) primitives += part.mesh->primitive_count();
    context.limits.triangles.check(primitives);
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
    return context.cache->model(key, context, load);
  } catch (const Error& error) {
    throw error.in_file(path);
  }
}

bool has_model_extension(std::string_view path) {
  return format_by_extension(path) != nullptr;
}

}  // namespace rastr
