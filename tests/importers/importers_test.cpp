// The importers' answers for files whose content is known.

#include <algorithm>
#include <cmath>
#include <map>
#include <set>

#include "importers/step_builder.h"
#include "math/elementary.h"
#include "math/transform.h"
#include "mesh/edges.h"
#include "platform/file_bytes.h"
#include "platform/strings.h"
#include "scene/census.h"
#include "scene/node_tree.h"
#include "support/loaded_model.h"
#include "support/paths.h"
#include "support/zip_builder.h"

namespace rastr::testing {
namespace {

using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::IsEmpty;
using ::testing::StartsWith;

LoadedModel loaded_file(const std::string& path) {
  return {path, std::string(FileBytes::read(path).view())};
}

// By the divergence theorem, so it is negative if the faces are wound inward.
double volume_of(const LoadedModel& loaded) {
  double volume = 0;
  for (size_t part = 0; part < loaded.model.pieces.size(); ++part) {
    const std::vector<DVec3> corners = loaded.corners(part);
    for (size_t i = 0; i < corners.size(); i += 3)
      volume += glm::dot(corners[i], glm::cross(corners[i + 1], corners[i + 2])) / 6;
  }
  return volume;
}

TEST(Step, ACylinderHasItsSizeAndVolume) {
  const LoadedModel pin("pin.step", step_cylinder(10, 30));
  EXPECT_EQ(pin.model.format, "step");
  EXPECT_EQ(pin.model.unit, "mm");
  EXPECT_EQ(pin.model.up, Axis::z);
  EXPECT_EQ(pin.model.pieces.at(0).name(), "pin");
  EXPECT_THAT(exact_bounds(pin.model).min, is_near(DVec3(-10, -10, 0), 0.01));
  EXPECT_THAT(exact_bounds(pin.model).max, is_near(DVec3(10, 10, 30), 0.01));
  EXPECT_NEAR(volume_of(pin) / (pi * 100 * 30), 1, 0.001);
  EXPECT_THAT(pin.context.warnings, IsEmpty());
  EXPECT_THAT(pin.context.libraries, ElementsAre(StartsWith("OpenCASCADE 7.")));
}

TEST(Step, NormalsAreTheSurfacesOwn) {
  const LoadedModel pin("pin.step", step_cylinder(10, 30));
  const Mesh& mesh = pin.mesh();
  size_t on_side = 0;
  for (size_t i = 0; i < mesh.positions.size(); ++i) {
    const Vec3 at = mesh.positions[i];
    const bool is_cap = std::abs(mesh.normals[i].z) > 0.5F;
    on_side += is_cap ? 0 : 1;
    EXPECT_THAT(mesh.normals[i],
                is_near(is_cap ? Vec3(0, 0, at.z > 0 ? 1 : -1) : Vec3(at.x, at.y, 0) / 10.0F));
  }
  EXPECT_GT(on_side, 100);
}

TEST(Step, EdgesAreTheTwoRimsAtAnyAngleAndNotTheSeam) {
  const LoadedModel pin("pin.step", step_cylinder(10, 30));
  for (const double degrees : {0.1, 30.0, 120.0}) {
    const Mesh lines = feature_edges(pin.mesh(), degrees);
    double length = 0;
    for (size_t i = 0; i < lines.indices.size(); i += 2)
      length += glm::distance(lines.positions[lines.indices[i]], lines.positions[lines.indices[i + 1]]);
    EXPECT_NEAR(length, 2 * 2 * pi * 10, 0.1) << degrees;
  }
}

TEST(Step, InchesBecomeMillimetres) {
  const LoadedModel pin("pin.stp", step_cylinder(1, 2, true));
  EXPECT_EQ(pin.model.unit, "mm");
  EXPECT_THAT(exact_bounds(pin.model).size(), is_near(DVec3(50.8), 0.03));
}

std::string painted_assembly() {
  StepBuilder step;
  const StepBuilder::Cylinder pin = step.cylinder(1, 10);
  const StepBuilder::Cylinder base = step.cylinder(20, 2);
  const StepBuilder::Product pin_part = step.product("pin", pin.solid);
  const StepBuilder::Product base_part = step.product("base", base.solid);
  const StepBuilder::Product row = step.product("row");
  const StepBuilder::Product whole = step.product("whole");
  for (const double x : {-10, 0, 10}) step.place(pin_part, row, {x, 0, 0});
  for (const double y : {-5, 5}) step.place(row, whole, {0, y, 2});
  step.place(base_part, whole, {0, 0, 0});
  step.paint(pin.solid, {0.8, 0.2, 0.1});
  step.paint(base.solid, {0.1, 0.3, 0.9});
  step.paint(base.top_face, {0.2, 0.6, 0.4});
  return step.file();
}

TEST(Step, AnAssemblyKeepsItsInstancesNamesAndColours) {
  const LoadedModel assembly("a.step", painted_assembly());
  std::map<const Mesh*, size_t> pins;
  std::vector<DVec3> feet;
  std::set<PartPtr> parts;
  ASSERT_EQ(assembly.model.pieces.size(), 8);
  for (const Piece& piece : assembly.model.pieces) {
    parts.insert(piece.part);
    ASSERT_TRUE(piece.part->group);
    EXPECT_EQ(piece.part->path(), piece.part->group->path() + "/" + piece.name());
    ASSERT_TRUE(piece.material);
    const Vec3 color(piece.material->color);
    if (piece.name() == "pin") {
      ++pins[piece.mesh.get()];
      feet.emplace_back(piece.model_from_mesh[3]);
      EXPECT_THAT(color, is_near(Vec3(0.8, 0.2, 0.1), 0.002));
    } else {
      EXPECT_EQ(piece.name(), "base");
      EXPECT_THAT(color,
                  is_near(piece.mesh->bounds.min.z == 2 ? Vec3(0.2, 0.6, 0.4) : Vec3(0.1, 0.3, 0.9), 0.002));
    }
  }
  EXPECT_EQ(parts.size(), 7) << "six pins, and one base in two colours";
  EXPECT_THAT(pins, ElementsAre(::testing::Pair(::testing::_, 6)));
  EXPECT_THAT(feet, ::testing::IsSupersetOf({DVec3(-10, -5, 2), DVec3(0, 5, 2), DVec3(10, 5, 2)}));
}

TEST(Step, TheLimitsHoldInTheImporter) {
  Limits few_instances;
  few_instances.instances.max = 3;
  EXPECT_THAT(model_error("a.step", painted_assembly(), few_instances), HasSubstr("--max-instances"));
  Limits few_triangles;
  few_triangles.triangles.max = 100;
  EXPECT_THAT(model_error("a.step", painted_assembly(), few_triangles), HasSubstr("--max-triangles"));
  EXPECT_THAT([&] { LoadedModel("a.step", painted_assembly(), few_triangles); },
              ::testing::Throws<Error>(::testing::Property(&Error::kind, ErrorKind::triangles)));
}

TEST(Step, IsFoundByContentAndInPackages) {
  const std::string pin = step_cylinder(10, 30);
  const ZipFiles assembly{{"a.stp", pin}, {"pair.stp", step_assembly_of("a.stp")}};
  for (const auto& [name, bytes] :
       ZipFiles{{"upload", pin},
                {"pin.stl", pin},
                {"pin.stpZ", gzip_of(pin)},
                {"pin.stpz", zip_of({{"pin.stp", pin}})},
                {"kit.zip", zip_of({{"pin.stpz", zip_of({{"pin.stp", pin}})}})}}) {
    EXPECT_NEAR(exact_bounds(LoadedModel(name, bytes).model).size().z, 30, 1e-5) << name;
  }
  for (const char* name : {"pair.zip", "pair.stpz"}) {
    const LoadedModel pair(name, zip_of(assembly));
    EXPECT_EQ(pair.model.pieces.size(), 2) << name;
    EXPECT_NEAR(exact_bounds(pair.model).size().x, 120, 0.02) << name;
  }
}

TEST(Step, DamageIsReported) {
  const std::string pin = step_cylinder(10, 30);
  EXPECT_THAT(model_error("a.step", pin.substr(0, pin.size() / 2)), HasSubstr("cut off"));
  EXPECT_THAT(model_error("a.step", "Dear reader"), HasSubstr("not a STEP file"));
  EXPECT_THAT(model_error("a.stpz", zip_of({{"a.stp", step_assembly_of("a.stp")}})),
              HasSubstr("holds itself"));
}

TEST(Cad, IgesAndBrepAgreeOnTheSameHammer) {
  const std::string data = "/usr/share/opencascade/data/";
  const LoadedModel iges = loaded_file(data + "iges/hammer.iges");
  const LoadedModel brep = loaded_file(data + "occ/hammer.brep");
  EXPECT_EQ(iges.model.format, "iges");
  EXPECT_EQ(brep.model.unit, "");
  EXPECT_THAT(glm::normalize(exact_bounds(iges.model).size()),
              is_near(glm::normalize(exact_bounds(brep.model).size()), 0.002));
  for (const char* name : {"iges/hammer.iges", "occ/hammer.brep"}) {
    const FileBytes bytes = FileBytes::read(data + name);
    EXPECT_THAT(model_error(name, std::string(bytes.view().substr(0, 20000))), HasSubstr("cut off"));
  }
}

// The file's own parameters and vertices give its extent.
TEST(Cad, ASplineOfVeryManyControlPointsIsMeshed) {
  const LoadedModel hills = loaded_file("/usr/share/opencascade/data/occ/MAT.brep");
  EXPECT_THAT(DVec2(exact_bounds(hills.model).min), is_near(DVec2(821, 803), 0.01));
  EXPECT_THAT(DVec2(exact_bounds(hills.model).max), is_near(DVec2(898, 883), 0.01));
}

// A triangle of 1 x 2 x 3 units, which moves 10 along x in 2 seconds. Its colour begins with a space.
std::string collada(const std::string& asset) {
  return R"(<?xml version="1.0"?><COLLADA version="1.4.1"><asset>)" + asset + R"(</asset>
<library_effects><effect id="e"><profile_COMMON><technique sid="t"><lambert>
 <diffuse><color> 0.8 0.4 0.2 1 </color></diffuse></lambert></technique></profile_COMMON></effect></library_effects>
<library_materials><material id="m" name="clay"><instance_effect url="#e"/></material></library_materials>
<library_geometries><geometry id="g"><mesh>
 <source id="p"><float_array id="pa" count="9">0 0 0 1 0 0 0 2 3</float_array><technique_common>
  <accessor source="#pa" count="3" stride="3"><param name="X" type="float"/><param name="Y" type="float"/>
  <param name="Z" type="float"/></accessor></technique_common></source>
 <vertices id="v"><input semantic="POSITION" source="#p"/></vertices>
 <triangles count="1" material="s"><input semantic="VERTEX" source="#v" offset="0"/><p>0 1 2</p></triangles>
</mesh></geometry></library_geometries>
<library_animations><animation id="slide">
 <source id="i"><float_array id="ia" count="2">0 2</float_array><technique_common>
  <accessor source="#ia" count="2"><param name="TIME" type="float"/></accessor></technique_common></source>
 <source id="o"><float_array id="oa" count="2">0 10</float_array><technique_common>
  <accessor source="#oa" count="2"><param name="X" type="float"/></accessor></technique_common></source>
 <sampler id="k"><input semantic="INPUT" source="#i"/><input semantic="OUTPUT" source="#o"/></sampler>
 <channel source="#k" target="sail/move.X"/></animation></library_animations>
<library_visual_scenes><visual_scene id="w"><node id="sail" name="sail"><translate sid="move">0 0 0</translate>
 <instance_geometry url="#g"><bind_material><technique_common><instance_material symbol="s" target="#m"/>
 </technique_common></bind_material></instance_geometry></node></visual_scene></library_visual_scenes>
<scene><instance_visual_scene url="#w"/></scene></COLLADA>)";
}

TEST(Collada, KeepsItsAxesUnitAndMaterial) {
  const LoadedModel sail("a.dae", collada(R"(<unit meter="0.0254"/><up_axis>Z_UP</up_axis>)"));
  EXPECT_EQ(sail.model.up, Axis::z);
  EXPECT_EQ(sail.model.unit, "in");
  EXPECT_THAT(exact_bounds(sail.model).max, is_near(DVec3(1, 2, 3)));
  EXPECT_THAT(sail.material().color, is_near(Color(0.8, 0.4, 0.2, 1), 0.002));
  EXPECT_FALSE(sail.material().single_sided);
  EXPECT_EQ(sail.model.pieces[0].name(), "sail");

  const LoadedModel odd("upload", collada(R"(<unit meter="2"/>)"));
  EXPECT_EQ(odd.model.up, Axis::y);
  EXPECT_EQ(odd.model.unit, "m");
  EXPECT_THAT(exact_bounds(odd.model).max, is_near(DVec3(2, 4, 6)));
}

Bounds bounds_at(const Model& model, double seconds) {
  return exact_bounds(
      pose_model(model, animated_pose(model.nodes->rest, model.nodes->animations.at(0), seconds)));
}

TEST(Collada, KeepsItsAnimation) {
  const LoadedModel sail("a.dae", collada(""));
  EXPECT_NEAR(sail.model.nodes->animations.at(0).duration, 2, 1e-5);
  EXPECT_THAT(bounds_at(sail.model, 0.5).min, is_near(DVec3(2.5, 0, 0), 1e-4));
}

TEST(Collada, FindsItsTextureBesideItOrInItsPackage) {
  for (const char* name : {"duck.dae", "duck.zae", "duck_nomanifest.zae"}) {
    const LoadedModel duck = loaded_file(assimp_models + "Collada/" + name);
    ASSERT_TRUE(duck.material().texture) << name;
    EXPECT_EQ(image_of(duck.material().texture).width, 512) << name;
  }
}

std::string fbx(int up_axis, int front_axis, int front_sign, const std::string& centimetres) {
  const auto setting = [](const std::string& name, int value) {
    return "P: \"" + name + R"(", "int", "Integer", "",)" + std::to_string(value) + "\n";
  };
  return "; FBX 7.4.0 project file\nFBXHeaderExtension: {\nFBXVersion: 7400\n}\nGlobalSettings: "
         "{\nProperties70: {\n" +
         setting("UpAxis", up_axis) + setting("UpAxisSign", 1) + setting("FrontAxis", front_axis) +
         setting("FrontAxisSign", front_sign) + R"(P: "UnitScaleFactor", "double", "Number", "",)" +
         centimetres + R"(
}
}
Objects: {
Geometry: 1, "Geometry::", "Mesh" {
Vertices: *9 {
a: 0,0,0,1,0,0,0,2,3
}
PolygonVertexIndex: *3 {
a: 0,1,-3
}
}
Model: 2, "Model::sail", "Mesh" {
Version: 232
}
}
Connections: {
C: "OO",2,0
C: "OO",1,2
}
)";
}

