#pragma once

#include <optional>
#include <vector>

#include "render/effects/labels/marks.h"

namespace rastr {

// The labels that one viewport shows, and what they lie around.
struct LabelRoom {
  std::vector<std::vector<const Label*>> moments;  // one set, or several from a sequence of frames
  std::optional<LabelledSubject> subject;          // nothing when there are no labels
};

// The camera's view, or the four of its Monge sheet. A camera that fits itself to `framed` also leaves room
// for the labels. The near and far planes go by `drawn`.
std::vector<View> views_with_room(const Camera& camera, const Rect& viewport, const Subject& framed,
                                  const Subject& drawn, const LabelRoom& room);

}  // namespace rastr
