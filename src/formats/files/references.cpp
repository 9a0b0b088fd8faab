#include "formats/files/references.h"

#include <dirent.h>
#include <strings.h>
#include <sys/stat.h>

#include <algorithm>
#include <climits>
#include <cstdlib>
#include <vector>

#include "formats/archive/archive_folder.h"
#include "platform/error.h"
#include "platform/path_text.h"
#include "platform/strings.h"

namespace rastr {
namespace {

// How many of the last names of an author's path are tried beside the model, as in "textures/wood/oak.png".
constexpr size_t max_tail_names = 4;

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

Names split_path(std::string_view path, std::string_view separators) {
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
std::string path_below(std::string folder, const Names& names) {
  for (const std::string& name : names) folder += (&name == names.data() ? "" : "/") + name;
  return folder;
}

std::string folder_prefix(const std::string& path) {
  return path.substr(0, path.rfind('/') + 1);
}

// Resolves "." and ".." by spelling alone.
std::string collapsed(const std::string& path) {
  Names kept;
  for (const std::string& name : split_path(path, "/")) {
    if (name == ".." && !kept.empty() && kept.back() != "..") {
      kept.pop_back();
    } else {
      kept.push_back(name);
    }
  }
  return path_below(path.starts_with('/') ? "/" : "", kept);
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

// Tries paths on disk, or in the context's archive, until one leads to a file.
class Search {
 public:
  explicit Search(LoadContext context) : context_(context) {}

  bool try_path(const std::string& path) {
    struct stat status {};
    fetch(path);
    if (context_.scope.archive != nullptr) {
      found = context_.scope.archive->find(path);
    } else if (!is_allowed(path)) {
      refuse("lies outside the folder given by --root");
    } else if (stat(path.c_str(), &status) != 0) {
      record(context_.log.files_missing, path);
    } else if (!S_ISREG(status.st_mode)) {
      refuse("is not a regular file");
    } else {
      found = simplest_spelling(path);
    }
    return found.has_value();
  }

  bool try_any_case(std::string path, const Names& names) {
    if (context_.scope.archive != nullptr) return try_path(path_below(path, names));
    fetch(path_below(path, names));
    for (const std::string& name : names) {
      if (&name != names.data()) path += '/';
      path += match_any_case(path, name);
    }
    return try_path(path);
  }

  // `name` in `parent`, in any letter case and with a slash after it. Empty if it is missing or not allowed.
  std::string subfolder(const std::string& parent, const std::string& name) {
    if (context_.scope.archive != nullptr) return parent + name + "/";
    if (!is_allowed(parent)) return "";
    fetch(parent + name);
    const std::string path = parent + match_any_case(parent, name);
    if (!is_allowed(path)) return "";
    if (exists(path + "/")) return path + "/";
    record(context_.log.files_missing, path);
    return "";
  }

  // All that is in an archive came with the model, so the name alone is enough there.
  bool try_whole_archive(const std::string& folder, const std::string& name) {
    if (context_.scope.archive != nullptr) found = context_.scope.archive->find_nearest(name, folder);
    return found.has_value();
  }

  void refuse(const char* why) {
    if (refusal.empty()) refusal = why;
  }

  std::optional<std::string> found;
  std::string refusal;

 private:
  void fetch(const std::string& path) const {
    if (context_.scope.fetch) context_.scope.fetch(path);
  }

  bool is_allowed(const std::string& path) const {
    return context_.scope.root.empty() || is_inside(path, context_.scope.root);
  }

  LoadContext context_;
};

void search_for(Search& search, const std::string& folder, std::string_view written) {
  const std::string_view name = bare_name(written);
  const Names names = split_path(name, "/\\");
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
  for (size_t count = std::min(names.size(), max_tail_names); count > 0; --count) {
    const Names tail(names.end() - static_cast<ptrdiff_t>(count), names.end());
    if (std::find(tail.begin(), tail.end(), "..") == tail.end() && search.try_any_case(folder, tail)) return;
  }
}

// Sites that repack a model change its textures' names in these ways.
Names texture_spellings(const std::string& name) {
  Names spellings{name};
  if (name.find(' ') != std::string::npos) spellings.push_back(replace_all(name, " ", "_"));
  const size_t count = spellings.size();
  for (size_t i = 0; i < count; ++i) {
    if (has_extension(name, ".jpg")) spellings.push_back(without_extension(spellings[i]) + ".jpeg");
    if (has_extension(name, ".jpeg")) spellings.push_back(without_extension(spellings[i]) + ".jpg");
    if (!has_extension(name, ".png")) spellings.push_back(spellings[i] + ".png");
  }
  return spellings;
}

// A download keeps its textures in one folder, whatever paths the model's author had.
void search_texture_folders(Search& search, const std::string& folder, const Names& names) {
  const Names spellings = texture_spellings(names.back());
  const auto try_folder = [&](const std::string& place) {
    const bool has_subfolder = names.size() > 1 && names[names.size() - 2] != "..";
    if (has_subfolder && search.try_any_case(place, {names[names.size() - 2], names.back()})) return true;
    return std::ranges::any_of(spellings,
                               [&](const std::string& name) { return search.try_any_case(place, {name}); });
  };
  if (try_folder(folder)) return;
  for (const char* up : {"", "../", "../../"}) {
    for (const char* name : {"textures", "texture"}) {
      const std::string place = search.subfolder(folder + up, name);
      if (!place.empty() && try_folder(place)) return;
    }
  }
  for (const std::string& name : spellings) {
    if (search.try_whole_archive(folder, name)) return;
  }
}

enum class ReferenceKind { texture, other };

std::optional<std::string> find_referred_file(const std::string& referrer, std::string_view name,
                                              ReferenceKind kind, LoadContext context) {
  if (name.size() >= PATH_MAX || name.find('\0') != std::string_view::npos) return std::nullopt;
  const std::string folder = folder_prefix(referrer);
  Search search(context);
  search_for(search, folder, name);
  const std::string refusal = search.refusal;  // only the name as written is reported
  const Names names = split_path(bare_name(name), "/\\");
  const bool may_guess =
      !names.empty() && names.back() != ".." && (!is_url(bare_name(name)) || name.starts_with("file:"));
  // `gzip *` compresses a model's other files along with it.
  if (!search.found && may_guess && has_extension(referrer, ".gz"))
    search_for(search, folder, std::string(bare_name(name)) + ".gz");
  if (!search.found && may_guess) {
    if (kind == ReferenceKind::texture) {
      search_texture_folders(search, folder, names);
    } else {
      search.try_whole_archive(folder, names.back());
    }
  }
  if (search.found || refusal.empty()) return search.found;
  throw Error({.file = referrer}, "\"" + std::string(name) + "\" " + refusal);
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
                                          LoadContext context) {
  return find_referred_file(referrer, name, ReferenceKind::other, context);
}

std::optional<std::string> find_texture(const std::string& referrer, std::string_view name,
                                        LoadContext context) {
  return find_referred_file(referrer, name, ReferenceKind::texture, context);
}

std::string without_gzip_extension(std::string_view path) {
  return has_extension(path, ".gz") ? without_extension(path) : std::string(path);
}

FileBytes read_file(const std::string& path, LoadContext context) {
  FileBytes bytes =
      context.scope.archive != nullptr ? FileBytes(context.scope.archive->read(path)) : FileBytes::read(path);
  if (context.scope.archive == nullptr) record(context.log.files_read, path);
  if (context.scope.decompression == nullptr || !has_extension(path, ".gz") || !is_gzip(bytes.view()))
    return bytes;
  try {
    if (context.scope.archive == nullptr) context.scope.decompression->add_input(bytes.view().size());
    return FileBytes(gunzip(bytes.view(), *context.scope.decompression));
  } catch (const Error& error) {
    throw error.in_file(path);
  }
}

}  // namespace rastr