TEST(Fbx, KeepsItsAxesAndUnit) {
  const LoadedModel from_maya("a.fbx", fbx(1, 2, 1, "1"));
  EXPECT_EQ(from_maya.model.up, Axis::y);
  EXPECT_EQ(from_maya.model.unit, "cm");
  EXPECT_THAT(exact_bounds(from_maya.model).max, is_near(DVec3(1, 2, 3)));
  const LoadedModel from_max("upload", fbx(2, 1, -1, "2.54"));
  EXPECT_EQ(from_max.model.up, Axis::z);
  EXPECT_EQ(from_max.model.unit, "in");
  EXPECT_THAT(exact_bounds(from_max.model).max, is_near(DVec3(1, 2, 3)));
  EXPECT_NEAR(exact_bounds(LoadedModel("x_up.fbx", fbx(0, 2, 1, "1")).model).max.y, 1, 1e-5);
}

TEST(Fbx, KeepsEmbeddedTexturesAndSkins) {
  EXPECT_TRUE(loaded_file(assimp_models + "FBX/embedded_ascii/box.FBX").material().texture);
  const Model bones = loaded_file(assimp_models + "FBX/huesitos.fbx").model;
  ASSERT_THAT(bones.nodes->skins, ::testing::Not(IsEmpty()));
  const Bounds start = bounds_at(bones, 0);
  EXPECT_GT(glm::distance(bounds_at(bones, 0.5).size(), start.size()), 0.01 * glm::length(start.size()));
}

