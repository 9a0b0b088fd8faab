#include "formats/model_archive.h"

#include <algorithm>
#include <map>
#include <set>

#include "formats/archive/archive_folder.h"
#include "formats/files/readers.h"
#include "formats/files/references.h"
#include "formats/recognize_model.h"
#include "formats/text/text.h"
#include "formats/text/uri.h"
#include "platform/error.h"
#include "platform/file_bytes.h"
#include "platform/path_text.h"
#include "platform/strings.h"
#include "scene/census.h"

namespace rastr {
namespace {

using Paths = std::vector<std::string>;

Paths model_paths(const ArchiveFolder& folder) {
  Paths paths = folder.list();
  std::erase_if(paths, [&](const std::string& path) {
    return !has_model_extension(path) &&
           !is_model_by_content(path, [&] { return FileBytes(folder.read(path)); });
  });
  return paths;
}

std::vector<std::string> foreign_extensions_in(const ArchiveFolder& folder) {
  std::vector<std::string> extensions;
  for (const std::string& path : folder.list()) {
    if (std::string extension = foreign_model_extension(path); !extension.empty())
      extensions.push_back(std::move(extension));
  }
  return extensions;
}

[[noreturn]] void refuse_archive_without_model(const ArchiveFolder& folder) {
  const std::vector<std::string> foreign = foreign_extensions_in(folder);
  std::string cause = "the zip archive holds no model";
  if (!foreign.empty())
    cause += " in a format that rastr reads, only " + join(std::set(foreign.begin(), foreign.end()), ", ");
  throw Error(folder.warnings().empty() ? cause : cause + " (" + folder.warnings().front() + ")");
}

// "OBJ/Chair_obj.obj" and "STL/chair.stl" both give "chair".
std::string model_stem(const std::string& path) {
  const std::string name = to_lower(file_name_of(without_gzip_extension(path)));
  std::string stem = without_extension(name);
  for (const char* separator : {"_", "-", " ", "."}) {
    const std::string suffix = separator + extension_of(name).substr(1);
    if (stem.ends_with(suffix)) stem.resize(stem.size() - suffix.size());
  }
  return stem;
}

// The path's folders, less those that only sort files by kind, as "STL files/" and "source/" do.
std::string distinguishing_folders(const std::string& path) {
  const std::string format = to_lower(extension_of(without_gzip_extension(path))).substr(1);
  std::string folders;
  for (const std::string& name : split(to_lower(folder_of(path)), '/')) {
    const bool names_format =
        name.find(format) != std::string::npos || (format == "glb" && name.find("gltf") != std::string::npos);
    if (!names_format && name != "source" && name != "files" && !name.ends_with(".zip"))
      folders += name + "/";
  }
  return folders;
}

// One model of the archive, in one or more formats. The key is the format's preference.
using Versions = std::map<size_t, Paths>;

// Files of one name and different formats are taken for versions of one model, unless their folders differ as
// in chair/model.obj and table/model.stl.
std::vector<Versions> group_versions(const ArchiveFolder& folder, const Paths& paths) {
  std::vector<Versions> groups;
  std::map<std::string, size_t> group_of;
  for (const std::string& path : paths) {
    const auto [found, is_new] = group_of.try_emplace(
        distinguishing_folders(path.substr(folder.root().size())) + model_stem(path), groups.size());
    if (is_new) groups.emplace_back();
    groups[found->second][format_preference(path)].push_back(path);
  }
  return groups;
}

// By its path, or else by a file name, with or without the extension, that only one model has.
std::string find_entry(const ArchiveFolder& folder, const Paths& models, const std::string& name) {
  if (const std::optional<std::string> path = folder.find(folder.root() + name)) return *path;
  Paths matches;
  for (const std::string& path : models) {
    const std::string file = file_name_of(path);
    if (equal_ignoring_case(file, name) || equal_ignoring_case(without_extension(file), name))
      matches.push_back(path);
  }
  if (matches.size() == 1) return matches[0];
  constexpr size_t max_named = 8;
  const Paths& choices = matches.empty() ? models : matches;
  Paths names;
  for (size_t i = 0; i < std::min(choices.size(), max_named); ++i)
    names.push_back(choices[i].substr(folder.root().size()));
  if (choices.size() > max_named) names.emplace_back("another that `rastr info` lists");
  throw Error("the zip archive has " + std::string(matches.empty() ? "no entry " : "several entries named ") +
              quoted_word(name) + (names.empty() ? "" : "; choose " + list_in_words(names)));
}

// Drops the STEP files that are parts of an assembly among `paths`, since that draws them.
void drop_assembly_parts(const ArchiveFolder& folder, std::vector<std::string>& paths) {
  const auto is_step = [](const std::string& path) {
    return has_extension(path, ".step") || has_extension(path, ".stp");
  };
  if (std::ranges::count_if(paths, is_step) < 2) return;
  std::set<std::string> parts;
  for (const std::string& path : paths) {
    if (!is_step(path)) continue;
    try {
      for (const std::string& name : import::step_part_files(folder.read(path))) {
        const std::optional<std::string> part =
            folder.find_nearest(file_name_of(name), folder_of(path) + "/");
        if (part && *part != path) parts.insert(*part);
      }
    } catch (const Error&) {
      continue;  // it is reported when the file is read as a model
    }
  }
  if (parts.size() < paths.size())
    std::erase_if(paths, [&](const std::string& path) { return parts.contains(path); });
}

// A .zae file's manifest names its model.
std::optional<std::string> manifest_root(const ArchiveFolder& folder) {
  const std::optional<std::string> manifest = folder.find(folder.root() + "manifest.xml");
  const std::string text = manifest ? folder.read(*manifest) : "";
  const size_t tag = text.find("<dae_root>");
  const size_t begin =
      tag == std::string::npos ? tag : text.find_first_not_of(" \t\r\n", text.find('>', tag) + 1);
  if (begin == std::string::npos) return std::nullopt;
  std::string name = text.substr(begin, text.find_first_of("<#\r\n", begin) - begin);
  if (name.starts_with("./")) name.erase(0, 2);
  return folder.find(folder.root() + percent_decode(name));
}

std::string package_root(const ArchiveFolder& folder) {
  if (const std::optional<std::string> root = manifest_root(folder)) return *root;
  std::vector<std::string> paths = folder.list();
  if (paths.size() == 1) return paths[0];
  std::erase_if(paths, [](const std::string& path) { return !has_model_extension(path); });
  drop_assembly_parts(folder, paths);
  if (paths.empty()) throw Error("the zip archive holds no model");
  return *std::ranges::min_element(paths, {},
                                   [](const std::string& path) { return std::ranges::count(path, '/'); });
}

// The scope of the files in an archive, which it keeps open.
FileScope scope_inside(const ModelFile& file, FileScope scope) {
  struct OpenArchive {
    OpenArchive(const ModelFile& zip, DecompressionBudget& budget)
        : bytes(FileBytes::holding(zip.bytes)), folder(zip.path, bytes.view(), budget) {}
    FileBytes bytes;
    ArchiveFolder folder;
  };
  const auto archive = std::make_shared<const OpenArchive>(file, *scope.decompression);
  scope.archive = {archive, &archive->folder};
  scope.fetch = nullptr;
  return scope;
}

std::vector<SourceModel> read_entry(const std::string& path, ModelFile file, LoadContext inside) {
  const std::string bytes = inside.scope.archive->read(path);
  file.path = path;
  file.bytes = bytes;
  file.selection.entry.clear();
  return read_model(file, inside).models;
}

class ModelArchiveReader {
 public:
  ModelArchiveReader(const ModelFile& file, LoadContext inside)
      : file_(file), context_(inside), folder_(*inside.scope.archive) {}

