#pragma once

#include <optional>

#include "formats/files/asset_cache.h"
#include "picture/picture_plan.h"
#include "render/camera/run_extent.h"
#include "scene_file/scene_reader.h"

namespace rastr {

// The scenes of a sequence's frames. Threads may share it.
class FrameScenes {
 public:
  // If the scene moves, every frame is read once now: to find the extent that fitted cameras hold in view,
  // and so that a bad frame stops the sequence before any is written. The arguments must outlive this.
  FrameScenes(const SceneReader& reader, const Sequence& sequence, uint64_t memory_budget,
              LoadContext& context);

  // A context for one frame, whose record starts empty.
  LoadContext frame_context() const;

  // Frames count from 0.
  Scene scene(int frame, LoadContext& context) const;

  // Whether the memory allows a frame on each thread.
  bool fit_side_by_side() const { return side_by_side_; }

 private:
  double time_of(int frame) const;
  bool measure(bool all_round, LoadContext& context);

  const SceneReader& reader_;
  const Sequence& sequence_;
  AssetCache cache_;  // of the files that only later frames use
  LoadContext rules_;
  bool side_by_side_;
  Scene first_;
  std::optional<RunExtent> extent_;
};

// Adds the files and warnings of a frame's context to its input's.
void merge_frame_record(const LoadContext& frame, LoadContext& input);

// The scene with every camera moved round its up axis.
Scene turned_scene(Scene scene, double degrees);

}  // namespace rastr
