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

void Snapshot::write(const std::string& path) {
  if (written_.contains(path)) return;
  const std::string place = join_path(folder(), path);
  // Git can store a tree with ".." in a path, or with a link and a folder of one name.
  if (normal_path(place) != place || !is_inside(place, folder()) ||
      link_status(place).kind != FileKind::missing)
    return;
  const auto entry = tree_.find(path);
  make_folders(entry == tree_.end() ? place : folder_of(place));
  if (entry == tree_.end()) {
    written_.insert(path);
    return;
  }
  const std::string content = repository_.read(entry->second, path);
  written_.insert(path);  // only now, so that a file which git can't give fails for each model that uses it
  if (!entry->second.is_link) {
    write_file(place, content);
  } else if (symlink(content.c_str(), place.c_str()) == 0) {
    supply_named(file_name_of(normal_path(join_path(folder_of(place), content))));
  }
}

void Snapshot::supply_named(const std::string& name) {
  const auto [begin, end] = by_name_.equal_range(to_lower(name));
  for (auto at = begin; at != end; ++at) write(at->second);
}

std::string Snapshot::extract(const std::string& path) {
  write(path);
  return join_path(folder(), path);
}

void Snapshot::supply(const std::string& wanted) {
  if (!wanted.starts_with(folder() + "/")) return;
  const std::string path = replace_all(wanted.substr(folder().size() + 1), "\\", "/");
  for (const std::string& name : split(path, '/')) supply_named(name);
  if (!wanted.ends_with('/')) return;
  for (auto at = tree_.lower_bound(path); at != tree_.end() && at->first.starts_with(path); ++at) {
    if (at->first.find('/', path.size()) == std::string::npos) write(at->first);
  }
}

}  // namespace rastr::git
