#pragma once

#include "scene_file/node.h"

namespace rastr::scene_format {

extern const Type a_step;
extern const Record motion_record;

enum class TransformFrame { global, local };

// The product of a list of steps.
DMat4 read_transform(const Node& steps, TransformFrame frame = TransformFrame::global);
Motion read_motion(const Node& node);

void refuse_overflow(const DMat4& matrix, const Node& where);

}  // namespace rastr::scene_format
