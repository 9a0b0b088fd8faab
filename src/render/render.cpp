#include "render/render.h"

#include <algorithm>
#include <atomic>
#include <bit>

#include "platform/pipeline.h"
#include "platform/stopwatch.h"
#include "render/bands/rasterizer.h"
#include "render/planner.h"
#include "render/stereo.h"
#include "scene/walk.h"

namespace rastr {
namespace {

struct EyeRenderer {
  EyeRenderer(Planner& planner, int eye, const Kernels& kernels, RenderStats& stats)
      : plan(planner.plan(eye, stats)), rasterizer(plan, kernels, stats), marks(planner.marks(eye)) {}

  Plan plan;
  Rasterizer rasterizer;
  std::vector<Mark> marks;
};

// The eyes that one picture shows, as Planner numbers them.
std::vector<int> eyes_in_picture(const Scene& scene, Eye chosen) {
  if (!scene.stereo) return {0};
  if (scene.stereo->mode != StereoMode::files) return {-1, 1};
  return {chosen == Eye::left ? -1 : 1};
}

// Some rows of the picture, on their way from the rasteriser to a file.
struct Strip {
  int rows = 0;
  std::array<Frame, 2> eyes;  // once it is drawn, the first holds the finished rows
  std::function<void()> write;
};

// Plans a picture and builds its geometry, and then gives the stages that draw its strips.
class StripRenderer {
 public:
  StripRenderer(const Scene& scene, const RenderOptions& options, int row_step)
      : scene_(scene), kernels_(kernels_for(options.simd)), planner_(scene, kernels_), strip_rows_(row_step) {
    for (const int eye : eyes_in_picture(scene, options.eye)) {
      const int band_rows = eyes_.emplace_back(planner_, eye, kernels_, stats_).rasterizer.band_rows();
      strip_rows_ = std::max(strip_rows_, band_rows);
      min_band_rows_ = std::min(min_band_rows_, band_rows);
    }
  }

  const RenderStats& stats() const { return stats_; }

  // A part of a strip is one band of one eye.
  PipelineStages<Strip> drawing_stages() {
    return {.start = [this](size_t index, Strip& strip) { start(static_cast<int>(index), strip); },
            .parts = eyes_.size() * pieces(std::min(strip_rows_, scene_.image.height), min_band_rows_),
            .make = [this](size_t /*index*/, size_t part, int worker,
                           Strip& strip) { draw_part(part, worker, strip); },
            .join_parts = [this](Strip& strip) { finish(strip); }};
  }

  void run(PipelineStages<Strip> stages) const {
    // Enough that the other threads can go on while one has a slow band, or is writing.
    constexpr size_t bands_ahead_each = 8;
    const size_t window = bands_ahead_each * worker_count() / stages.parts + 2;
    Pipeline<Strip>(std::move(stages), window).run(pieces(scene_.image.height, strip_rows_));
  }

 private:
  static size_t pieces(int rows, int rows_each) { return (rows + rows_each - 1) / rows_each; }

  void start(int index, Strip& strip) const {
    const int top = index * strip_rows_;
    strip.rows = std::min(strip_rows_, scene_.image.height - top);
    for (size_t eye = 0; eye < eyes_.size(); ++eye) {
      eyes_[eye].rasterizer.shape_frame(top, strip.rows, strip.eyes[eye]);
      strip.eyes[eye].far = far_;
    }
  }

  void draw_part(size_t part, int worker, Strip& strip) {
    const size_t eye = part % eyes_.size();
    Rasterizer& rasterizer = eyes_[eye].rasterizer;
    const int first = static_cast<int>(part / eyes_.size()) * rasterizer.band_rows();
    if (first < strip.rows) rasterizer.draw_band(first, strip.rows, worker, strip.eyes[eye]);
  }

  void finish(Strip& strip) const {
    for (size_t eye = 0; eye < eyes_.size(); ++eye)
      draw_marks(eyes_[eye].marks, strip.eyes[eye].color, strip.eyes[eye].top);
    if (eyes_.size() == 2) strip.eyes[0] = join_eyes(strip.eyes[0], strip.eyes[1], scene_.stereo->mode);
  }

  const Scene& scene_;
  const Kernels& kernels_;
  Planner planner_;
  double far_ = planner_.farthest_plane();
  RenderStats stats_;
  std::deque<EyeRenderer> eyes_;
  int strip_rows_;
  int min_band_rows_ = INT32_MAX;
};

// Adds the time of each call of `step` to a total that threads share.
template <class Step>
auto timed_step(std::atomic<double>& total_ms, Step step) {
  return [&total_ms, step = std::move(step)](auto&&... arguments) {
    const Stopwatch clock;
    step(arguments...);
    total_ms += clock.milliseconds();
  };
}

}  // namespace

int picture_width(const Scene& scene) {
  return scene.stereo && scene.stereo->mode == StereoMode::side_by_side ? 2 * scene.image.width
                                                                        : scene.image.width;
}

void prepare_textures(const Scene& scene) {
  Surfaces surfaces(scene);
  const auto prepare = [&](const Object& object, const DMat4& /*world_from_object*/) {
    for (const Piece& piece : object.model->pieces) {
      const Material* material = object.material_for(piece);
      if (material != nullptr) surfaces.of({piece.mesh.get(), material, object.state.get()});
    }
  };
  walk_passes(scene.passes, prepare);
}

RenderStats render_and_encode(const Scene& scene, const RenderOptions& options, const StripEncoder& encoder,
                              double& encoding_ms) {
  StripRenderer renderer(scene, options, encoder.row_step);
  std::atomic<double> drawing = 0;
  std::atomic<double> encoding = 0;
  PipelineStages<Strip> stages = renderer.drawing_stages();
  stages.make = timed_step(drawing, stages.make);
  stages.join_parts = timed_step(drawing, stages.join_parts);
  stages.encode = timed_step(encoding, [&](Strip& strip, const Strip* above) {
    strip.write = encoder.encode(strip.eyes[0], above != nullptr ? &above->eyes[0] : nullptr);
  });
  stages.take = timed_step(encoding, [](Strip& strip) { std::exchange(strip.write, nullptr)(); });
  const Stopwatch clock;
  renderer.run(std::move(stages));
  encoding_ms = encoding > 0 ? clock.milliseconds() * encoding / (drawing + encoding) : 0;
  return renderer.stats();
}

RenderStats render_rows(const Scene& scene, const RenderOptions& options,
                        const std::function<void(const Frame&)>& take) {
  StripRenderer renderer(scene, options, 1);
  PipelineStages<Strip> stages = renderer.drawing_stages();
  stages.take = [&](Strip& strip) { take(strip.eyes[0]); };
  renderer.run(std::move(stages));
  return renderer.stats();
}

Frame render(const Scene& scene, const RenderOptions& options, RenderStats* stats) {
  const auto one_strip = static_cast<int>(std::bit_ceil(static_cast<unsigned>(scene.image.height)));
  StripRenderer renderer(scene, options, one_strip);
  Frame whole;
  PipelineStages<Strip> stages = renderer.drawing_stages();
  stages.take = [&](Strip& strip) { whole = std::move(strip.eyes[0]); };
  renderer.run(std::move(stages));
  if (stats != nullptr) *stats += renderer.stats();
  return whole;
}

}  // namespace rastr
