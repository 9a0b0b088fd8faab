#pragma once

#include <optional>

#include "mesh/build.h"
#include "mesh/mesh.h"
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

// Where neighbouring faces are wound opposite ways, winds their whole piece one way: outward if it is closed,
// and else as most of its area is. Returns whether any face was flipped.
bool unify_winding(Mesh& mesh, const Weld& weld);

// Makes a file's own normals, each of unit length or zero, agree with the winding of their faces.
void reconcile_normals(Mesh& mesh);

}  // namespace rastr
