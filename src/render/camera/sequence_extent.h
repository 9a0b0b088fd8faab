#pragma once

#include <map>
#include <mutex>
#include <string>
#include <vector>

#include "scene/scene.h"

namespace rastr {

struct SequenceLabels {
  std::vector<std::vector<Label>> moments;  // an even sample of the frames' labels, and the last
  // How far all of those reach out of a view. The frames try the same views, so they share the answers.
  mutable std::map<std::string, DVec4> overflows;
  mutable std::mutex mutex;  // for `overflows`
};

// Finds the space that each pass's objects take up over a sequence of frames, so that fitted cameras and the
// ground can hold still. It keeps only the point that lies furthest in each of a few directions: the exact
// ones that the cameras are fitted along, or else an even spread, if a camera turns.
class SequenceExtent {
 public:
  // For each pass and direction. Empty for a pass that has drawn nothing.
  using Points = std::vector<std::vector<DVec3>>;

  struct Measurement {
    Points points{};  // none at all when the objects are where they were at the start
    std::vector<Label> labels{};
    bool needs_all_round = false;
    std::vector<bool> turning{};  // for each pass: whether its camera's azimuth is not the start's
  };

  // `start` is any frame, and must outlive this.
  SequenceExtent(const Scene& start, bool all_round);

  // Whether anything in the scene is placed by its objects.
  static bool matters_to(const Scene& scene);

  // Threads may measure at once. Add the results in a fixed order.
  Measurement measure(const Scene& frame) const;
  void add(const Measurement& measurement);

  // Gives a frame's passes the extent, unless nothing has moved.
  void apply_to(Scene& frame) const;

 private:
  struct PlacedMesh {
    const Mesh* mesh;
    DMat4 world_from_mesh;
    bool operator==(const PlacedMesh&) const = default;
  };
  using Placements = std::vector<std::vector<PlacedMesh>>;  // for each pass

  void add_labels(const std::vector<Label>& labels);
  static Placements placements_of(const Scene& scene);
  Points furthest_points(const Placements& placements) const;

  const Scene& start_;
  bool all_round_;
  std::vector<DVec3> directions_;
  Placements start_placements_;
  std::map<const Mesh*, std::vector<DVec3>> outlines_;  // all round: the outer vertices of the start's meshes
  Points points_;
  std::vector<bool> turning_;
  bool moved_ = false;
  std::shared_ptr<SequenceLabels> labels_;  // null until they change
  size_t label_stride_ = 1;
  size_t label_changes_ = 0;
};

}  // namespace rastr
