#pragma once

#include "mesh/mesh.h"
#include "mesh/weld.h"

namespace rastr {

// Where neighbouring faces are wound opposite ways, winds their whole piece one way: outward if it is closed,
// and else as most of its area is. Returns whether any face was flipped.
bool unify_winding(Mesh& mesh, const Weld& weld);

// Makes a file's own normals, each of unit length or zero, agree with the winding of their faces.
void reconcile_normals(Mesh& mesh);

}  // namespace rastr