  ModelSource read() {
    Paths paths = model_paths(folder_);
    const std::string& entry = file_.selection.entry;
    ModelSource source{
        file_.path,
        entry.empty() ? read_all(paths) : read_entry(find_entry(folder_, paths, entry), file_, context_),
        {},
        entry.empty()};
    for (const std::string& path : paths) source.entries.push_back(path.substr(folder_.root().size()));
    return source;
  }

 private:
  std::vector<SourceModel> read_all(Paths paths) {
    drop_assembly_parts(folder_, paths);
    if (paths.empty()) refuse_archive_without_model(folder_);
    for (const std::string& warning : folder_.warnings()) record(context_.log.warnings, warning);
    for (const Versions& versions : group_versions(folder_, paths)) {
      // The next format is tried when the preferred one can't be read.
      const size_t before = models_.size();
      for (auto version = versions.begin(); version != versions.end() && models_.size() == before;
           ++version) {
        for (const std::string& path : version->second) add(path);
      }
    }
    report_left_out(failures_, !models_.empty(), context_.log);
    warn_of_foreign_models(paths);
    return std::move(models_);
  }

  void add(const std::string& path) {
    try {
      for (SourceModel& each : read_entry(path, file_, context_)) {
        if (each.model) totals_.add(*each.model, context_.limits);
        each.path = path;
        models_.push_back(std::move(each));
      }
    } catch (const Error& error) {
      if (fails_whole_archive(error)) throw;
      failures_.push_back(error);
    }
  }