// The file is stored in its bind pose, so skinning must leave each vertex where its node puts it.
TEST(Fbx, ASkinAtRestLeavesItsMeshInPlace) {
  const Model bones = loaded_file(assimp_models + "FBX/huesitos.fbx").model;
  const NodeTree& tree = *bones.nodes;
  const NodeMesh& mesh = tree.meshes.at(0);
  ASSERT_TRUE(mesh.skin && mesh.source);
  const DMat4 model_from_mesh = model_from_node(tree, tree.rest, mesh.node);
  Bounds unskinned;
  for (const Vec3 position : mesh.source->mesh.positions)
    unskinned.add(transform_point(model_from_mesh, DVec3(position)));
  EXPECT_THAT(exact_bounds(bones).min, is_near(unskinned.min, 0.01));
  EXPECT_THAT(exact_bounds(bones).max, is_near(unskinned.max, 0.01));
}

TEST(UnreadFormats, AreNamedWithTheWayToReadThem) {
  EXPECT_EQ(model_error("a.usdz", zip_of({{"a.usdc", "PXR-USDC"}})),
            "a.usdz: rastr does not read USD files; --converter 'usdz=COMMAND' reads it through a program "
            "that can");
  EXPECT_THAT(model_error("upload", "#usda 1.0\n"), HasSubstr("USD files; --converter"));
  EXPECT_THAT(model_error("a.scad", "cube(1);\n"), HasSubstr("OpenSCAD files; --converter 'scad="));
}

}  // namespace
}  // namespace rastr::testing
