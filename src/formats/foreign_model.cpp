#include "formats/foreign_model.h"

#include <algorithm>
#include <set>
#include <utility>

#include "formats/files/references.h"
#include "formats/import/catalog.h"
#include "formats/import/converter.h"
#include "formats/load_model.h"
#include "formats/text/uri.h"
#include "platform/error.h"
#include "platform/path_text.h"
#include "platform/strings.h"

namespace rastr {
namespace {

// Gives a variable a value for as long as it lives.
template <class Value>
class Override {
 public:
  Override(Value& variable, Value value)
      : variable_(variable), before_(std::exchange(variable, std::move(value))) {}
  ~Override() { variable_ = std::move(before_); }
  Override(const Override&) = delete;
  Override& operator=(const Override&) = delete;

 private:
  Value& variable_;
  Value before_;
};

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

}  // namespace

Model read_converted(const Converter& converter, const ModelFile& file, bool is_on_disk, LoadContext& context,
                     const ModelReader& read) {
  const import::Conversion conversion(converter, file, is_on_disk);
  // An OBJ file comes with its MTL, and a glTF file with its buffer.
  const std::string& path = *std::ranges::min_element(conversion.outputs(), {}, format_preference);
  const std::string private_folder = conversion.folder() + "/";
  const auto as_shown = [&](const std::string& text) {
    return replace_all(replace_all(text, path, file.path), folder_of(path) + "/", "");
  };
  const Override<const ArchiveFolder*> on_disk(context.archive, nullptr);
  const Override<AssetCache*> uncached(context.cache, nullptr);
  const Override<std::string> root(context.root, context.root.empty() ? "" : conversion.folder());
  try {
    const FileBytes bytes = FileBytes::read(path);
    ModelFile converted = file;
    converted.path = path;
    converted.bytes = bytes.view();
    Model model = read(converted, context);
    for (std::string& warning : context.warnings) warning = as_shown(warning);
    for (std::vector<std::string>* paths : {&context.files_read, &context.files_missing})
      std::erase_if(*paths, [&](const std::string& other) { return other.starts_with(private_folder); });
    return model;
  } catch (const Error& error) {
    throw Error("in the converter's output: " + replace_all(error.what(), folder_of(path) + "/", ""));
  }
}

Model read_package(const ModelFile& file, LoadContext& context) {
  if (context.archive != nullptr &&
      import::is_package_extension(to_lower(extension_of(folder_of(context.archive->root())))))
    throw Error("a package inside another is not read");
  const ArchiveFolder folder(file.path, file.bytes, *context.decompression);
  const Override<const ArchiveFolder*> inside(context.archive, &folder);
  ModelFile inner = file;
  inner.path = package_root(folder);
  const std::string bytes = folder.read(inner.path);
  inner.bytes = bytes;
  return read_model(inner, context);
}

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

}  // namespace rastr
