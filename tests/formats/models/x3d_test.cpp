#include "platform/strings.h"
#include "scene/census.h"
#include "support/loaded_model.h"
#include "support/temp_folder.h"
#include "support/zip_builder.h"

namespace rastr::testing {
namespace {

using ::testing::ElementsAre;
using ::testing::HasSubstr;

LoadedModel vrml(const std::string& nodes) {
  return {"a.wrl", "#VRML V2.0 utf8\n" + nodes};
}

Bounds vrml_bounds(const std::string& geometry) {
  return exact_bounds(vrml("Shape { geometry " + geometry + " }").model);
}

TEST(Vrml, TransformsAndSharesShapes) {
  const LoadedModel boxes = vrml(R"(
    DEF lid Shape { appearance Appearance { material Material { diffuseColor 1 .5 0 transparency 0.25 } }
                    geometry Box { size 2, 4, 6 } }  # a comment }
    Transform { translation 10 0 0 rotation 0 0 1 1.5707963268 scale 3 1 1 children [ USE lid ] }
    Switch { whichChoice -1 choice USE lid }
    ROUTE a.b TO c.d)");
  ASSERT_EQ(boxes.model.pieces.size(), 2);
  EXPECT_EQ(&boxes.mesh(0), &boxes.mesh(1));
  EXPECT_EQ(boxes.model.pieces[1].name(), "lid");
  EXPECT_EQ(boxes.material().color, Color(1, 0.5, 0, 0.75));
  EXPECT_EQ(boxes.material().alpha_mode, AlphaMode::blend);
  EXPECT_THAT(exact_bounds(boxes.model).max, is_near(DVec3(12, 3, 3)));
}

TEST(Vrml, ColoursFacesByTheirIndices) {
  const LoadedModel faces = vrml(R"(Shape { geometry IndexedFaceSet {
    coord Coordinate { point [0 0 0, 1 0 0, 0 1 0, 0 0 1] } coordIndex [0 1 2 -1 0 3 1]
    color Color { color [1 0 0, 0 0 1] } colorPerVertex FALSE colorIndex [1 0] } })");
  const Mesh& mesh = faces.mesh();
  ASSERT_EQ(mesh.primitive_count(), 2);
  EXPECT_EQ(mesh.colors[mesh.indices[0]], Color(0, 0, 1, 1));
  EXPECT_EQ(mesh.colors[mesh.indices[3]], Color(1, 0, 0, 1));
}

TEST(Vrml, BuildsTheStandardsShapes) {
  EXPECT_THAT(vrml_bounds("Sphere { radius 2 }").size(), is_near(DVec3(4)));
  EXPECT_THAT(vrml_bounds("Cone { bottomRadius 2 height 6 side FALSE }").max, is_near(DVec3(2, -3, 2)));
  EXPECT_THAT(vrml_bounds("ElevationGrid { xDimension 2 zDimension 2 zSpacing 3 height [0 0 0 5] }").max,
              is_near(DVec3(1, 5, 3)));
  EXPECT_THAT(vrml_bounds("Extrusion { }").size(), is_near(DVec3(2, 1, 2)));
  EXPECT_THAT(vrml_bounds("Extrusion { spine [0 0 0, 0 0 7] scale 1 2 }").size(), is_near(DVec3(2, 4, 7)));
}

TEST(Vrml, ReadsAPixelTextureFromItsBottomRow) {
  const LoadedModel box = vrml(
      "Shape { appearance Appearance { texture PixelTexture { image 1 2 3 0xFF0000 0x0000FF } } geometry Box "
      "{} }");
  EXPECT_THAT(image_of(box.material().texture).pixels,
              ElementsAre(Rgba8{0, 0, 255, 255}, Rgba8{255, 0, 0, 255}));
}

TEST(Vrml, ExpandsPrototypesInsideEachOther) {
  const LoadedModel balls = vrml(R"(
    PROTO Ball [ field SFFloat size 1 ] { Shape { geometry Sphere { radius IS size } } }
    PROTO Globe [ field SFFloat reach 5 ] { Group { children Ball { size IS reach } } }
    Ball {} Globe {} Globe { reach 3 })");
  std::vector<double> widths;
  for (const Piece& piece : balls.model.pieces) widths.push_back(piece.model_from_mesh[0][0]);
  EXPECT_THAT(widths, ElementsAre(2, 10, 6));
}