  // An unreadable file with the name of a readable model is another version of it, and gets no warning.
  void warn_of_foreign_models(const Paths& readable) {
    std::set<std::string> stems;
    for (const std::string& path : readable) stems.insert(model_stem(path));
    Paths missed;
    for (const std::string& path : folder_.list()) {
      if (!foreign_model_extension(path).empty() && !stems.contains(model_stem(path))) missed.push_back(path);
    }
    if (missed.empty()) return;
    warn(context_, missed[0],
         "rastr does not read this format; this model is left out" +
             (missed.size() == 1 ? "" : ", with " + std::to_string(missed.size() - 1) + " more"));
  }

  const ModelFile& file_;
  LoadContext context_;
  const ArchiveFolder& folder_;
  std::vector<SourceModel> models_;
  std::vector<Error> failures_;
  ArchiveTotals totals_;
};

}  // namespace

ModelSource read_model_archive(const ModelFile& file, LoadContext context) {
  if (context.scope.archive)
    throw Error("a zip archive inside another is read only under a name that ends in .zip");
  const FileScope inside = scope_inside(file, context.scope);
  return ModelArchiveReader(file, {context.limits, inside, context.log}).read();
}

ModelSource read_package(const ModelFile& file, LoadContext context) {
  if (context.scope.archive &&
      import::is_package_extension(to_lower(extension_of(folder_of(context.scope.archive->root())))))
    throw Error("a package inside another is not read");
  const FileScope inside = scope_inside(file, context.scope);
  return {file.path, read_entry(package_root(*inside.archive), file, {context.limits, inside, context.log})};
}

void ArchiveTotals::add(const Model& model, const Limits& limits) {
  limits.triangles.check(primitives += take_census(model).primitives());
  limits.instances.check(instances += model.pieces.size());
}

bool fails_whole_archive(const Error& error) {
  using enum ErrorKind;
  return std::ranges::count(std::array{decompressed_bytes, triangles, instances, texture_pixels},
                            error.kind()) > 0;
}

void report_left_out(const std::vector<Error>& failures, bool any_left, LoadLog& log) {
  if (!any_left) throw Error(failures.front());
  for (const Error& error : failures)
    record(log.warnings, std::string(error.what()) + "; this model is left out");
}

ArchiveSurvey survey_archive(const std::string& path, const Limits& limits) {
  FileBytes bytes;
  try {
    bytes = FileBytes::read(path);
    if (is_3mf(bytes.view())) return {true, {}};
    DecompressionBudget budget(limits.decompressed_bytes, bytes.view().size());
    const ArchiveFolder folder(path, bytes.view(), budget);
    return {!model_paths(folder).empty(), foreign_extensions_in(folder)};
  } catch (const Error&) {
    ArchiveSurvey survey;
    for (const std::string_view name : salvage_zip_names(bytes.view())) {
      survey.holds_model |= has_model_extension(name);
      const std::string extension = has_extension(name, ".zip") ? ".zip" : foreign_model_extension(name);
      if (!extension.empty()) survey.foreign_extensions.push_back(extension);
    }
    return survey;
  } catch (const std::bad_alloc&) {
    return {true, {}};
  }
}

}  // namespace rastr
