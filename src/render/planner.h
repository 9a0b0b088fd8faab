#pragma once

#include <map>
#include <vector>

#include "render/effects/labels/room.h"
#include "render/effects/lighting_maker.h"
#include "render/plan/outlines.h"
#include "render/render.h"

namespace rastr {

// Turns a scene into plans. They point into it, so it outlives them.
class Planner {
 public:
  Planner(const Scene& scene, const Kernels& kernels);

  // `eye` is -1 for a stereo pair's left, 1 for its right, and 0 without stereo. Adds what it culls to
  // `stats`.
  Plan plan(int eye, RenderStats& stats);

  // The labels to draw over that eye's picture.
  std::vector<Mark> marks(int eye) const;

  double farthest_plane() const;

 private:
  void flatten_frames();
  void place_cameras();
  void place_group(const std::vector<size_t>& group);
  std::span<const std::vector<Label>> label_moments() const;
  void measure_titles();
  void add_labels(LabelRoom& room);
  View eye_view(const View& view, int eye) const;
  View exposed_view(const View& view, int eye, size_t frame) const;
  bool shows_sky(size_t pass, size_t frame) const;
  Shot make_shot(const Pass& pass, const Items& items, const View& view, RenderStats& stats);

  const Scene& scene_;
  const Kernels& kernels_;
  Arena arena_;
  Surfaces surfaces_;
  DepthMaps depth_maps_;
  size_t frame_count_;  // of the exposure
  size_t shot_count_;
  LightingMaker lighting_;
  Outliner outliner_{arena_};
  // The items of each pass: at each moment of the exposure, or just once if nothing moves.
  std::vector<std::vector<Items>> frames_;
  std::vector<Items> sequence_subjects_;  // for each pass: what a fitted camera frames in place of its items
  // For each of those moments and each pass: one view, or a Monge sheet's four.
  std::vector<std::vector<std::vector<View>>> views_;
  std::vector<Title> titles_;                            // of all the label_moments()
  std::map<size_t, LabelledSubject> labelled_subjects_;  // by pass, if the scene has labels
};

}  // namespace rastr
