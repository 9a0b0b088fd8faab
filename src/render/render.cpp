#include "render/render.h"

#include <algorithm>

#include "render/bands/rasterizer.h"
#include "render/planner.h"
#include "render/stereo.h"
#include "scene/walk.h"

namespace rastr {
namespace {

// One eye's picture, a strip at a time.
struct EyeRenderer {
  EyeRenderer(Planner& planner, int eye, const Kernels& kernels, RenderStats& stats)
      : plan(planner.plan(eye, stats)), rasterizer(plan, kernels, stats), marks(planner.marks(eye)) {
    frame.far = planner.farthest_plane();
  }

  void draw_rows(int top, int rows) {
    rasterizer.draw_rows(top, rows, frame);
    draw_marks(marks, frame.color, top);
  }

  Plan plan;
  Rasterizer rasterizer;
  std::vector<Mark> marks;
  Frame frame;
};

// `take` may keep the frame.
RenderStats render_strips(const Scene& scene, const RenderOptions& options, bool in_one_piece,
                          const std::function<void(Frame&)>& take) {
  const Kernels& kernels = kernels_for(options.simd);
  const bool both_eyes = scene.stereo && scene.stereo->mode != StereoMode::files;
  RenderStats stats;
  Planner planner(scene, kernels);
  EyeRenderer first(planner,
                    !scene.stereo                           ? 0
                    : both_eyes || options.eye == Eye::left ? -1
                                                            : 1,
                    kernels, stats);
  std::optional<EyeRenderer> right;
  if (both_eyes) right.emplace(planner, 1, kernels, stats);

  const int height = scene.image.height;
  const int strip_rows = in_one_piece ? height : first.rasterizer.strip_rows();
  for (int top = 0; top < height; top += strip_rows) {
    const int rows = std::min(strip_rows, height - top);
    first.draw_rows(top, rows);
    if (right) {
      right->draw_rows(top, rows);
      Frame joined = join_eyes(first.frame, right->frame, scene.stereo->mode);
      take(joined);
    } else {
      take(first.frame);
    }
  }
  return stats;
}

}  // namespace

int picture_width(const Scene& scene) {
  return scene.stereo && scene.stereo->mode == StereoMode::side_by_side ? 2 * scene.image.width
                                                                        : scene.image.width;
}

void prepare_textures(const Scene& scene) {
  Surfaces surfaces(scene);
  const auto prepare = [&](const Object& object, const DMat4& /*world_from_object*/) {
    for (const Part& part : object.model->parts) {
      const Material* material = object.material_for(part);
      if (material != nullptr) surfaces.of({part.mesh.get(), material, object.state.get()});
    }
  };
  for (const Pass& pass : scene.passes) walk_objects(pass.objects, prepare);
}

RenderStats render_rows(const Scene& scene, const RenderOptions& options,
                        const std::function<void(const Frame&)>& take) {
  return render_strips(scene, options, false, take);
}

Frame render(const Scene& scene, const RenderOptions& options, RenderStats* stats) {
  Frame whole;
  const RenderStats counts =
      render_strips(scene, options, true, [&](Frame& frame) { whole = std::move(frame); });
  if (stats != nullptr) *stats += counts;
  return whole;
}

}  // namespace rastr
