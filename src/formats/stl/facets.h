#pragma once

#include <functional>
#include <string_view>
#include <vector>

#include "formats/files/model_file.h"
#include "formats/model/raw_model.h"

namespace rastr {

// Appends three corners for each triangle in a chunk of the file.
using ReadFacets = std::function<void(std::string_view chunk, Buffer<Vec3>& corners)>;

// STL repeats a vertex in each of its triangles. This reads the chunks, and stores each vertex once, in the
// order that they first come.
RawModel weld_facets(const std::vector<std::string_view>& chunks, size_t expected_triangles,
                     const ReadFacets& read);

bool starts_as_text_stl(std::string_view bytes);

Model read_text_stl(const ModelFile& file, LoadContext context);

}  // namespace rastr
