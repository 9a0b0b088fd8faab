#pragma once

#include <functional>
#include <span>

#include "formats/files/load_context.h"
#include "platform/simd_level.h"
#include "scene/scene.h"

// The last stage of loading: it decodes what the pictures read of their large images.

namespace rastr {

bool has_pageable_images(const Scene& scene);

// Where the images are large beside the pictures, each scene is drawn once without texels, to learn exactly
// which tiles it reads: the feedback pass of virtual texturing. Any other picture is still right, but costs
// more. Only the images of the first of the `count` scenes are decoded. `scene_at` may be asked twice for
// each.
void page_textures(size_t count, const std::function<Scene(size_t)>& scene_at, SimdLevel simd);
void page_textures(std::span<const Scene> scenes, SimdLevel simd);

// Checks the images that nothing has decoded yet. A model's damaged image gives a warning, and its materials
// do without it. One that the scene names is an Error.
void drop_damaged_images(Scene& scene, LoadContext context);

}  // namespace rastr
