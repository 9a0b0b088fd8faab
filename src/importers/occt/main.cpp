// The importer for STEP, IGES and BREP: it meshes a document's parts, and places them as its assemblies say.

#include <BRepAdaptor_Curve.hxx>
#include <BRepAdaptor_Surface.hxx>
#include <BRepBndLib.hxx>
#include <BRepTools.hxx>
#include <BRep_Tool.hxx>
#include <Bnd_Box.hxx>
#include <GCPnts_TangentialDeflection.hxx>
#include <Poly_PolygonOnTriangulation.hxx>
#include <Poly_Triangulation.hxx>
#include <Standard_OutOfMemory.hxx>
#include <Standard_Version.hxx>
#include <TDataStd_Name.hxx>
#include <TopExp.hxx>
#include <TopExp_Explorer.hxx>
#include <TopTools_IndexedMapOfShape.hxx>
#include <TopoDS.hxx>
#include <XCAFDoc_ShapeTool.hxx>
#include <XCAFDoc_VisMaterial.hxx>
#include <XCAFPrs.hxx>
#include <XCAFPrs_DocumentExplorer.hxx>
#include <XCAFPrs_IndexedDataMapOfShapeStyle.hxx>
#include <algorithm>
#include <array>

#include "importers/common/glb_writer.h"
#include "importers/occt/document.h"
#include "importers/occt/meshing.h"
#include "platform/number_text.h"

namespace rastr::importer {
namespace {

// Linear, with alpha. Nothing for a surface that the file gives no colour.
using Paint = std::optional<std::array<float, 4>>;

Paint paint_of(const XCAFPrs_Style& style) {
  if (!style.IsSetColorSurf() && style.Material().IsNull()) return std::nullopt;
  const Quantity_ColorRGBA color =
      style.IsSetColorSurf() ? style.GetColorSurfRGBA() : style.Material()->BaseColor();
  const float* channels = static_cast<const NCollection_Vec4<float>&>(color).GetData();
  return std::array{channels[0], channels[1], channels[2], channels[3]};
}

// A glTF primitive's arrays.
struct Geometry {
  std::vector<float> positions;
  std::vector<float> normals;
  std::vector<uint32_t> indices;
  std::vector<uint8_t> outlines;  // see Mesh::edge_flags
  size_t corners = 3;

