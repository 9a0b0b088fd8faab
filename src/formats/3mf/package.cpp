#include "formats/3mf/package.h"

#include "formats/text/uri.h"
#include "platform/strings.h"

namespace rastr::threemf {
namespace {

std::string entry_key(std::string_view name) {
  std::string key = to_lower(replace_all(percent_decode(name), "\\", "/"));
  return key.erase(0, key.find_first_not_of('/'));
}

}  // namespace

Package::Package(std::string_view bytes, DecompressionBudget& budget) : zip_(bytes), budget_(budget) {
  for (const ZipEntry& entry : zip_.entries()) entries_.emplace(entry_key(entry.name), &entry);
}

const ZipEntry* Package::find(std::string_view name) const {
  const auto found = entries_.find(entry_key(name));
  return found == entries_.end() ? nullptr : found->second;
}

const ZipEntry* Package::first_with_extension(std::string_view extension) const {
  for (const auto& [key, entry] : entries_) {
    if (key.ends_with(extension)) return entry;
  }
  return nullptr;
}

bool is_package(const ZipArchive& zip) {
  bool has_model_part = false;
  bool has_relationships = false;
  for (const ZipEntry& entry : zip.entries()) {
    const std::string key = entry_key(entry.name);
    if (key.ends_with("3d/3dmodel.model")) return true;
    has_model_part |= key.ends_with(".model");
    has_relationships |= key == "_rels/.rels";
  }
  return has_model_part && has_relationships;
}

}  // namespace rastr::threemf
