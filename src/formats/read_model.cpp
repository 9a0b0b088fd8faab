#include "formats/read_model.h"

#include <algorithm>
#include <set>

#include "formats/archive/inflate.h"
#include "formats/files/asset_cache.h"
#include "formats/files/references.h"
#include "formats/import/converter.h"
#include "formats/import/import.h"
#include "formats/model_archive.h"
#include "formats/recognize_model.h"
#include "formats/text/text.h"
#include "platform/file_status.h"
#include "platform/path_text.h"
#include "platform/strings.h"
#include "scene/census.h"

namespace rastr {
namespace {

// Runs a reader with a log of its own, whose images are then the model's.
Model run_reader(const ModelFormat& format, const ModelFile& file, int picture_side, LoadContext context) {
  Model model = with_own_log(context, [&](LoadContext own) {
    Model read = format.imported != nullptr ? import::read_imported(*format.imported, file, picture_side, own)
                                            : format.read(file, own);
    std::set<const Bitmap*> seen;
    for (ImageUse& image : own.log.images) {
      if (seen.insert(image.handle).second) read.images.push_back(std::move(image));
    }
    return read;
  });
  if (model.plates.empty() && file.selection.plate > 1)
    throw Error("there is no plate " + std::to_string(file.selection.plate) +
                ": this is not a slicer's project with plates");
  if (model.format.empty()) model.format = format.name;
  std::erase_if(model.pieces, [](const Piece& piece) { return piece.mesh->indices.empty(); });
  if (model.pieces.empty()) throw Error("the file holds nothing to draw: no faces, lines or points");
  context.limits.triangles.check(take_census(model).primitives());
  return model;
}

// A CAD file goes to its importer only when the picture's size is known.
SourceModel curved_model(const ModelFormat& format, const ModelFile& file, FileScope scope) {
  scope.cache = nullptr;  // the model may outlive it
  const auto mesh = [format, file, scope = std::move(scope), bytes = FileBytes::holding(file.bytes)](
                        int picture_side, LoadContext context) {
    Model model = run_reader(format, {file.path, bytes.view(), file.crease_degrees, file.selection},
                             picture_side, {context.limits, scope, context.log});
    bytes.check_intact();
    return model;
  };
  return {file.path, nullptr, mesh};
}

ModelSource read_unwrapped(const ModelFile& file, LoadContext context) {
  const ModelFormat format = recognize_model(file);
  if (format.kind == ModelFormat::Kind::archive) return read_model_archive(file, context);
  if (!file.selection.entry.empty())
    throw Error("the entry " + quoted_word(file.selection.entry) +
                " is asked for, but this is not a zip archive of models");
  if (format.kind == ModelFormat::Kind::package) return read_package(file, context);
  if (format.imported != nullptr && format.imported->importer == &import::occt_importer)
    return {file.path, {curved_model(format, file, context.scope)}};
  return {file.path, {{file.path, std::make_shared<Model>(run_reader(format, file, 0, context))}}};
}

// Takes the gzip layers off a file. `storage` then holds its bytes.
ModelFile without_gzip(ModelFile file, std::string& storage, LoadContext context) {
  // A web server may compress a .gz file once more.
  constexpr int max_gzip_layers = 2;
  for (int layer = 0; layer < max_gzip_layers && is_gzip(file.bytes); ++layer)
    file.bytes = storage = gunzip(file.bytes, *context.scope.decompression);
  return file;
}

// What a converter has written. Its folder is private, so messages name the user's file in its place.
struct ConverterOutput {
  ConverterOutput(const Converter& converter, const ModelFile& file, bool is_on_disk)
      : conversion(converter, file, is_on_disk),
        // An OBJ file comes with its MTL, and a glTF file with its buffer.
        path(*std::ranges::min_element(conversion.outputs(), {}, format_preference)),
        shown_path(file.path) {}