  uint32_t vertex_count() const { return static_cast<uint32_t>(positions.size() / 3); }
};

void append_xyz(std::vector<float>& values, const gp_XYZ& xyz) {
  for (int axis = 1; axis <= 3; ++axis) values.push_back(static_cast<float>(xyz.Coord(axis)));
}

// The surface's own normals, in the frame of the triangulation. Where it has none, as at a cone's tip, the
// triangles around the node give one.
std::vector<gp_XYZ> node_normals(const TopoDS_Face& face, const Poly_Triangulation& mesh) {
  std::vector<gp_XYZ> normals(mesh.NbNodes());
  for (int i = 1; i <= mesh.NbTriangles(); ++i) {
    const Poly_Triangle& corners = mesh.Triangle(i);
    const gp_XYZ first = mesh.Node(corners(1)).XYZ();
    const gp_XYZ area = (mesh.Node(corners(2)).XYZ() - first).Crossed(mesh.Node(corners(3)).XYZ() - first);
    for (int k = 1; k <= 3; ++k) normals[corners(k) - 1] += area;
  }
  if (mesh.HasUVNodes() && BRep_Tool::IsGeometric(face)) {
    const BRepAdaptor_Surface surface(TopoDS::Face(face.Located(TopLoc_Location())), false);
    for (int node = 1; node <= mesh.NbNodes(); ++node) {
      gp_Pnt point;
      gp_Vec along_u;
      gp_Vec along_v;
      surface.D1(mesh.UVNode(node).X(), mesh.UVNode(node).Y(), point, along_u, along_v);
      const gp_XYZ normal = along_u.Crossed(along_v).XYZ();
      const bool is_regular =
          normal.Modulus() > 1e-7 * (along_u.SquareMagnitude() + along_v.SquareMagnitude());
      if (is_regular && normal.Dot(normals[node - 1]) >= 0) normals[node - 1] = normal;
    }
  }
  for (gp_XYZ& normal : normals) {
    if (normal.Modulus() > gp::Resolution()) normal.Normalize();
  }
  return normals;
}

using Segment = std::pair<int, int>;  // nodes, the lower first

// The border of the triangulation, in order. A seam, where a face meets itself, is no edge of the solid.
std::vector<Segment> outline_segments(const TopoDS_Face& face, const Handle(Poly_Triangulation) & mesh,
                                      const TopLoc_Location& location) {
  std::vector<Segment> all;
  const auto add = [&](int from, int to) { all.emplace_back(std::min(from, to), std::max(from, to)); };
  for (int i = 1; i <= mesh->NbTriangles(); ++i) {
    for (int k = 1; k <= 3; ++k) add(mesh->Triangle(i)(k), mesh->Triangle(i)(k % 3 + 1));
  }
  for (TopExp_Explorer edges(face, TopAbs_EDGE); edges.More(); edges.Next()) {
    const TopoDS_Edge& edge = TopoDS::Edge(edges.Current());
    if (!BRep_Tool::Degenerated(edge) && !BRepTools::IsReallyClosed(edge, face)) continue;
    const Handle(Poly_PolygonOnTriangulation)& polygon =
        BRep_Tool::PolygonOnTriangulation(edge, mesh, location);
    for (int i = 1; !polygon.IsNull() && i < polygon->NbNodes(); ++i)
      add(polygon->Node(i), polygon->Node(i + 1));
  }
  std::ranges::sort(all);
  std::vector<Segment> lone;
  for (size_t i = 0; i < all.size(); ++i) {
    if ((i == 0 || all[i - 1] != all[i]) && (i + 1 == all.size() || all[i + 1] != all[i]))
      lone.push_back(all[i]);
  }
  return lone;
}

// Returns false for a face that could not be meshed.
bool add_face(Geometry& geometry, const TopoDS_Face& face, const gp_XYZ& origin) {
  TopLoc_Location location;
  const Handle(Poly_Triangulation)& mesh = BRep_Tool::Triangulation(face, location);
  if (mesh.IsNull() || mesh->NbTriangles() == 0) return false;
  const gp_Trsf& part_from_face = location.Transformation();
  const bool is_reversed = face.Orientation() == TopAbs_REVERSED;
  const uint32_t first = geometry.vertex_count();
  const std::vector<gp_XYZ> normals = node_normals(face, *mesh);
  for (int node = 1; node <= mesh->NbNodes(); ++node) {
    append_xyz(geometry.positions, mesh->Node(node).Transformed(part_from_face).XYZ() - origin);
    append_xyz(geometry.normals,
               gp_Vec(normals[node - 1]).Transformed(part_from_face).XYZ() * (is_reversed ? -1 : 1));
  }
  const std::vector<Segment> outline = outline_segments(face, mesh, location);
  for (int i = 1; i <= mesh->NbTriangles(); ++i) {
    std::array<int, 3> nodes{};
    mesh->Triangle(i).Get(nodes[0], nodes[1], nodes[2]);
    if (is_reversed != part_from_face.IsNegative()) std::swap(nodes[1], nodes[2]);
    unsigned flags = 0;
    for (size_t k = 0; k < 3; ++k) {
      geometry.indices.push_back(first + nodes[k] - 1);
      if (std::ranges::binary_search(outline, Segment(std::minmax(nodes[k], nodes[(k + 1) % 3]))))
        flags |= 1U << k;
    }
    geometry.outlines.push_back(static_cast<uint8_t>(flags));
  }
  return true;
}

void add_curves(Geometry& geometry, const TopoDS_Shape& shape, const gp_XYZ& origin, Tolerance tolerance) {
  geometry.corners = 2;
  TopTools_IndexedMapOfShape edges;
  TopExp::MapShapes(shape, TopAbs_EDGE, edges);
  for (int i = 1; i <= edges.Extent(); ++i) {
    const TopoDS_Edge& edge = TopoDS::Edge(edges(i));
    if (BRep_Tool::Degenerated(edge) || !BRep_Tool::IsGeometric(edge)) continue;
    const BRepAdaptor_Curve curve(edge);
    if (Precision::IsInfinite(curve.FirstParameter()) || Precision::IsInfinite(curve.LastParameter()))
      continue;
    const GCPnts_TangentialDeflection points(curve, tolerance.radians, tolerance.distance);
    for (int k = 1; k <= points.NbPoints(); ++k) {
      const uint32_t vertex = geometry.vertex_count();
      if (k > 1) geometry.indices.insert(geometry.indices.end(), {vertex - 1, vertex});
      append_xyz(geometry.positions, points.Value(k).XYZ() - origin);
    }
  }
}

// The box of the edges, since that of a trimmed spline surface can be far too large.
Bnd_Box rough_box(const TopoDS_Shape& shape) {
  Bnd_Box box;
  for (TopExp_Explorer edges(shape, TopAbs_EDGE); edges.More(); edges.Next()) {
    Bnd_Box edge_box;
    BRepBndLib::Add(edges.Current(), edge_box, false);
    if (!edge_box.IsOpen()) box.Add(edge_box);
  }
  if (box.IsVoid()) BRepBndLib::Add(shape, box);
  return box.IsOpen() ? box.FinitePart() : box;
}

std::string label_name(const TDF_Label& label) {
  Handle(TDataStd_Name) name;
  if (!label.FindAttribute(TDataStd_Name::GetID(), name)) return "";
  return TCollection_AsciiString(name->Get()).ToCString();
}

class DocumentWriter {
 public:
  explicit DocumentWriter(const Job& job) : job_(job) {}

