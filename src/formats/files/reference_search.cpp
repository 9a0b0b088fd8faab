// find_reference: from a name as its author wrote it to a file on this machine.

#include <dirent.h>
#include <strings.h>
#include <sys/stat.h>

#include <algorithm>
#include <climits>
#include <cstdlib>
#include <vector>

#include "formats/files/references.h"
#include "platform/error.h"

namespace rastr {
namespace {

// How many of the last names of an author's path are tried beside the model, as in "textures/wood/oak.png".
constexpr size_t most_tail_names = 4;

using Names = std::vector<std::string>;

std::string_view bare_name(std::string_view name) {
  const size_t first = name.find_first_not_of(" \t\r\n");
  if (first == std::string_view::npos) return {};
  name = name.substr(first, name.find_last_not_of(" \t\r\n") + 1 - first);
  const bool quoted = name.size() >= 2 && name.front() == name.back() && (name[0] == '"' || name[0] == '\'');
  return quoted ? name.substr(1, name.size() - 2) : name;
}

// One letter before the colon is a Windows drive.
bool is_url(std::string_view name) {
  const size_t colon = name.find("://");
  return colon != std::string_view::npos && colon > 1 && name.find_first_of("/\\") > colon;
}

Names split(std::string_view path, std::string_view separators) {
  Names names;
  for (size_t start = 0; start < path.size();) {
    const size_t end = std::min(path.find_first_of(separators, start), path.size());
    const std::string_view name = path.substr(start, end - start);
    if (!name.empty() && name != ".") names.emplace_back(name);
    start = end + 1;
  }
  return names;
}

// `folder` is empty or ends in a slash.
std::string join(std::string folder, const Names& names) {
  for (const std::string& name : names) folder += (&name == names.data() ? "" : "/") + name;
  return folder;
}

std::string folder_prefix(const std::string& path) {
  return path.substr(0, path.rfind('/') + 1);
}

// Resolves "." and ".." by spelling alone.
std::string collapsed(const std::string& path) {
  Names kept;
  for (const std::string& name : split(path, "/")) {
    if (name == ".." && !kept.empty() && kept.back() != "..") {
      kept.pop_back();
    } else {
      kept.push_back(name);
    }
  }
  return join(path.starts_with('/') ? "/" : "", kept);
}

// Empty when there is no such file.
std::string real_path(const std::string& path) {
  std::string resolved(PATH_MAX, '\0');
  return realpath(path.empty() ? "." : path.c_str(), resolved.data()) != nullptr ? resolved.c_str() : "";
}

bool exists(const std::string& path) {
  struct stat status {};
  return stat(path.c_str(), &status) == 0;
}

// One spelling for a file that scenes in different folders share, unless a symlink gives ".." another
// meaning.
std::string simplest_spelling(const std::string& path) {
  if (path.find("./") == std::string::npos) return path;
  const std::string simple = collapsed(path);
  return real_path(folder_prefix(simple)) == real_path(folder_prefix(path)) ? simple : path;
}

// Of several names that differ only in case, the first in byte order; `name` itself if there is none.
std::string match_any_case(const std::string& folder, const std::string& name) {
  if (exists(folder + name)) return name;
  const std::unique_ptr<DIR, int (*)(DIR*)> listing(opendir(folder.empty() ? "." : folder.c_str()), closedir);
  std::string best;
  while (const dirent* entry = listing ? readdir(listing.get()) : nullptr) {
    const bool matches = strcasecmp(entry->d_name, name.c_str()) == 0;
    if (matches && (best.empty() || entry->d_name < best)) best = entry->d_name;
  }
  return best.empty() ? name : best;
}

class Search {
 public:
  explicit Search(LoadContext& context) : context_(context) {}

  bool try_path(const std::string& path) {
    struct stat status {};
    if (!context_.root.empty() && !is_inside(path, context_.root)) {
      refuse("lies outside the folder given by --root");
    } else if (stat(path.c_str(), &status) != 0) {
      record(context_.files_missing, path);
    } else if (!S_ISREG(status.st_mode)) {
      refuse("is not a regular file");
    } else {
      found = simplest_spelling(path);
    }
    return found.has_value();
  }

  bool try_any_case(std::string path, const Names& names) {
    for (const std::string& name : names) {
      if (&name != names.data()) path += '/';
      path += match_any_case(path, name);
    }
    return try_path(path);
  }

  void refuse(const char* why) {
    if (refusal.empty()) refusal = why;
  }

  std::optional<std::string> found;
  std::string refusal;

 private:
  LoadContext& context_;
};

void search_for(Search& search, const std::string& folder, std::string_view written) {
  const std::string_view name = bare_name(written);
  const Names names = split(name, "/\\");
  if (names.empty()) return;
  const bool absolute = name[0] == '/' || name[0] == '\\';
  const bool on_drive = names[0].size() == 2 && names[0][1] == ':';

  if (is_url(name)) {
    search.refuse("is a URL, and only files are read");
    if (!name.starts_with("file:")) return;
  } else {
    if (search.try_path((written[0] == '/' ? "" : folder) + std::string(written))) return;
    if (!on_drive && search.try_any_case(absolute ? "/" : folder, names)) return;
    if (!absolute && !on_drive && names[0] != "..") return;
  }
  // The path led somewhere on its author's machine. The file may have come along with the model.
  for (size_t count = std::min(names.size(), most_tail_names); count > 0; --count) {
    const Names tail(names.end() - static_cast<ptrdiff_t>(count), names.end());
    if (std::find(tail.begin(), tail.end(), "..") == tail.end() && search.try_any_case(folder, tail)) return;
  }
}

}  // namespace

// A missing file is judged by its nearest existing folder, so the answer does not tell what exists outside.
bool is_inside(std::string path, const std::string& root) {
  std::string real = real_path(path);
  while (real.empty() && !path.empty()) {
    path.pop_back();
    path = folder_prefix(path);
    real = real_path(path);
  }
  const std::string real_root = real_path(root);
  return !real_root.empty() && (real_root == "/" || (real + "/").starts_with(real_root + "/"));
}

std::optional<std::string> find_reference(const std::string& referrer, std::string_view name,
                                          LoadContext& context) {
  if (name.size() >= PATH_MAX || name.find('\0') != std::string_view::npos) return std::nullopt;
  Search search(context);
  search_for(search, folder_prefix(referrer), name);
  if (search.found || search.refusal.empty()) return search.found;
  throw Error({.file = referrer}, "\"" + std::string(name) + "\" " + search.refusal);
}

}  // namespace rastr
