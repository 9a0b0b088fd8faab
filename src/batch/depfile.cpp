#include "batch/depfile.h"

#include <glob.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <filesystem>
#include <set>

#include "batch/inputs.h"
#include "platform/output_file.h"
#include "platform/path_text.h"
#include "platform/strings.h"

namespace rastr {
namespace {

bool has_control_character(const std::string& path) {
  return std::ranges::any_of(path, [](char c) { return static_cast<uint8_t>(c) < ' ' || c == '\x7f'; });
}

// File names are untrusted, and Make runs what follows a semicolon as a command. Make and Ninja have no
// common escape for these characters.
bool make_can_name(const std::string& path) {
  return !has_control_character(path) && path.find_first_of(";=|%\\") == std::string::npos &&
         !path.ends_with(')');
}

// Make takes [ * ? for wildcards and a leading ~ for a home folder. Ninja ends a name at the rest, and keeps
// any backslash that would escape them.
bool both_can_name(const std::string& path) {
  return make_can_name(path) && path.find_first_of("[*?'\"&<>^`") == std::string::npos &&
         !path.starts_with('~') && !path.ends_with(':') && !path.ends_with(' ');
}

std::string make_word(const std::string& path) {
  return backslashed(replace_all(path, "$", "$$"), " #:");
}

// Ninja accepts only unescaped wildcards, and Make reads those literally if they match no other file. So they
// are escaped only when they do.
std::string target_word(const std::string& path) {
  if (path.find_first_of("[*?") == std::string::npos) return make_word(path);
  glob_t matches{};
  const bool matches_other =
      glob(path.c_str(), 0, nullptr, &matches) == 0 && (matches.gl_pathc > 1 || matches.gl_pathv[0] != path);
  globfree(&matches);
  return matches_other ? backslashed(make_word(path), "[*?") : make_word(path);
}

// The link is relative, so that it still holds when the whole tree is moved. Empty if it can't be made.
std::string link_to_source(const std::string& folder, const std::string& source) {
  namespace fs = std::filesystem;
  std::error_code error;
  fs::create_directories(folder, error);
  const fs::path way = fs::relative(join_path(folder_of(source), "."), folder, error);
  if (error) return "";
  const std::string target = (way / file_name_of(source)).string();
  const std::string link = join_path(folder, "source-" + std::to_string(stable_hash(target)));
  const bool made = symlink(target.c_str(), link.c_str()) == 0 ||
                    (errno == EEXIST && fs::read_symlink(link, error) == target);
  return made ? link : "";
}

}  // namespace

std::string Depfile::text(const Alias& alias) const {
  std::string text;
  std::set<std::string> all_sources;
  for (const auto& [picture, sources] : rules_) {
    if (!make_can_name(picture)) continue;
    text += target_word(picture) + ":";
    for (const std::string& source : sources) {
      const std::string path = both_can_name(source) ? source : alias(source);
      const std::string word = path.empty() ? "rastr-always-stale" : make_word(path);
      text += " \\\n  " + word;
      all_sources.insert(word);
    }
    text += "\n";
  }
  // With an empty rule, a source that has gone makes its picture stale instead of stopping the build.
  for (const std::string& source : all_sources) text += source + ":\n";
  return text;
}

void Depfile::write(const std::string& path) const {
  std::string folder = is_stream(path) ? "" : folder_of(path);
  while (!both_can_name(folder)) folder = folder_of(folder);
  write_file(path, text([&](const std::string& source) {
               return link_to_source(join_path(folder, ".rastr"), source);
             }));
}

}  // namespace rastr