  std::string write(const Handle(TDocStd_Document) & document) {
    find_instances(document);
    size_t next = 0;
    const std::vector<size_t> nodes = write_nodes(next, 0);
    if (unmeshed_faces_ > 0) {
      if (nodes.empty()) job_.fail("none of the file's faces could be meshed");
      job_.warn("left out " + counted(unmeshed_faces_, "face") + " that could not be meshed");
    }
    return glb_.finish(nodes);
  }

 private:
  // The faces of a part that have one colour of their own, or none.
  struct FaceGroup {
    Paint paint;
    JsonObject primitive;
  };

  struct CadPart {
    TDF_Label label;
    TopoDS_Shape shape;
    Bnd_Box box;
    bool is_meshed = false;
    gp_XYZ origin{};  // taken from its positions, to keep them precise
    uint64_t primitive_count = 0;
    std::vector<FaceGroup> groups{};
    std::map<Paint, size_t> meshes{};  // by the colour that an instance gives it
  };

  struct Instance {
    std::optional<size_t> part;  // none for an assembly, whose members follow it
    int depth;
    gp_Trsf model_from_part;
    Paint paint;
    std::string name;
  };

  void find_instances(const Handle(TDocStd_Document) & document) {
    std::map<int, size_t> part_with_tag;
    for (XCAFPrs_DocumentExplorer tree(document, XCAFPrs_DocumentExplorerFlags_None); tree.More();
         tree.Next()) {
      const XCAFPrs_DocumentNode& node = tree.Current();
      job_.limits.nesting.check(tree.CurrentDepth());
      std::string name = label_name(node.RefLabel);
      if (name.empty()) name = label_name(node.Label);
      if (node.IsAssembly) {
        instances_.push_back({std::nullopt, tree.CurrentDepth(), {}, {}, name});
        job_.limits.instances.check(instances_.size() / 16);
        continue;
      }
      const TopoDS_Shape shape = XCAFDoc_ShapeTool::GetShape(node.RefLabel);
      if (shape.IsNull() || !node.Style.IsVisible()) continue;
      const auto [found, is_new] = part_with_tag.try_emplace(node.RefLabel.Tag(), parts_.size());
      if (is_new) parts_.push_back({node.RefLabel, shape, rough_box(shape)});
      has_faces_ |= TopExp_Explorer(shape, TopAbs_FACE).More();
      // A part at the top has its location in its shape already.
      const gp_Trsf placement = node.Label == node.RefLabel ? gp_Trsf() : node.Location.Transformation();
      const Bnd_Box& box = parts_[found->second].box;
      if (!box.IsVoid()) model_box_.Add(box.Transformed(placement));
      instances_.push_back({found->second, tree.CurrentDepth(), placement, paint_of(node.Style), name});
      job_.limits.instances.check(++placed_parts_);
    }
  }

