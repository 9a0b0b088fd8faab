#include "importers/occt/meshing.h"

#include <BRepAdaptor_Curve2d.hxx>
#include <BRepAdaptor_Surface.hxx>
#include <BRepMesh_IncrementalMesh.hxx>
#include <BRep_Builder.hxx>
#include <BRep_Tool.hxx>
#include <Poly_Triangulation.hxx>
#include <TopExp_Explorer.hxx>
#include <TopoDS.hxx>
#include <TopoDS_Compound.hxx>
#include <TopoDS_Face.hxx>
#include <algorithm>
#include <cmath>

namespace rastr::importer {
namespace {

// `refines` adds nodes wherever a triangle still lies too far from its surface.
void run_mesher(const TopoDS_Shape& shape, Tolerance tolerance, bool refines) {
  IMeshTools_Parameters parameters;
  parameters.Deflection = parameters.DeflectionInterior = tolerance.distance;
  parameters.Angle = tolerance.radians;
  parameters.AngleInterior = 2 * tolerance.radians;
  parameters.ControlSurfaceDeflection = refines;
  const BRepMesh_IncrementalMesh mesher(shape, parameters);
}

// Whether the face is a whole rectangle of its surface's parameters.
bool is_untrimmed(const TopoDS_Face& face, const BRepAdaptor_Surface& surface) {
  const auto is_at_end = [](double value, double first, double last) {
    return std::min(std::abs(value - first), std::abs(value - last)) <= 1e-6 * (last - first);
  };
  for (TopExp_Explorer edges(face, TopAbs_EDGE); edges.More(); edges.Next()) {
    const BRepAdaptor_Curve2d curve(TopoDS::Edge(edges.Current()), face);
    for (const double share : {0.2, 0.5, 0.8}) {
      const gp_Pnt2d at = curve.Value(std::lerp(curve.FirstParameter(), curve.LastParameter(), share));
      if (!is_at_end(at.X(), surface.FirstUParameter(), surface.LastUParameter()) &&
          !is_at_end(at.Y(), surface.FirstVParameter(), surface.LastVParameter()))
        return false;
    }
  }
  return true;
}

// The mesher takes minutes over a spline of very many control points, such as a terrain or a scan. An
// untrimmed one is sampled on a regular grid instead. Returns false for any other face.
bool mesh_as_grid(const TopoDS_Face& placed, double picture_side) {
  constexpr int many_poles = 5000;
  const TopoDS_Face face = TopoDS::Face(placed.Located(TopLoc_Location()));
  if (!BRep_Tool::IsGeometric(face) || BRepAdaptor_Surface(face, false).GetType() != GeomAbs_BSplineSurface)
    return false;
  const BRepAdaptor_Surface surface(face);
  if (surface.NbUPoles() * surface.NbVPoles() < many_poles || !is_untrimmed(face, surface)) return false;
  const auto steps = [&](int poles) {
    return static_cast<int>(std::min({picture_side, 1024.0, poles * (1 + picture_side / 512)}));
  };
  const int columns = steps(surface.NbUPoles()) + 1;
  const int rows = steps(surface.NbVPoles()) + 1;
  const Handle(Poly_Triangulation) mesh =
      new Poly_Triangulation(columns * rows, 2 * (columns - 1) * (rows - 1), true);
  for (int row = 0, node = 1, triangle = 1; row < rows; ++row) {
    for (int column = 0; column < columns; ++column, ++node) {
      const double u =
          std::lerp(surface.FirstUParameter(), surface.LastUParameter(), column / (columns - 1.0));
      const double v = std::lerp(surface.FirstVParameter(), surface.LastVParameter(), row / (rows - 1.0));
      mesh->SetNode(node, surface.Value(u, v));
      mesh->SetUVNode(node, {u, v});
      if (row == 0 || column == 0) continue;
      mesh->SetTriangle(triangle++, {node - columns - 1, node - columns, node});
      mesh->SetTriangle(triangle++, {node - columns - 1, node, node - 1});
    }
  }
  BRep_Builder().UpdateFace(face, mesh);
  return true;
}

}  // namespace

void triangulate(const TopoDS_Shape& shape, Tolerance tolerance, double picture_side) {
  const BRep_Builder builder;
  TopoDS_Compound others;
  builder.MakeCompound(others);
  for (TopExp_Explorer faces(shape, TopAbs_FACE); faces.More(); faces.Next()) {
    if (!mesh_as_grid(TopoDS::Face(faces.Current()), picture_side)) builder.Add(others, faces.Current());
  }
  run_mesher(others, tolerance, true);
  // A face that has failed often yields to a coarser attempt.
  for (TopExp_Explorer faces(others, TopAbs_FACE); faces.More(); faces.Next()) {
    TopLoc_Location location;
    if (BRep_Tool::Triangulation(TopoDS::Face(faces.Current()), location).IsNull())
      run_mesher(faces.Current(), {4 * tolerance.distance, tolerance.radians}, false);
  }
}

}  // namespace rastr::importer
