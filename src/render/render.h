#pragma once

#include <cstdint>
#include <functional>

#include "platform/simd_level.h"
#include "render/frame.h"
#include "scene/scene.h"

namespace rastr {

enum class Eye { left, right };

struct RenderOptions {
  SimdLevel simd = best_simd_level();
  Eye eye = Eye::left;  // which one a scene with StereoMode::files draws
};

// In primitives: what the scene submitted, and what each step removed of it.
struct RenderStats {
  uint64_t submitted = 0;
  uint64_t frustum_culled = 0;
  uint64_t portal_culled = 0;
  uint64_t occlusion_culled = 0;
  uint64_t back_face_culled = 0;

  RenderStats& operator+=(const RenderStats& more);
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