  // Under half a pixel, when the model's diagonal spans the picture. A small part of a large assembly gets
  // more than its share, since a camera may come close to it.
  Tolerance tolerance_for(const CadPart& part) const {
    const double size =
        std::min(std::sqrt(model_box_.SquareExtent()), 8 * std::sqrt(part.box.SquareExtent()));
    return {std::max(0.4 * size / job_.picture_side, 2 * Precision::Confusion()), 0.5};
  }

  // A face takes the style of the smallest shape around it that has one. The part's own is its instances'.
  static std::vector<const XCAFPrs_Style*> face_styles(const CadPart& part,
                                                       const TopTools_IndexedMapOfShape& faces,
                                                       const XCAFPrs_IndexedDataMapOfShapeStyle& styles) {
    std::vector<const XCAFPrs_Style*> chosen(faces.Extent() + 1);
    for (int type = TopAbs_COMPOUND; type <= TopAbs_FACE; ++type) {
      for (int i = 1; i <= styles.Extent(); ++i) {
        const TopoDS_Shape& styled = styles.FindKey(i);
        if (styled.ShapeType() != type || styled.IsSame(part.shape)) continue;
        if (styles(i).IsVisible() && !paint_of(styles(i))) continue;
        for (TopExp_Explorer face(styled, TopAbs_FACE); face.More(); face.Next())
          chosen[faces.FindIndex(face.Current())] = &styles(i);
      }
    }
    return chosen;
  }

  void mesh_faces(const CadPart& part, std::map<Paint, Geometry>& groups) {
    triangulate(part.shape, tolerance_for(part), job_.picture_side);
    TopTools_IndexedMapOfShape faces;
    TopExp::MapShapes(part.shape, TopAbs_FACE, faces);
    XCAFPrs_IndexedDataMapOfShapeStyle styles;
    XCAFPrs::CollectStyleSettings(part.label, TopLoc_Location(), styles);
    const std::vector<const XCAFPrs_Style*> chosen = face_styles(part, faces, styles);
    for (int i = 1; i <= faces.Extent(); ++i) {
      if (chosen[i] != nullptr && !chosen[i]->IsVisible()) continue;
      Geometry& geometry = groups[chosen[i] != nullptr ? paint_of(*chosen[i]) : std::nullopt];
      if (!add_face(geometry, TopoDS::Face(faces(i)), part.origin)) ++unmeshed_faces_;
    }
  }

  void mesh_part(CadPart& part) {
    part.is_meshed = true;
    if (part.box.IsVoid()) return;
    const gp_XYZ centre = (part.box.CornerMin().XYZ() + part.box.CornerMax().XYZ()) / 2;
    if (centre.SquareModulus() > 1e4 * part.box.SquareExtent()) part.origin = centre;
    std::map<Paint, Geometry> groups;
    // Beside faces, loose curves are sketches and axes.
    if (has_faces_) {
      mesh_faces(part, groups);
    } else {
      add_curves(groups[std::nullopt], part.shape, part.origin, tolerance_for(part));
    }
    for (const auto& [paint, geometry] : groups) {
      if (geometry.indices.empty()) continue;
      part.primitive_count += geometry.indices.size() / geometry.corners;
      part.groups.push_back({paint, write_geometry(geometry)});
    }
  }

  JsonObject write_geometry(const Geometry& geometry) {
    JsonObject attributes;
    JsonObject primitive;
    attributes.add_count("POSITION", glb_.add_accessor(geometry.positions, 3));
    if (geometry.corners == 3) {
      attributes.add_count("NORMAL", glb_.add_accessor(geometry.normals, 3));
      const JsonObject outlines = JsonObject().add_count("edges", glb_.add_accessor(geometry.outlines));
      primitive.add("extensions", JsonObject().add(import::outline_extension, outlines.json()).json());
    }
    return primitive.add("attributes", attributes.json())
        .add_count("indices", glb_.add_accessor(geometry.indices))
        .add_count("mode", gltf_mode(geometry.corners));
  }

