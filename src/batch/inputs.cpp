#include "batch/inputs.h"

#include <algorithm>
#include <map>
#include <set>

#include "formats/files/references.h"
#include "formats/model_archive.h"
#include "formats/recognize_model.h"
#include "platform/error.h"
#include "platform/file_bytes.h"
#include "platform/file_status.h"
#include "platform/number_text.h"
#include "platform/path_text.h"
#include "platform/strings.h"
#include "scene_file/recognize.h"

namespace rastr {
namespace {

// A JSON Schema, which editors often keep beside the scenes, is never an input. Two searches for text spare
// most scenes from being parsed here.
bool is_passed_over(const std::string& path, bool skip_other_json) {
  try {
    const FileBytes bytes = FileBytes::read(path);
    const auto has = [&](std::string_view text) { return bytes.view().find(text) != std::string_view::npos; };
    if (!has("json-schema.org") && (!skip_other_json || has("\"objects\""))) return false;
    const JsonPurpose purpose = purpose_of_json(bytes.view());
    return purpose == JsonPurpose::schema || (purpose == JsonPurpose::other && skip_other_json);
  } catch (const std::exception&) {
    return false;  // the error is reported when the input is read
  }
}

class Finder {
 public:
  explicit Finder(const InputSearch& search) : search_(search) {
    for (const std::string& path : search.skipped_folders) skipped_.insert(file_status(path).id);
    for (const std::string& path : search.skipped_files) skipped_.insert(file_status(path).id);
    skipped_.erase(FileStatus().id);
  }

  void add(const std::string& path) {
    if (path == "-" || path == "/dev/stdin") return inputs.push_back({"-", "stdin"});
    const FileStatus status = file_status(path);
    if (status.kind == FileKind::folder) return add_folder(path, "");
    inputs.push_back({.path = path, .name = name_for(path, file_name_of(path)), .bytes = status.size});
  }

  std::vector<Input> inputs;
  UnreadFiles unread;

 private:
  void add_folder(const std::string& path, const std::string& name) {
    std::vector<std::string> entries;
    try {
      entries = list_folder(path);
    } catch (const Error& error) {
      const std::string label = name.empty() ? file_name_of(normal_path(path)) : name;
      inputs.push_back({.path = path, .name = label, .error = error.what()});
    }
    for (const std::string& entry : entries) {
      if (!entry.starts_with('.')) add_entry(join_path(path, entry), join_path(name, entry));
    }
  }

  void add_entry(const std::string& path, const std::string& name) {
    const FileStatus entry = link_status(path);
    if (skipped_.contains(entry.id)) return;
    if (entry.kind == FileKind::folder) return add_folder(path, name);
    const bool is_json = has_extension(name, ".json");
    const bool is_zip = has_extension(name, ".zip");
    const bool is_link = entry.kind == FileKind::link;
    const auto leaves_root = [&] {
      return is_link && !search_.root.empty() && !is_inside(path, search_.root);
    };
    const auto read = [&] { return leaves_root() ? FileBytes() : FileBytes::read(path); };
    if (!is_json && !is_zip && !has_model_extension(name) && !is_model_by_content(name, read))
      return count_unread(foreign_model_extension(name));
    const FileStatus file = is_link ? file_status(path) : entry;
    if (file.kind == FileKind::folder) return;

    Input input{.path = path, .name = name_for(path, name), .bytes = file.size};
    if (leaves_root()) {
      input.error = describe({path}, "this link leads outside the folder given by --root");
    } else if (is_json && is_passed_over(path, search_.skip_other_json)) {
      return;
    } else if (is_zip) {
      const ArchiveSurvey survey = survey_archive(path, search_.limits);
      if (!survey.holds_model) {
        for (const std::string& extension : survey.foreign_extensions) count_unread(extension);
        return;
      }
    }
    if (is_json || !search_.takes_model || search_.takes_model(input)) inputs.push_back(std::move(input));
  }

  std::string name_for(const std::string& path, const std::string& usual) const {
    if (search_.base.empty()) return usual;
    std::string name = relative_path(path, search_.base);
    if (name.starts_with("../")) throw Error({path}, "this input is outside the folder given by --base");
    return name;
  }

  void count_unread(const std::string& extension) {
    if (!extension.empty()) ++unread[extension];
  }

  const InputSearch& search_;
  std::set<FileId> skipped_;
};

void drop_repeats(std::vector<Input>& inputs) {
  std::set<std::string> seen;
  std::erase_if(inputs, [&](const Input& input) { return !seen.insert(absolute_path(input.path)).second; });
}

bool names_clash(const std::vector<Input>& inputs) {
  std::set<std::string_view> seen;
  return std::ranges::any_of(inputs, [&](const Input& input) { return !seen.insert(input.name).second; });
}

void name_by_path(std::vector<Input>& inputs) {
  std::string shared;
  for (Input& input : inputs) {
    input.name = normal_path(input.path == "-" ? input.name : input.path);
    if (shared.empty()) shared = folder_of(input.name);
    while (shared != "/" && !input.name.starts_with(shared + "/")) shared = folder_of(shared);
  }
  for (Input& input : inputs) input.name = relative_path(input.name, shared);
}

// A scene's name loses ".json", unless that makes it another input's, as with part.stl.json and part.stl.
// Names that still clash are an error.
void name_outputs(std::vector<Input>& inputs) {
  std::set<std::string_view> names;
  for (const Input& input : inputs) names.insert(input.name);
  std::map<std::string_view, const Input*> owners;
  for (Input& input : inputs) {
    const std::string stem = without_extension(input.name);
    const bool shorten =
        has_extension(input.name, ".json") && !names.contains(stem) && !owners.contains(stem);
    input.output_name = shorten ? stem : input.name;
    const auto [owner, is_new] = owners.emplace(input.output_name, &input);
    if (!is_new)
      input.error =
          describe({input.path}, "its picture would have the same name as that of " + owner->second->path);
  }
}

}  // namespace

std::vector<Input> find_inputs(const std::vector<std::string>& paths, const InputSearch& search,
                               UnreadFiles* unread) {
  Finder finder(search);
  for (const std::string& path : paths) finder.add(path);
  if (unread != nullptr) *unread = std::move(finder.unread);
  std::vector<Input> inputs = std::move(finder.inputs);
  if (paths.size() > 1 && inputs.size() > 1) {
    drop_repeats(inputs);
    if (names_clash(inputs)) name_by_path(inputs);
  }
  name_outputs(inputs);
  return inputs;
}

std::string describe_unread(const UnreadFiles& unread) {
  std::vector<std::pair<std::string, uint64_t>> counts(unread.begin(), unread.end());
  std::ranges::stable_sort(counts, std::greater(), &std::pair<std::string, uint64_t>::second);
  std::vector<std::string> items;
  uint64_t total = 0;
  for (const auto& [extension, count] : counts) {
    items.push_back(std::to_string(count) + " " + extension);
    total += count;
  }
  return "passed over " + counted(total, "3D file") + " that rastr can't read: " + join(items, ", ");
}

}  // namespace rastr
