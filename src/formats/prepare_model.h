#pragma once

#include "formats/files/texture_budget.h"
#include "formats/read_model.h"

namespace rastr {

// The side that curved surfaces are meshed for. It is rounded up, so that pictures of like sizes share a
// mesh.
int picture_side_for(int width, int height);
inline constexpr int side_without_picture = 2048;

// Meshes the curved surfaces, fits the images into `room` pixels, decodes the small ones, and makes the
// materials. Reducing the images gives a warning. The result has at least one primitive.
ModelPtr prepare_model(const ModelSource& source, int picture_side, uint64_t room, LoadContext context);

// Reads and prepares the file that a scene names, through the scope's cache, and counts its images.
// `file.bytes` is not used.
ModelPtr load_model(const ModelFile& file, int picture_side, TextureBudget& budget, LoadContext context);

// Checks the images that nothing has decoded yet. If one is damaged it warns, and gives the model with the
// materials that it has without that image.
ModelPtr without_damaged_images(const ModelPtr& model, LoadContext context);

}  // namespace rastr
