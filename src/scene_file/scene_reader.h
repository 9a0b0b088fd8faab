#pragma once

#include <vector>

#include "scene_file/keyframes.h"
#include "scene_file/read/loaded_assets.h"

namespace rastr {

inline constexpr double usual_frames_per_second = 20;

// A scene file that is parsed once and read at any number of times. What the first reading loads or builds
// serves all the others. Threads may share it, each with a LoadContext of its own.
class SceneReader {
 public:
  SceneReader(SceneFile file, LoadContext context);

  // The file's own "time", which keyframes of /time do not change, and the scene at that instant.
  double start_time() const { return start_time_; }
  const Scene& start() const { return start_; }

  bool has_keyframes() const { return !tracks_.empty(); }
  bool has_track(std::string_view pointer) const;
  // Whether keyframes or a model's animation can change more than textures.
  bool moves() const { return !tracks_.empty() || assets_.poses_models; }
  bool changes_with_time() const { return moves() || assets_.has_texture_frames; }

  // The scene at one instant.
  Scene read(double time, LoadContext context) const;

  // For how many seconds the shutter is open in a scene that was read here. 0 when nothing can blur.
  double shutter_seconds(const Scene& scene, double frames_per_second) const;

  // The scene at `time`, with the instants that its exposure averages.
  Scene read_exposed(double time, double frames_per_second, LoadContext context) const;

 private:
  Scene read_into(scene_format::LoadedAssets& assets, double time, LoadContext context) const;
  bool changes_between(const std::vector<double>& times) const;

  SceneFile file_;
  scene_format::Document document_;
  std::vector<scene_format::Track> tracks_;
  scene_format::LoadedAssets assets_;
  double start_time_ = 0;
  Scene start_;
};

}  // namespace rastr