TEST(Vrml, Version1PropertiesHoldForTheShapesAfterThem) {
  const LoadedModel old("upload", R"(#VRML V1.0 ascii
    Separator { Material { diffuseColor 0 1 0 }
      Separator { Translation { translation 5 0 0 } Material { diffuseColor [1 0 0] } Cube { width 4 } }
      ShapeHints { vertexOrdering COUNTERCLOCKWISE } Coordinate3 { point [0 0 0, 1 0 0, 0 9 0] }
      IndexedFaceSet { coordIndex [0, 1, 2, -1] } })");
  EXPECT_EQ(old.material(0).color, Color(1, 0, 0, 1));
  EXPECT_EQ(old.material(1).color, Color(0, 1, 0, 1));
  EXPECT_THAT(exact_bounds(old.model).max, is_near(DVec3(7, 9, 1)));
}

TEST(Vrml, Version1ListsThePartsOfACylinder) {
  const auto bounds = [](const std::string& parts) {
    return exact_bounds(LoadedModel("a.wrl", "#VRML V1.0 ascii\nCylinder { parts " + parts + " }").model);
  };
  EXPECT_THAT(bounds("TOP").min, is_near(DVec3(-1, 1, -1)));
  EXPECT_THAT(bounds("( BOTTOM | TOP )").min, is_near(DVec3(-1)));
}

TEST(Vrml, ANameInAPrototypeDoesNotReplaceTheFilesOwn) {
  const LoadedModel boxes = vrml(R"(DEF a Shape { geometry Box {} }
    PROTO Big [] { DEF a Shape { geometry Box { size 9 9 9 } } }
    USE a)");
  ASSERT_EQ(boxes.model.pieces.size(), 2);
  EXPECT_THAT(exact_bounds(boxes.model).size(), is_near(DVec3(2)));
}

TEST(Vrml, WarnsOfAnExternalPrototypesInstance) {
  EXPECT_THAT(vrml(R"(EXTERNPROTO Wheel [] "wheel.wrl" Wheel {} Shape { geometry Box {} })").context.warnings,
              ElementsAre(HasSubstr("\"Wheel\"")));
}

TEST(Vrml, InlinesAFileWhoseNameBeginsLikeAWebAddress) {
  const TempFolder folder;
  folder.write("httpd.wrl", "#VRML V2.0 utf8\nShape { geometry Box {} }");
  const LoadedModel rack(folder.path("a.wrl"), "#VRML V2.0 utf8\nInline { url \"httpd.wrl\" }");
  EXPECT_EQ(rack.model.pieces.size(), 1);
}

TEST(Vrml, ACoordinateThatIsNotFiniteCostsOnlyItsFace) {
  for (const std::string word : {"nan", "-1.#IND00", "1.#QNAN"}) {
    const LoadedModel faces = vrml("Shape { geometry IndexedFaceSet { coord Coordinate { point [" + word +
                                   " 0 0, 0 0 0,\n1 0 0, 0 2 0] } coordIndex [0 1 2 -1 1 2 3] } }");
    EXPECT_THAT(faces.corners(0), ElementsAre(DVec3(0), DVec3(1, 0, 0), DVec3(0, 2, 0))) << word;
    EXPECT_THAT(faces.context.warnings, ElementsAre(HasSubstr("dropped 1 face"))) << word;
  }
}

TEST(Vrml, RefusesDecimalCommas) {
  EXPECT_THAT(model_error("a.wrl", "#VRML V2.0 utf8\nShape { geometry Box { size 1,000 2,500 3,000 } }"),
              HasSubstr("a.wrl:2: \"1,000\" has a decimal comma"));
  EXPECT_THAT(vrml_bounds("Box { size 1,0.5,3 }").size(), is_near(DVec3(1, 0.5, 3)));
}

TEST(Vrml, ANoBreakSpaceSeparatesWords) {
  for (const std::string space : {"\xc2\xa0", "\xa0"})
    EXPECT_THAT(vrml_bounds(replace_all("Box { size 1 2 3 }", " ", space)).size(), is_near(DVec3(1, 2, 3)));
  // The second byte of this letter is Latin-1's no-break space.
  EXPECT_EQ(vrml("DEF voil\xc3\xa0 Shape { geometry Box {} }").model.pieces.at(0).name(), "voil\xc3\xa0");
}

