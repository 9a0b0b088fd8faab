#pragma once

#include "mesh/build.h"

namespace rastr {

// Makes the normals of a triangle mesh from its faces, and copies vertices at the creases. A normal that the
// mesh already has is kept unless it is zero.
void make_normals(Mesh& mesh, const FinishOptions& options);

// Gives a cloud of points the normals of the surface that it samples. It gets none if it is too small to be a
// surface, or fills a volume.
void estimate_point_normals(Mesh& mesh);

}  // namespace rastr
