#pragma once

#include "mesh/edges.h"

namespace rastr {

// Removes from the feature edges of `triangles` those that the roughness of a scanned or sculpted surface
// makes. It keeps open borders, the edges of flat and ruled faces, and long sharp ridges.
void remove_scratches(const Mesh& triangles, EdgeList& edges);

}  // namespace rastr
