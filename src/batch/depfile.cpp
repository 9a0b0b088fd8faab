#include "batch/depfile.h"

#include <set>

#include "platform/strings.h"

namespace rastr {
namespace {

// Strangers choose the names of textures, and Make runs what follows a semicolon. Nothing escapes these for
// both programs.
bool can_be_named(const std::string& path) {
  return path.find_first_of("\n\r\t;=|%\\") == std::string::npos && !path.ends_with(')');
}

std::string make_word(const std::string& path) {
  return backslashed(replace_all(path, "$", "$$"), " #:");
}

}  // namespace

void Depfile::add(const std::string& picture, const std::vector<std::string>& sources) {
  rules_.emplace(picture, sources);
}

std::string Depfile::text() const {
  std::string text;
  std::set<std::string> all_sources;
  for (const auto& [picture, sources] : rules_) {
    if (!can_be_named(picture)) continue;
    text += make_word(picture) + ":";
    for (const std::string& source : sources) {
      const std::string word = can_be_named(source) ? make_word(source) : "rastr-always-stale";
      text += " \\\n  " + word;
      all_sources.insert(word);
    }
    text += "\n";
  }
  // With an empty rule, a source that has gone makes its picture stale instead of stopping the build.
  for (const std::string& source : all_sources) text += source + ":\n";
  return text;
}

}  // namespace rastr
