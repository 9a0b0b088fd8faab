#pragma once

#include <cstdint>

namespace rastr {

// In primitives: what the scene submitted, and what each step removed of it.
struct RenderStats {
  uint64_t submitted = 0;
  uint64_t frustum_culled = 0;
  uint64_t portal_culled = 0;
  uint64_t occlusion_culled = 0;
  uint64_t back_face_culled = 0;

  RenderStats& operator+=(const RenderStats& more) {
    submitted += more.submitted;
    frustum_culled += more.frustum_culled;
    portal_culled += more.portal_culled;
    occlusion_culled += more.occlusion_culled;
    back_face_culled += more.back_face_culled;
    return *this;
  }
};

}  // namespace rastr
