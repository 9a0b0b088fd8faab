#pragma once

#include <optional>

#include "mesh/build.h"
#include "mesh/weld.h"

namespace rastr {

// What an earlier pass over the mesh has found already. Either may be missing.
struct NormalInputs {
  std::optional<Weld> weld;
  Buffer<Vec3> face_normals;  // the area_normal() of each face, rounded
};

// Makes the normals of a triangle mesh from its faces, and copies vertices at the creases. A normal that the
// mesh already has is kept unless it is zero.
void make_normals(Mesh& mesh, const FinishOptions& options, NormalInputs inputs);

// Gives a cloud of points the normals of the surface that it samples. It gets none if it is too small to be a
// surface, or fills a volume.
void estimate_point_normals(Mesh& mesh);

}  // namespace rastr
