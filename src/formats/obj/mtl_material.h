#pragma once

#include "formats/obj/mtl.h"
#include "scene/material.h"

namespace rastr {

// What a mesh offers its material.
struct MeshTraits {
  bool has_uvs;
  bool has_colors;
};

// The material that the entry's author meant, with its textures loaded. Exporters write placeholders that
// would be black, white or invisible if they were taken at their word.
Material make_material(const MtlEntry& entry, MeshTraits mesh, LoadContext& context);

}  // namespace rastr