  size_t write_material(const std::array<float, 4>& color) {
    if (const auto known = materials_.find(color); known != materials_.end()) return known->second;
    const JsonObject finish = JsonObject()
                                  .add("baseColorFactor", json_numbers({color.begin(), color.end()}))
                                  .add("metallicFactor", "0")
                                  .add("roughnessFactor", "0.5");
    return materials_[color] =
               glb_.add("materials", JsonObject()
                                         .add("pbrMetallicRoughness", finish.json())
                                         .add_text("alphaMode", color[3] < 1 ? "BLEND" : "OPAQUE")
                                         .add("doubleSided", "true"));
  }

  size_t write_mesh(CadPart& part, const Paint& instance_paint) {
    if (const auto known = part.meshes.find(instance_paint); known != part.meshes.end()) return known->second;
    std::vector<std::string> primitives;
    for (FaceGroup group : part.groups) {
      if (const Paint& paint = group.paint ? group.paint : instance_paint)
        group.primitive.add_count("material", write_material(*paint));
      primitives.push_back(group.primitive.json());
    }
    return part.meshes[instance_paint] =
               glb_.add("meshes", JsonObject().add("primitives", json_array(primitives)));
  }

  size_t write_node(const Instance& instance, CadPart& part) {
    gp_Trsf part_from_mesh;
    part_from_mesh.SetTranslation(gp_Vec(part.origin));
    const gp_Trsf model_from_mesh = instance.model_from_part * part_from_mesh;
    std::vector<double> matrix;
    for (int column = 1; column <= 4; ++column) {
      for (int row = 1; row <= 3; ++row) matrix.push_back(model_from_mesh.Value(row, column));
      matrix.push_back(column == 4 ? 1 : 0);
    }
    return glb_.add("nodes", JsonObject()
                                 .add("name", json_name(instance.name))
                                 .add("matrix", json_numbers(matrix))
                                 .add_count("mesh", write_mesh(part, instance.paint)));
  }

  // The instances from `next` that lie at `depth`. An assembly's node only groups: its members have their
  // whole placement, which OpenCASCADE has worked out.
  std::vector<size_t> write_nodes(size_t& next, int depth) {
    std::vector<size_t> nodes;
    while (next < instances_.size() && instances_[next].depth >= depth) {
      const Instance& instance = instances_[next++];
      if (!instance.part) {
        const std::vector<size_t> members = write_nodes(next, instance.depth + 1);
        if (members.empty()) continue;
        const std::string children = json_indices(members);
        nodes.push_back(
            glb_.add("nodes", JsonObject().add("name", json_name(instance.name)).add("children", children)));
        continue;
      }
      CadPart& part = parts_[*instance.part];
      if (!part.is_meshed) mesh_part(part);
      job_.limits.triangles.check(primitives_ += part.primitive_count);
      if (!part.groups.empty()) nodes.push_back(write_node(instance, part));
    }
    return nodes;
  }

  const Job& job_;
  GlbWriter glb_;
  std::vector<CadPart> parts_;
  std::vector<Instance> instances_;
  Bnd_Box model_box_;
  bool has_faces_ = false;
  size_t unmeshed_faces_ = 0;
  uint64_t placed_parts_ = 0;
  uint64_t primitives_ = 0;
  std::map<std::array<float, 4>, size_t> materials_;
};

Imported import_cad(Job& job) {
  try {
    static const Handle(TDocStd_Document) document = read_cad_document(job);  // is never taken apart
    return {DocumentWriter(job).write(document), job.format == "brep" ? "" : "mm", true};
  } catch (const Standard_OutOfMemory&) {
    throw std::bad_alloc();
  } catch (const Standard_Failure& failure) {
    job.fail(std::string("OpenCASCADE can't read it: ") + failure.DynamicType()->Name() + " " +
             failure.GetMessageString());
  }
}

}  // namespace
}  // namespace rastr::importer

int main() {  // NOLINT(bugprone-exception-escape)
  rastr::importer::prepare_cad_readers();
  return rastr::importer::serve_jobs("OpenCASCADE " OCC_VERSION_COMPLETE, rastr::importer::import_cad);
}
