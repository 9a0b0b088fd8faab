#pragma once

#include <memory>

#include "scene_file/read/reading.h"

namespace rastr::scene_format {

using StatePtr = std::shared_ptr<const State>;

extern const Record state_record;

// `inherited` with each key of `node` replaced whole. It is shared, not copied, when `node` is absent.
StatePtr read_state(const Node& node, const StatePtr& inherited, const Reading& reading);

// The width of a point or line in pixels, which has a limit.
float pixel_size(const Node& size);

}  // namespace rastr::scene_format
