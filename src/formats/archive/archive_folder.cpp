#include "formats/archive/archive_folder.h"

#include <algorithm>

#include "formats/text/text.h"
#include "platform/error.h"
#include "platform/escape.h"
#include "platform/path_text.h"
#include "platform/strings.h"

namespace rastr {
namespace {

// Sketchfab puts the author's own zip inside its download. Anything deeper than this is not opened.
constexpr int deepest_inner_archive = 3;

// Resolves "." and "..". The second stops at the top, as it does at a file system's root.
std::string confined_path(std::string_view path) {
  std::vector<std::string> names;
  for (std::string& name : split(replace_all(path, "\\", "/"), '/')) {
    if (name == ".." && !names.empty()) names.pop_back();
    if (!name.empty() && name != "." && name != "..") names.push_back(std::move(name));
  }
  return join(names, "/");
}

bool is_hidden_entry(const std::string& path) {
  const std::string rooted = "/" + path;
  return rooted.find("/.") != std::string::npos || rooted.find("/__MACOSX/") != std::string::npos;
}

// In UTF-8, U+0300 to U+033F and U+3099 to U+309A: the accents that macOS stores apart from their letters.
bool starts_with_combining_mark(std::string_view text) {
  return text.starts_with('\xCC') || text.starts_with("\xE3\x82\x99") || text.starts_with("\xE3\x82\x9A");
}

// Whether the same name could well be spelt with other bytes elsewhere.
bool has_unusual_encoding(std::string_view name) {
  for (size_t i = 0; i < name.size(); ++i) {
    if (starts_with_combining_mark(name.substr(i))) return true;
  }
  return !is_utf8(name);
}

// What is the same in every encoding of a name: each run of other letters than ASCII becomes one "?".
std::string ascii_letters(std::string_view name) {
  std::string letters;
  for (size_t i = 0; i < name.size(); ++i) {
    if (starts_with_combining_mark(name.substr(i)) && !letters.empty()) letters.pop_back();
    const char letter = static_cast<uint8_t>(name[i]) < 0x80 ? to_lower(name[i]) : '?';
    if (letter != '?' || !letters.ends_with('?')) letters += letter;
  }
  return letters;
}

}  // namespace

ArchiveFolder::ArchiveFolder(const std::string& path, std::string_view bytes, DecompressionBudget& budget)
    : root_(path + "/"), budget_(budget) {
  add_archive("", bytes, 0);
  for (const auto& [name, file] : files_) {
    const std::string lower = to_lower(name);
    by_lower_path_.emplace(lower, &name);
    by_lower_name_.emplace(file_name_of(lower), &name);
    const std::string_view stored = file.entry->stored_name;
    if (is_ascii(name)) continue;
    // A material file is often in the same code page as the archive's names.
    if (stored != file.entry->name)
      by_lower_name_.emplace(to_lower(file_name_of(confined_path(stored))), &name);
    by_ascii_letters_.emplace(ascii_letters(file_name_of(name)), &name);
  }
}

void ArchiveFolder::add_archive(const std::string& folder, std::string_view bytes, int depth) {
  const ZipArchive& archive = archives_.emplace_back(bytes);
  for (const ZipEntry& entry : archive.entries()) {
    const std::string name = folder + confined_path(entry.name);
    const bool listed = !is_hidden_entry(name);
    if (!files_.try_emplace(name, File{&archive, &entry, listed}).second) continue;
    if (listed && has_extension(name, ".zip")) add_inner_archive(name, depth + 1);
  }
}

void ArchiveFolder::add_inner_archive(const std::string& name, int depth) {
  const File file = files_.at(name);
  files_.erase(name);
  if (depth <= deepest_inner_archive) budget_.spend(file.entry->size, file.entry->compressed_size);
  try {
    if (depth > deepest_inner_archive) throw Error("the archive is nested too deeply");
    add_archive(name + "/", inner_bytes_.emplace_back(file.archive->read(*file.entry)), depth);
  } catch (const Error& error) {
    if (error.kind() == ErrorKind::decompressed_bytes) throw;
    warnings_.push_back(describe({.file = root_ + name}, error.cause() + "; it is left out"));
  }
}

std::vector<std::string> ArchiveFolder::list() const {
  std::vector<std::string> paths;
  for (const auto& [name, file] : files_) {
    if (file.listed) paths.push_back(root_ + name);
  }
  return paths;
}

std::optional<std::string> ArchiveFolder::find(std::string_view path) const {
  if (!path.starts_with(root_)) return std::nullopt;
  const std::string name = confined_path(path.substr(root_.size()));
  if (files_.contains(name)) return root_ + name;
  const auto found = by_lower_path_.find(to_lower(to_utf8(name)));
  if (found == by_lower_path_.end()) return std::nullopt;
  return root_ + *found->second;
}

std::optional<std::string> ArchiveFolder::find_nearest(std::string_view file_name,
                                                       std::string_view folder) const {
  auto [first, last] = by_lower_name_.equal_range(to_lower(std::string(file_name)));
  if (first == last) std::tie(first, last) = by_lower_name_.equal_range(to_lower(to_utf8(file_name)));
  if (first == last) {
    std::tie(first, last) = by_ascii_letters_.equal_range(ascii_letters(file_name));
    // This is a guess, so it must be the only one, and an encoding must explain the difference.
    if (first == last || std::next(first) != last) return std::nullopt;
    if (!has_unusual_encoding(file_name) &&
        !has_unusual_encoding(files_.at(*first->second).entry->stored_name))
      return std::nullopt;
  }
  folder.remove_prefix(std::min(folder.size(), root_.size()));
  const auto shared_folders = [&](const Index::value_type& item) {
    return std::count(folder.begin(), std::ranges::mismatch(folder, *item.second).in1, '/');
  };
  return root_ + *std::ranges::max_element(first, last, {}, shared_folders)->second;
}

std::string ArchiveFolder::read(const std::string& path) const {
  try {
    const auto found = path.starts_with(root_) ? files_.find(path.substr(root_.size())) : files_.end();
    if (found == files_.end()) throw Error("the archive has no such file");
    const File& file = found->second;
    budget_.spend(file.entry->size, file.entry->compressed_size);
    return file.archive->read(*file.entry);
  } catch (const Error& error) {
    throw error.in_file(path);
  }
}

}  // namespace rastr
