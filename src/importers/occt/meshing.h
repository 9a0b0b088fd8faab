#pragma once

#include <TopoDS_Shape.hxx>

namespace rastr::importer {

// How closely the triangles follow the surfaces.
struct Tolerance {
  double distance;
  double radians;
};

// Gives the shape's faces their triangulations. One that defeats the mesher is left without.
void triangulate(const TopoDS_Shape& shape, Tolerance tolerance, double picture_side);

}  // namespace rastr::importer
