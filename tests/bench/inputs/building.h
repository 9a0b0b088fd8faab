#pragma once

#include "scene/scene.h"

namespace rastr::bench {

// One storey of 8 by 8 furnished rooms, each a cell with a portal in each inner wall. The camera stands in a
// corner room and faces the far corner, so that the frustum holds nearly all of it.
Scene make_building();

}  // namespace rastr::bench
