#pragma once

#include <set>
#include <string>
#include <string_view>
#include <vector>

#include "formats/files/load_context.h"
#include "formats/obj/tinyobj.h"

namespace rastr {

// What a map has for its channel after "-imfchan l". The library gives 'l' to any bump map that names none.
inline constexpr char luminance_channel = 'y';

// A material as its MTL file writes it.
struct MtlEntry {
  std::string name;
  std::string file;  // its textures are looked for beside this
  tinyobj::material_t values;
  std::set<std::string_view> keywords;  // those that it has, as the library spells them

  bool has(std::string_view keyword) const { return keywords.contains(keyword); }
};

// A line that cannot be read gives a warning.
std::vector<MtlEntry> parse_mtl(std::string_view bytes, const std::string& file, LoadContext context);

// The text before a comment. 3ds Max's "Material #25" has none.
std::string_view without_comment(std::string_view text);

// Opens the entry's images, and gives its material for this mesh. A texture takes the place of the mesh's
// colours. Exporters write placeholders that would be black, white or invisible if they were taken at their
// word, so the material is the one that the author meant.
MaterialPtr read_material(const MtlEntry& entry, Mesh& mesh, LoadContext context);

}  // namespace rastr
