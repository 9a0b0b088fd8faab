#include <algorithm>
#include <map>
#include <set>

#include "formats/files/references.h"
#include "formats/obj/mtl.h"
#include "formats/obj/obj_data.h"
#include "formats/text/text.h"
#include "formats/text/text_scanner.h"
#include "platform/error.h"
#include "platform/number_text.h"
#include "platform/strings.h"

namespace rastr {
namespace {

// A name as it is compared when no exact match is found.
std::string loose_name(std::string_view name) {
  std::string loose;
  for (const char c : without_comment(name)) {
    if (c != '"' && !is_space(c)) loose += to_lower(c);
  }
  return loose;
}

// Cuts after each word that ends in ".mtl".
std::vector<std::string_view> library_names(std::string_view text) {
  std::vector<std::string_view> names;
  const char* start = text.data();
  for (TextScanner scanner(text); scanner.has_word();) {
    const std::string word = to_lower(std::string(scanner.word()));
    if (!word.ends_with(".mtl") && !word.ends_with(".mtl\"")) continue;
    names.push_back(trimmed({start, scanner.unread().data()}));
    start = scanner.unread().data();
  }
  return names;
}

class MtlLibraries {
 public:
  MtlLibraries(const std::string& path, LoadContext context) : path_(path), context_(context) {}

  // The text is one name that may have spaces, or else several.
  void read(std::string_view text) {
    constexpr size_t max_libraries = 1000;
    if (text.empty() || asked_.size() >= max_libraries || !asked_.emplace(text).second) return;
    if (const std::vector<std::string_view> names = library_names(text); names.size() > 1) {
      for (const std::string_view name : names) read(name);
      return;
    }
    if (read_named(text)) return;
    // A model and its library are often renamed together, and the line is left as it was.
    if (entries_.empty() && read_named(own_library_name())) return;
    complete_ = false;
    warn(context_, path_, "the material library " + quoted_word(text) + " is missing");
  }

  const MtlEntry* find(const std::string& name) const {
    if (const auto exact = by_name_.find(name); exact != by_name_.end()) return &entries_[exact->second];
    const auto loose = by_loose_name_.find(loose_name(name));
    return loose == by_loose_name_.end() ? nullptr : &entries_[loose->second];
  }

  const std::vector<MtlEntry>& entries() const { return entries_; }
  // False if no library was named, or one has had a warning already. An undefined material then gets none.
  bool should_define_all() const { return complete_ && !asked_.empty(); }

 private:
  std::string own_library_name() const {
    const std::string name = without_gzip_extension(path_.substr(path_.rfind('/') + 1));
    return name.substr(0, name.rfind('.')) + ".mtl";
  }

  // Returns false when there is no such file. One that is refused gives a warning.
  bool read_named(std::string_view name) {
    try {
      const std::optional<std::string> file = find_reference(path_, name, context_);
      if (!file || !files_.insert(*file).second) return file.has_value();
      for (MtlEntry& entry : parse_mtl(read_file(*file, context_).view(), *file, context_)) {
        by_name_.emplace(entry.name, entries_.size());
        by_loose_name_.emplace(loose_name(entry.name), entries_.size());
        entries_.push_back(std::move(entry));
      }
    } catch (const Error& error) {
      complete_ = false;
      record(context_.log.warnings, error.in_file(path_).what());
    }
    return true;
  }

  const std::string& path_;
  LoadContext context_;
  std::set<std::string, std::less<>> asked_;
  std::set<std::string> files_;
  std::vector<MtlEntry> entries_;
  std::map<std::string, size_t> by_name_, by_loose_name_;
  bool complete_ = true;
};

// Fills the elements' columns, and returns the entry for each number in them. Number 0 has none.
std::vector<std::optional<MtlEntry>> number_materials(ObjData& data, const MtlLibraries& libraries,
                                                      std::set<std::string>& undefined) {
  std::vector<std::optional<MtlEntry>> used(1);
  std::map<const MtlEntry*, uint32_t> numbers{{nullptr, 0}};
  uint32_t current = 0;
  const auto choose = [&](const MtlEntry* entry) {
    const auto [place, is_new] = numbers.emplace(entry, used.size());
    if (is_new) used.emplace_back(*entry);
    current = place->second;
  };
  const auto fill_to = [&](size_t faces, size_t lines, size_t points) {
    data.faces.materials.append(current, faces - data.faces.materials.size());
    data.lines.materials.append(current, lines - data.lines.materials.size());
    data.points.materials.append(current, points - data.points.materials.size());
  };
  // Scanners write a library of one material, and no usemtl line.
  if (libraries.entries().size() == 1 && data.count(ObjSetting::Kind::material) == 0) {
    choose(libraries.entries().data());
  }
  for (const ObjSetting& setting : data.settings) {
    if (setting.kind != ObjSetting::Kind::material) continue;
    fill_to(setting.faces, setting.lines, setting.points);
    const std::string name = to_utf8(setting.text);
    choose(libraries.find(name));
    if (current == 0 && !name.empty() && name != "(null)") undefined.insert(name);
  }
  fill_to(data.face_sizes.size(), data.lines.corners.size() / 2, data.points.corners.size());
  return used;
}

}  // namespace

MaterialOf assign_materials(ObjData& data, const std::string& path, LoadContext context) {
  MtlLibraries libraries(path, context);
  for (const ObjSetting& setting : data.settings) {
    if (setting.kind == ObjSetting::Kind::library) libraries.read(without_comment(setting.text));
  }
  std::set<std::string> undefined;
  std::vector<std::optional<MtlEntry>> used = number_materials(data, libraries, undefined);
  if (!undefined.empty() && libraries.should_define_all()) {
    const size_t others = undefined.size() - 1;
    warn(context, path,
         "no library defines the material " + quoted_word(*undefined.begin()) +
             (others == 0 ? "" : ", nor " + counted(others, "other material")));
  }
  // An exporter that takes "d" for transparency would leave nothing to see.
  const auto is_visible = [](const auto& entry) { return entry && entry->values.dissolve > 0; };
  if (std::ranges::none_of(used, is_visible)) {
    for (auto& entry : used) {
      if (entry) entry->values.dissolve = 1;
    }
  }

  return [used = std::move(used), context](uint32_t number, Mesh& mesh) -> MaterialPtr {
    if (std::ranges::all_of(mesh.colors, [](Color color) { return color == Color(1); }))
      mesh.colors = Buffer<Color>();
    return used[number] ? read_material(*used[number], mesh, context) : nullptr;
  };
}

}  // namespace rastr
