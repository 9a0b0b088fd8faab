#include "picture/frame_scenes.h"

#include <atomic>

#include "math/transform.h"
#include "picture/prepare_scenes.h"
#include "platform/pipeline.h"
#include "render/render.h"
#include "scene/census.h"
#include "scene/views.h"

namespace rastr {
namespace {

void turn_camera(Camera& camera, double degrees) {
  if (camera.eye) {
    camera.eye = transform_point(rotation(camera.up, degrees, camera.target.value_or(DVec3(0))), *camera.eye);
  } else {
    camera.orbit = orbit_of(camera);
    camera.orbit->azimuth_degrees += degrees;
    camera.steady = true;
  }
}

}  // namespace

uint64_t drawing_bytes(const Scene& scene, bool holds_pixels) {
  constexpr double for_each_primitive = 64;
  constexpr double for_each_pixel = 24;  // the picture, and an encoder's copies of it
  double each_instant = for_each_primitive * static_cast<double>(take_census(scene).primitives());
  for (const Pass& pass : scene.passes) {
    for (const Light& light : pass.lights) {
      const double maps = light.type == LightType::point || light.sky ? 6 : 1;
      if (light.shadow) each_instant += maps * sizeof(float) * light.shadow->size * light.shadow->size;
    }
  }
  const double pixels = holds_pixels ? for_each_pixel * picture_width(scene) * scene.image.height : 0;
  const double bytes = pixels + each_instant * (scene.exposure ? scene.exposure->frames : 1);
  return static_cast<uint64_t>(std::min(bytes, 0x1p63));
}

FrameScenes::FrameScenes(const SceneReader& reader, const Sequence& sequence, uint64_t memory_budget,
                         SimdLevel simd, LoadContext context)
    : reader_(reader),
      sequence_(sequence),
      cache_(memory_budget / 4, SIZE_MAX),
      limits_(context.limits),
      scope_(context.scope) {
  // Twice the threads, so that they can go on while a finished frame waits for its turn.
  const auto threads = static_cast<size_t>(worker_count());
  if (threads > 1 && drawing_bytes(reader.start(), true) <= memory_budget / threads)
    frames_at_once_ = 2 * threads;
  scope_.cache = &cache_;
  if (!sequence.plays) {
    first_ = reader.read_exposed(reader.start_time(), usual_frames_per_second, context);
  } else if (reader.moves()) {
    first_ = sequence.frames_a_turn > 0 ? turned_scene(reader.start(), 0) : reader.start();
    if (!measure(sequence.frames_a_turn > 0, context.log)) measure(true, context.log);
  }
  if (!has_pageable_images(reader.start())) return;
  const bool changes = sequence.frames_a_turn > 0 || (sequence.plays && reader.changes_with_time());
  const auto drawn_scene = [&](size_t index) {
    LoadLog unused;  // each frame logs the same when it is drawn
    Scene scene = compose(sequence.drawn_frame(index), unused);
    scene.images = reader.start().images;  // only the reading that opens an image lists it
    return scene;
  };
  try {
    page_textures(changes ? sequence.drawn_frames() : std::min(sequence.drawn_frames(), 1), drawn_scene,
                  simd);
  } catch (const Error&) {  // that frame throws again in its turn, after those before it are written
  }
}

double FrameScenes::time_of(int frame) const {
  return reader_.start_time() + frame / sequence_.frames_per_second;
}

// False when a camera turns out to need more directions than were measured.
bool FrameScenes::measure(bool all_round, LoadLog& log) {
  struct Measured {
    LoadLog log{};
    SequenceExtent::Measurement extent{};
  };
  if (SequenceExtent::matters_to(first_)) extent_.emplace(first_, all_round);
  if (!extent_ && !reader_.has_keyframes()) return true;

  // The blur of an exposure reaches a little before the first frame and after the last.
  const double half_shutter = reader_.shutter_seconds(first_, sequence_.frames_per_second) / 2;
  const int last = sequence_.frames - 1;
  std::atomic<bool> sufficient = true;
  const auto read_frame = [&](size_t index) {
    Measured measured;
    if (!sufficient) return measured;
    const auto frame = static_cast<int>(index);
    const double time = frame <= last       ? time_of(frame)
                        : frame == last + 1 ? time_of(0) - half_shutter
                                            : time_of(last) + half_shutter;
    const Scene scene = reader_.read(time, {limits_, scope_, measured.log});
    if (extent_) measured.extent = extent_->measure(scene);
    if (measured.extent.needs_all_round) sufficient = false;
    return measured;
  };
  parallel_in_order(sequence_.frames + (half_shutter > 0 ? 2 : 0), frames_at_once_, read_frame,
                    [&](const Measured& measured) {
                      if (!sufficient) return;
                      append_frame_log(measured.log, log);
                      if (extent_) extent_->add(measured.extent);
                    });
  return sufficient;
}

Scene FrameScenes::compose(int frame, LoadLog& log) const {
  Scene scene = sequence_.plays ? reader_.read_exposed(time_of(frame), sequence_.frames_per_second,
                                                       {limits_, scope_, log})
                                : first_;
  if (extent_) extent_->apply_to(scene);
  if (sequence_.frames_a_turn == 0) return scene;
  return turned_scene(std::move(scene), 360.0 * frame / sequence_.frames_a_turn);
}

Scene FrameScenes::scene(int frame, LoadLog& log) const {
  Scene scene = compose(frame, log);
  drop_damaged_images(scene, {limits_, scope_, log});
  return scene;
}

void append_frame_log(LoadLog frame, LoadLog& input) {
  // A warning with a number in it can differ in every frame.
  constexpr size_t max_warnings = 100;
  for (const std::string& warning : std::exchange(frame.warnings, {})) {
    if (input.warnings.size() < max_warnings) record(input.warnings, warning);
  }
  input.append(frame);
}

Scene turned_scene(Scene scene, double degrees) {
  for (Pass& pass : scene.passes) {
    turn_camera(pass.camera, degrees);
    for (Pass& instant : pass.instants) turn_camera(instant.camera, degrees);
  }
  return scene;
}

}  // namespace rastr
