#include "golden/orphans.h"

#include <algorithm>

#include "golden/report/layout.h"
#include "platform/path_text.h"

namespace rastr {
namespace {

// The names that might own an image: `name`, and each prefix of it that ends before a dot.
std::vector<std::string> stems_of(const std::string& name) {
  std::vector<std::string> stems{name};
  for (size_t end = 1; end < name.size(); ++end) {
    if (name[end] == '.') stems.push_back(name.substr(0, end));
  }
  return stems;
}

// When golden/ mirrors scenes/ and only scenes/sub was searched, the existence of golden/sub reveals that.
std::vector<std::string> wider_roots(const GoldenFolder& folder, const std::vector<std::string>& searched) {
  std::vector<std::string> roots;
  for (const std::string& scenes : searched) {
    std::string below;
    for (std::string root = normal_path(scenes); root != "/";) {
      below = join_path(file_name_of(root), below);
      root = folder_of(root);
      if (is_folder(join_path(folder.path, below))) roots.push_back(root);
    }
  }
  return roots;
}

class OrphanFinder {
 public:
  OrphanFinder(const GoldenFolder& folder, const Owners& owners)
      : folder_(folder), owners_(owners), wider_roots_(wider_roots(folder, owners.scene_folders)) {
    if (folder.report_folder.empty()) return;
    for (const std::string_view images : report_image_folders) {
      report_folders_.insert(file_status(join_path(folder.report_folder, images)).id);
    }
  }

  void search(const std::string& below, std::vector<std::string>& orphans) const {
    for (const std::string& entry : list_folder(join_path(folder_.path, below))) {
      const std::string relative = join_path(below, entry);
      const std::string path = join_path(folder_.path, relative);
      const FileStatus status = link_status(path);
      if (entry.starts_with('.') || report_folders_.contains(status.id)) continue;
      if (status.kind == FileKind::folder) search(relative, orphans);
      if (status.kind != FileKind::regular || !entry.ends_with(".png")) continue;
      if (!owners_.files_read.contains(status.id) && !may_be_owned(without_extension(relative))) {
        orphans.push_back(path);
      }
    }
  }

 private:
  bool may_be_owned(const std::string& name) const {
    if (owners_.pictures.contains(name)) return true;
    return std::ranges::any_of(stems_of(name), [&](const std::string& stem) {
      return owners_.unknown.contains(stem) ||
             (!owners_.pictures.contains(stem) && has_unchecked_source(stem));
    });
  }

  // A model that was left out; or a scene that the search did not reach.
  bool has_unchecked_source(const std::string& name) const {
    const auto holds_source = [&](const std::string& root) {
      const std::string path = join_path(root, name);
      return file_status(path).kind == FileKind::regular ||
             link_status(path + ".json").kind != FileKind::missing;
    };
    return std::ranges::any_of(owners_.scene_folders, holds_source) ||
           std::ranges::any_of(wider_roots_, holds_source);
  }

  const GoldenFolder& folder_;
  const Owners& owners_;
  std::vector<std::string> wider_roots_;
  std::set<FileId> report_folders_;
};

}  // namespace

bool holds_scenes(const GoldenFolder& folder, const std::vector<std::string>& scene_folders) {
  const FileId golden = file_status(folder.path).id;
  for (std::string path : scene_folders) {
    // Walking up by ".." follows the real folders, whatever links led here.
    for (FileId id = file_status(path).id, last; id != last; id = file_status(path += "/..").id) {
      if (id == golden) return true;
      last = id;
    }
  }
  return false;
}

std::vector<std::string> find_orphans(const GoldenFolder& folder, const Owners& owners) {
  std::vector<std::string> orphans;
  if (is_folder(folder.path)) OrphanFinder(folder, owners).search("", orphans);
  return orphans;
}

}  // namespace rastr