TEST(Vrml, BadFilesGiveTheirLine) {
  const std::string head = "#VRML V2.0 utf8\n";
  EXPECT_EQ(model_error("a.wrl", head + "Group {\n"),
            "a.wrl:3: the file ends inside a node; it may be cut off");
  EXPECT_THAT(model_error("a.wrl", head + "DEF a Group { children USE a }"),
              HasSubstr("a.wrl:2: USE names \"a\""));
  EXPECT_THAT(
      model_error(
          "a.wrl",
          head + "Shape { geometry IndexedFaceSet { coord Coordinate { point 0 0 0 } coordIndex [0 1 2] } }"),
      HasSubstr("a.wrl:2: IndexedFaceSet: coordinate index 1 is out of range"));
  EXPECT_THAT(model_error("a.zip", zip_of({{"a.wrl", head + "Inline { url \"a.wrl\" }"}})),
              HasSubstr("--max-nesting"));
  std::string doubling = head + "DEF a Group {}";
  for (int level = 0; level < 60; ++level) doubling += "DEF a Group { children [USE a USE a] }";
  Limits limits;
  limits.instances.max = 100;
  EXPECT_THAT(model_error("a.wrl", doubling, limits), HasSubstr("--max-instances"));
}

TEST(X3d, AnglesAndLengthsAreInTheFilesUnits) {
  const std::string xml =
      R"(<X3D><head><unit category="angle" name="degree" conversionFactor="0.017453292519943"/>
    <unit category="length" name="decimetre" conversionFactor="0.1"/></head>
    <Scene><Transform rotation="0 0 1 90"><Shape><Box size="10 20 30"/></Shape></Transform></Scene></X3D>)";
  const std::string classic = R"(#X3D V3.3 utf8
    UNIT angle degree 0.017453292519943 UNIT length decimetre 0.1
    Transform { rotation 0 0 1 90 children Shape { geometry Box { size 10 20 30 } } })";
  for (const std::string& text : {xml, classic})
    EXPECT_THAT(exact_bounds(LoadedModel("a.x3d", text).model).size(), is_near(DVec3(2, 1, 3)));
}

TEST(X3d, RefusesTextWhereItNeedsNumbers) {
  const auto error_with = [](const std::string& nodes) {
    return model_error("a.x3d", "<X3D><Scene><Shape><Box/></Shape>\n" + nodes + "</Scene></X3D>");
  };
  EXPECT_THAT(error_with(R"(<Shape><PointSet><Coordinate point="0 0 0; 1 0 0"/></PointSet></Shape>)"),
              HasSubstr("a.x3d:2: PointSet: the field \"point\" must hold only numbers"));
  EXPECT_THAT(error_with(R"(<Transform translation="1,000 0,500 0,000"/>)"),
              HasSubstr("a.x3d:2: Transform: the field \"translation\""));
  EXPECT_THAT(error_with(R"(<Transform rotation="0 1 0"/>)"), HasSubstr("needs 4 numbers, and has 3"));
}

TEST(X3d, TheBytesDecideTheEncodingWhateverIsDeclared) {
  for (const std::string declared : {"UTF-8", "UTF-16", "windows-1252"}) {
    for (const std::string name : {"b\xc3\xbcgel", "b\xfcgel"}) {
      std::string text = R"(<?xml version="1.0" encoding=")" + declared;
      text += R"("?><X3D><Scene><Shape DEF=")" + name;
      text += "\"><Box/></Shape></Scene></X3D>\r\n\x1a";
      const LoadedModel box("a.x3d", text);
      EXPECT_EQ(box.model.pieces.at(0).name(), "b\xc3\xbcgel") << declared;
    }
  }
}

TEST(X3d, ReadsXmlAndWarnsOfWhatItLeavesOut) {
  const LoadedModel scene("upload", R"(<?xml version="1.0"?><X3D><Scene>
    <ProtoDeclare name="At"><ProtoInterface><field name="place" value="0 0 0"/></ProtoInterface><ProtoBody>
      <Transform><IS><connect nodeField="translation" protoField="place"/></IS><Shape>
        <Appearance><Material diffuseColor="0 0 1"/></Appearance>
        <IndexedTriangleSet index="0 1 2"><Coordinate point="0 0 0 1 0 0 0 1 0"/></IndexedTriangleSet>
      </Shape></Transform></ProtoBody></ProtoDeclare>
    <ProtoInstance name="At" DEF="a"><fieldValue name="place" value="0 0 4"/></ProtoInstance>
    <Transform scale="2 2 2"><ProtoInstance USE="a"/></Transform>
    <Shape><Text string='"Hello"'/></Shape></Scene></X3D>)");
  EXPECT_EQ(scene.model.format, "x3d");
  EXPECT_EQ(scene.material(1).color, Color(0, 0, 1, 1));
  EXPECT_THAT(scene.corners(1), ElementsAre(DVec3(0, 0, 8), DVec3(2, 0, 8), DVec3(0, 2, 8)));
  EXPECT_THAT(scene.context.warnings, ElementsAre(HasSubstr("\"Text\"")));
}

}  // namespace
}  // namespace rastr::testing
