#pragma once

#include <optional>

#include "formats/files/asset_cache.h"
#include "picture/picture_plan.h"
#include "render/camera/sequence_extent.h"
#include "scene_file/scene_reader.h"

namespace rastr {

// A generous guess at the memory that drawing the scene takes. A writer that `holds_pixels` keeps the whole
// picture, where another takes it a strip at a time.
uint64_t drawing_bytes(const Scene& scene, bool holds_pixels);

// The scenes of a sequence's frames. Threads may share it.
class FrameScenes {
 public:
  // If the scene moves, every frame is read once now: to find the extent that fitted cameras hold in view,
  // and so that a bad frame stops the sequence before any is written. The arguments must outlive this.
  FrameScenes(const SceneReader& reader, const Sequence& sequence, uint64_t memory_budget, SimdLevel simd,
              LoadContext context);

  // Ready to render. Frames count from 0.
  Scene scene(int frame, LoadLog& log) const;
  // How many may be under way at once: 1, unless the memory allows a frame on each thread.
  size_t frames_at_once() const { return frames_at_once_; }

 private:
  double time_of(int frame) const;
  bool measure(bool all_round, LoadLog& log);
  Scene compose(int frame, LoadLog& log) const;

  const SceneReader& reader_;
  const Sequence& sequence_;
  AssetCache cache_;  // of the files that only later frames use
  const Limits& limits_;
  FileScope scope_;
  size_t frames_at_once_ = 1;
  Scene first_;
  std::optional<SequenceExtent> extent_;
};

// Adds the files and warnings of a frame's log to its input's.
void append_frame_log(LoadLog frame, LoadLog& input);

// The scene with every camera moved round its up axis.
Scene turned_scene(Scene scene, double degrees);

}  // namespace rastr
