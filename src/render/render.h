#pragma once

#include <cstdint>
#include <functional>

#include "platform/simd_level.h"
#include "render/data/frame.h"
#include "render/data/stats.h"
#include "scene/scene.h"

namespace rastr {

enum class Eye { left, right };

struct RenderOptions {
  SimdLevel simd = best_simd_level();
  Eye eye = Eye::left;  // which one a scene with StereoMode::files draws
};

// The width of the picture, which a side-by-side stereo pair doubles.
int picture_width(const Scene& scene);

// Builds the mipmaps that the scene needs. It is the last step of loading; a render does it when left out.
void prepare_textures(const Scene& scene);

// Hands the picture to `take` in strips from the top, on the calling thread, so that memory does not grow
// with its height. The work runs on worker_count() threads, and the bytes depend on neither that nor
// options.simd.
RenderStats render_rows(const Scene& scene, const RenderOptions& options,
                        const std::function<void(const Frame&)>& take);

// The whole picture at once.
Frame render(const Scene& scene, const RenderOptions& options = {}, RenderStats* stats = nullptr);

}  // namespace rastr
