#pragma once

#include "mesh/mesh.h"
#include "mesh/weld.h"

namespace rastr {

// A CAD exporter cuts each flat face into triangles of any size. Were each to weigh its own area, the slivers
// would lose to the fillet beside them, and streaks would run across the face.
//
// This gives a factor for each corner, by which a whole flat face weighs its whole area at each vertex of its
// outline, however it is cut. It is empty for a mesh with few flat faces, or one too fine for streaks to
// show.
Buffer<float> flat_face_weights(const Mesh& mesh, const Weld& weld);

}  // namespace rastr