  std::string as_shown(const std::string& text) const {
    return replace_all(replace_all(text, path, shown_path), folder_of(path) + "/", "");
  }

  template <class Work>
  auto with_shown_names(LoadContext context, const Work& work) const {
    try {
      LoadLog log;
      auto result = work(LoadContext{context.limits, context.scope, log});
      for (std::string& warning : log.warnings) warning = as_shown(warning);
      for (std::vector<std::string>* paths : {&log.files_read, &log.files_missing})
        std::erase_if(*paths,
                      [&](const std::string& file) { return file.starts_with(conversion.folder() + "/"); });
      context.log.append(log);
      return result;
    } catch (const Error& error) {
      throw Error({}, "in the converter's output: " + replace_all(error.what(), folder_of(path) + "/", ""),
                  error.kind());
    }
  }

  import::Conversion conversion;
  std::string path;
  std::string shown_path;
};

ModelSource read_converted(const Converter& converter, ModelFile file, bool is_on_disk, LoadContext context) {
  // The converter may read the files beside its input.
  if (is_on_disk && context.scope.fetch) context.scope.fetch(folder_of(file.path) + "/");
  const auto output = std::make_shared<const ConverterOutput>(converter, file, is_on_disk);
  AssetCache cache;
  const FileScope scope{context.scope.root.empty() ? "" : output->conversion.folder(), &cache, nullptr,
                        context.scope.decompression};
  ModelSource source = output->with_shown_names({context.limits, scope, context.log}, [&](LoadContext own) {
    const FileBytes bytes = FileBytes::read(output->path);
    file.path = output->path;
    file.bytes = bytes.view();
    std::string storage;
    return read_unwrapped(without_gzip(file, storage, own), own);
  });
  source.path = output->shown_path;
  for (SourceModel& each : source.models) {
    each.path = output->as_shown(each.path);
    if (each.model) {
      for (ImageUse& image : each.model->images) image.place.file = output->as_shown(image.place.file);
      continue;
    }
    each.mesh = [output, mesh = std::move(each.mesh)](int picture_side, LoadContext later) {
      return output->with_shown_names(later, [&](LoadContext own) { return mesh(picture_side, own); });
    };
  }
  return source;
}

// Standard input has no extension, so a sole converter gets what nothing else reads.
const Converter* converter_of(const ModelFile& file) {
  const std::vector<Converter>& converters = import_settings().converters;
  if (file.path != "standard input" || converters.size() != 1)
    return converter_for(without_gzip_extension(file.path));
  try {
    recognize_model(file);
    return nullptr;
  } catch (const Error&) {
    return converters.data();
  }
}

ModelSource unwrap_and_read(const ModelFile& file, LoadContext context) {
  if (const Converter* converter = converter_for(file.path)) {
    const FileStatus status = context.scope.archive ? FileStatus() : file_status(file.path);
    const bool is_on_disk = status.kind == FileKind::regular && status.size == file.bytes.size();
    return read_converted(*converter, file, is_on_disk, context);
  }
  std::string storage;
  const ModelFile plain = without_gzip(file, storage, context);
  const Converter* converter = converter_of(plain);
  return converter != nullptr ? read_converted(*converter, plain, false, context)
                              : read_unwrapped(plain, context);
}

}  // namespace

bool ModelSource::is_curved() const {
  return std::ranges::any_of(models, [](const SourceModel& each) { return !each.model; });
}

ModelSource read_model(const ModelFile& file, LoadContext context) {
  FileScope scope = context.scope;
  AssetCache cache;  // materials name one image many times
  if (scope.cache == nullptr) scope.cache = &cache;
  if (!scope.decompression)
    scope.decompression =
        std::make_shared<DecompressionBudget>(context.limits.decompressed_bytes, file.bytes.size());
  try {
    return unwrap_and_read(file, {context.limits, scope, context.log});
  } catch (const Error& error) {
    throw error.in_file(file.path);
  }
}

}  // namespace rastr
