#include "git/snapshot.h"

#include <unistd.h>

#include "formats/files/references.h"
#include "platform/file_status.h"
#include "platform/output_file.h"
#include "platform/path_text.h"
#include "platform/strings.h"

namespace rastr::git {

Snapshot::Snapshot(const Repository& repository, Tree tree, std::string label)
    : repository_(repository), tree_(std::move(tree)), label_(std::move(label)) {
  std::set<std::string> folders;
  for (const auto& [path, entry] : tree_) {
    by_name_.emplace(to_lower(file_name_of(path)), path);
    for (std::string above = folder_of(path); !above.empty() && folders.insert(above).second;
         above = folder_of(above))
      by_name_.emplace(to_lower(file_name_of(above)), above);
  }
}

bool Snapshot::write(const std::string& path) {
  if (written_.contains(path)) return false;
  const std::string place = join_path(folder(), path);
  // Git can store a tree with ".." in a path, or with a link and a folder of one name.
  if (normal_path(place) != place || !is_inside(place, folder()) ||
      link_status(place).kind != FileKind::missing)
    return false;
  const auto entry = tree_.find(path);
  make_folders(entry == tree_.end() ? place : folder_of(place));
  if (entry == tree_.end()) return written_.insert(path).second;
  const std::string content = repository_.read(entry->second, path);
  written_.insert(path);  // only now, so that a file which git can't give fails for each model that uses it
  if (!entry->second.is_link) {
    write_file(place, content);
  } else if (symlink(content.c_str(), place.c_str()) == 0) {
    supply_named(file_name_of(normal_path(join_path(folder_of(place), content))));
  }
  return true;
}

bool Snapshot::supply_named(const std::string& name) {
  bool any = false;
  const auto [begin, end] = by_name_.equal_range(to_lower(name));
  for (auto at = begin; at != end; ++at) any |= write(at->second);
  return any;
}

std::string Snapshot::extract(const std::string& path) {
  write(path);
  const std::string stem = without_extension(path) + ".";
  for (auto at = tree_.lower_bound(stem); at != tree_.end() && at->first.starts_with(stem); ++at) {
    if (has_extension(at->first, ".mtl") || has_extension(at->first, ".bin")) write(at->first);
  }
  return join_path(folder(), path);
}

bool Snapshot::supply(const std::vector<std::string>& missing) {
  bool any = false;
  for (const std::string& path : missing) {
    if (!path.starts_with(folder() + "/")) continue;
    for (const std::string& name : split(replace_all(path.substr(folder().size() + 1), "\\", "/"), '/'))
      any |= supply_named(name);
  }
  return any;
}

bool Snapshot::supply_folder(const std::string& folder) {
  const std::string prefix = folder.empty() ? "" : folder + "/";
  bool any = false;
  for (auto at = tree_.lower_bound(prefix); at != tree_.end() && at->first.starts_with(prefix); ++at) {
    if (folder_of(at->first) == folder) any |= write(at->first);
  }
  return any;
}

}  // namespace rastr::git
