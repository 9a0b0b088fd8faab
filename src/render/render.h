#pragma once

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

// These draw on worker_count() threads, and the bytes depend on neither that nor options.simd.

// Hands the picture to `take` in strips from the top, one at a time but on any thread, while further strips
// are drawn. Memory does not grow with the picture's height.
RenderStats render_rows(const Scene& scene, const RenderOptions& options,
                        const std::function<void(const Frame&)>& take);

struct StripEncoder {
  int row_step = 1;  // a power of two; every strip starts at a multiple of it
  // Runs for several strips at once, in any order. `above` is the strip before, or null. The function that it
  // returns is called as render_rows() calls `take`, and may still use `strip`.
  std::function<std::function<void()>(const Frame& strip, const Frame* above)> encode;
};

// Draws, encodes and writes strips, all at once. `encoding_ms` gets the encoder's share of the time that this
// takes, going by how long the threads spend in it.
RenderStats render_and_encode(const Scene& scene, const RenderOptions& options, const StripEncoder& encoder,
                              double& encoding_ms);

// The whole picture at once.
Frame render(const Scene& scene, const RenderOptions& options = {}, RenderStats* stats = nullptr);

}  // namespace rastr
