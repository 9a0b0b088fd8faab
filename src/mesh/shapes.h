#pragma once

#include "mesh/mesh.h"

namespace rastr {

// Each fits the cube from -0.5 to 0.5, with y as its axis.
enum class Shape { plane, box, sphere, cylinder, cone, torus };

// A finished mesh with normals and UVs. `segments` is the number of steps around a curved shape.
Mesh make_shape(Shape shape, int segments = 64);

}  // namespace rastr
