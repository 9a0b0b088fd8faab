#pragma once

#include "scene_file/node.h"

namespace rastr::scene_format {

extern const Record depth_record;
extern const Record stencil_record;
extern const Record alpha_test_record;

DepthState read_depth(const Node& node);
StencilState read_stencil(const Node& node);
AlphaTest read_alpha_test(const Node& node);

}  // namespace rastr::scene_format
