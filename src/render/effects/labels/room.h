#pragma once

#include <array>
#include <map>
#include <optional>
#include <vector>

#include "render/camera/pose.h"
#include "render/camera/sequence_extent.h"
#include "render/effects/labels/marks.h"

namespace rastr {

// A label against a side or a corner, as measured. It takes room in any viewport that it reaches into.
struct Title {
  explicit Title(const Label& label);

  DVec2 at;         // as in Label
  DVec2 low, high;  // its box, in window coordinates
};

// The labels that one viewport shows, and what they lie around.
struct LabelRoom {
  std::vector<size_t> passes;  // those that draw in it, in rising order
  std::span<const Title> titles;
  // The labels in the world: one set, or several from `sequence`.
  std::vector<std::vector<const Label*>> moments;
  const SequenceLabels* sequence = nullptr;
  std::optional<LabelledSubject> subject;  // nothing when the scene has no labels
};

// Pixels at a viewport's left and bottom, and at its right and top.
struct Insets {
  DVec2 low{0}, high{0};
};

// Fits cameras to `framed`. Their near and far planes go by `drawn`.
class ViewFitter {
 public:
  ViewFitter(const Subject& framed, const Subject& drawn) : framed_(framed), drawn_(drawn) {}

  // The camera's view, or the four of its Monge sheet. A camera that fits itself leaves room for the labels.
  std::vector<View> views(const Camera& camera, const Rect& viewport, const LabelRoom& room);

 private:
  struct Fit {
    Camera camera;
    Pose pose;
    double near, far;
  };

  View inset_view(Camera camera, const Rect& viewport, const Insets& insets, const Subject& drawn);
  std::vector<View> inset_views(const Camera& camera, const Rect& viewport, const Insets& insets,
                                const Subject& drawn);

  const Subject& framed_;
  const Subject& drawn_;
  // A fit looks at every item, so viewports of one size share it. By that size and the insets, and by what is
  // drawn.
  std::map<std::pair<std::array<double, 6>, const Subject*>, Fit> fits_;
};

}  // namespace rastr
