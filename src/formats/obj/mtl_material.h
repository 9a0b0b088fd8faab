#pragma once

#include "formats/files/load_context.h"
#include "formats/obj/mtl.h"

namespace rastr {

// Opens the entry's images, and gives its material for this mesh. A texture takes the place of the mesh's
// colours. Exporters write placeholders that would be black, white or invisible if they were taken at their
// word, so the material is the one that the author meant.
MaterialPtr read_material(const MtlEntry& entry, Mesh& mesh, LoadContext context);

}  // namespace rastr
