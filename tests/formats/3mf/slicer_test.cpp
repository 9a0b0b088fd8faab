#include <map>

#include "mesh/edges.h"
#include "mesh/faces.h"
#include "platform/error.h"
#include "scene/census.h"
#include "support/loaded_model.h"
#include "support/loading.h"
#include "support/zip_builder.h"

namespace rastr::testing {
namespace {

using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::IsEmpty;

const Color filament_red(1, 0, 0, 1);
const Color filament_green(0, 1, 0, 1);
const Color filament_blue(0, 0, 1, 1);
const ZipFiles::value_type bambu_colors{
    "Metadata/project_settings.config",
    R"({"a": {"b": [1]}, "filament_colour": ["#FF0000", "#00FF00FF", "#0000FF"]})"};

std::string setting(const std::string& key, const std::string& value) {
  return "<metadata key=\"" + key + "\" value=\"" + value + "\"/>";
}

ZipFiles::value_type bambu_settings(const std::string& content) {
  return {"Metadata/model_settings.config", "<config>" + content + "</config>"};
}

// A square of side 4 in two triangles. The first has the corners (0, 0), (4, 0) and (0, 4).
std::string plate_square(int id, const std::string& first = "", const std::string& second = "") {
  return "<object id=\"" + std::to_string(id) +
         R"("><mesh><vertices><vertex x="0" y="0" z="0"/><vertex x="4" y="0" z="0"/>
      <vertex x="0" y="4" z="0"/><vertex x="4" y="4" z="0"/></vertices><triangles><triangle v1="0" v2="1" v3="2" )" +
         first + R"(/><triangle v1="2" v2="1" v3="3" )" + second + "/></triangles></mesh></object>";
}

std::string item_at(int id, int x = 0, int y = 0) {
  return "<item objectid=\"" + std::to_string(id) + "\" transform=\"1 0 0 0 1 0 0 0 1 " + std::to_string(x) +
         " " + std::to_string(y) + " 0\"/>";
}

LoadedModel load_project(const std::string& objects, const ZipFiles& settings) {
  return {"a.3mf", package_of(model_part_xml(objects, item_at(1)), settings)};
}

// Of the triangle that holds the point.
Color color_at(const Model& model, double x, double y) {
  for (const Piece& piece : model.pieces) {
    const Mesh& mesh = *piece.mesh;
    for (size_t corner = 0; corner < mesh.indices.size(); corner += 3) {
      int turns = 0;
      for (size_t k = corner; k < corner + 3; ++k) {
        const DVec3 from(mesh.positions[mesh.indices[k]]);
        turns +=
            glm::cross(DVec3(mesh.positions[mesh.indices[next_corner(k)]]) - from, DVec3(x, y, 0) - from).z >
                    0
                ? 1
                : -1;
      }
      if (std::abs(turns) == 3)
        return piece.material->color * (mesh.colors.empty() ? Color(1) : mesh.colors[mesh.indices[corner]]);
    }
  }
  return Color(0);
}

LoadedModel load_with_code(const std::string& code) {
  return load_project(plate_square(1, "paint_color=\"" + code + "\""), {bambu_colors});
}

TEST(Slicer, PartsThatShareAMeshTakeTheirOwnFilaments) {
  const std::string component = R"(<component objectid="2"/>)";
  const LoadedModel loaded = load_project(
      plate_square(2) + R"(<object id="1"><components>)" + component + component + component + component +
          "</components></object>",
      {bambu_colors,
       bambu_settings(R"(<object id="1">)" + setting("extruder", "2") + R"(<part id="2">)" +
                      setting("extruder", "3") + setting("name", "lid") +
                      R"(</part><part id="2" subtype="negative_part"/><part id="2"/><part id="2">)" +
                      setting("extruder", "9") + "</part></object>")});
  ASSERT_EQ(loaded.model.pieces.size(), 3);
  EXPECT_EQ(loaded.material(0).color, filament_blue);
  EXPECT_EQ(loaded.material(1).color, filament_green);
  EXPECT_EQ(loaded.material(2).color, filament_green);
  EXPECT_EQ(&loaded.mesh(0), &loaded.mesh(1));
  EXPECT_EQ(loaded.model.pieces[0].name(), "lid");
}

TEST(Slicer, APartThatIsSunkFlushIntoAnEarlierOneShows) {
  const std::string prism =
      R"(<object id="2"><mesh><vertices><vertex x="0" y="0" z="0"/><vertex x="0" y="0" z="4"/>
      <vertex x="4" y="0" z="4"/><vertex x="0" y="4" z="4"/></vertices><triangles><triangle v1="1" v2="2" v3="3"/>
      <triangle v1="0" v2="2" v3="1"/></triangles></mesh></object>)";
  const LoadedModel loaded = load_project(
      prism +
          R"(<object id="1"><components><component objectid="2"/><component objectid="2" transform=".25 0 0 0 .25 0 0 0 .25 1 1 3"/></components></object>)",
      {bambu_colors, bambu_settings(R"(<object id="1"><part id="2"/><part id="2">)" +
                                    setting("extruder", "2") + "</part></object>")});
  const double lead = loaded.corners(1)[0].z - loaded.corners(0)[0].z;
  EXPECT_GT(lead, 1e-4);
  EXPECT_LT(lead, 4.0 / 1000);
  EXPECT_THAT(exact_bounds(loaded.model).min, is_near(DVec3(0), 1e-12));
  EXPECT_THAT(exact_bounds(loaded.model).max, is_near(DVec3(4), 1e-12));
}

TEST(Slicer, AFileThatNamesNoColourStaysAsItIs) {
  const LoadedModel loaded = load_project(plate_square(1, R"(paint_color="841")"),
                                          {{"Metadata/Slic3r_PE.config", "; extruder_colour = \"\"\n"}});
  EXPECT_EQ(loaded.model.pieces[0].material, nullptr);
  EXPECT_EQ(take_census(loaded.model).triangles, 2);
}

TEST(Slicer, PrusaVolumesTakeTheExtrudersColourBeforeTheFilaments) {
  const LoadedModel loaded = load_project(
      plate_square(1),
      {{"Metadata/Slic3r_PE.config",
        "; extruder_colour = \"\";\"#00FF00\"\r\n; filament_colour = #FF0000;#123456\r\n"},
       {"Metadata/Slic3r_PE_model.config",
        R"(<config><object id="1"><volume firstid="0" lastid="0"/><volume firstid="1" lastid="1">)" +
            setting("extruder", "2") + "</volume></object></config>"}});
  EXPECT_EQ(color_at(loaded.model, 1, 1), filament_red);
  EXPECT_EQ(color_at(loaded.model, 3, 3), filament_green);
}

// Read from the right, a code gives a node and then its children from the last to the first. "0" is
// unpainted, which is red here, "8" is green and "0C" is blue.
TEST(Slicer, PaintingSplitsOneTwoOrThreeEdges) {
  const LoadedModel one = load_with_code("80C1");
  EXPECT_EQ(color_at(one.model, 2, 0.5), filament_green);
  EXPECT_EQ(color_at(one.model, 0.5, 2), filament_blue);
  EXPECT_EQ(color_at(one.model, 3.1, 3), filament_red);

  // From corner 1, at (4, 0).
  const LoadedModel two = load_with_code("80C06");
  EXPECT_EQ(color_at(two.model, 3, 0.5), filament_green);
  EXPECT_EQ(color_at(two.model, 1.5, 2), filament_blue);
  EXPECT_EQ(color_at(two.model, 0.5, 1), filament_red);

  // The middle child is split again, from its corner at (2, 0).
  const LoadedModel three = load_with_code("80C080C13");
  EXPECT_EQ(color_at(three.model, 0.5, 0.5), filament_green);
  EXPECT_EQ(color_at(three.model, 3, 0.5), filament_blue);
  EXPECT_EQ(color_at(three.model, 0.3, 3.1), filament_red);
  EXPECT_EQ(color_at(three.model, 1.8, 1.5), filament_green);
  EXPECT_EQ(color_at(three.model, 0.8, 1.6), filament_blue);
}

TEST(Slicer, PaintingLeavesNoCracksAndNoNewEdges) {
  const LoadedModel loaded = load_with_code("80C080C13");
  const auto length_of = [](const Mesh& lines) {
    double length = 0;
    for (size_t i = 0; i < lines.indices.size(); i += 2)
      length += glm::distance(lines.positions[lines.indices[i]], lines.positions[lines.indices[i + 1]]);
    return length;
  };
  EXPECT_NEAR(length_of(feature_edges(loaded.mesh(), 30)), 16, 1e-5);
  EXPECT_NEAR(length_of(wire_edges(loaded.mesh())), 16 + std::sqrt(32.0), 1e-5);
}

TEST(Slicer, PaintingKeepsOneVertexForEachNormalAtASharpTip) {
  constexpr int faces = 24;
  std::string vertices = R"(<vertex x="0" y="0" z="0"/>)";
  std::string triangles;
  for (int i = 0; i <= faces; ++i) {
    const std::string rim = std::to_string(i + 1);
    vertices += "<vertex x='" + rim + "' y='30' z='" + std::to_string(i % 2 * 9) + "'/>";
    // Each pleat is split from the tip, and both halves have filament 2.
    if (i > 0)
      triangles += "<triangle v1='0' v2='" + std::to_string(i) + "' v3='" + rim + "' paint_color='881'/>";
  }
  const LoadedModel loaded =
      load_project("<object id='1'><mesh><vertices>" + vertices + "</vertices><triangles>" + triangles +
                       "</triangles></mesh></object>",
                   {bambu_colors});
  EXPECT_EQ(loaded.mesh().primitive_count(), 2 * faces);
  EXPECT_EQ(std::ranges::count(loaded.mesh().positions, Vec3(0)), faces);
}

TEST(Slicer, PaintingStaysInPlaceOnAFaceWhoseWindingIsRepaired) {
  const LoadedModel loaded = load_project(
      R"(<object id="1"><mesh><vertices><vertex x="0" y="0" z="0"/><vertex x="4" y="0" z="0"/><vertex x="0" y="4" z="0"/>
      <vertex x="9" y="9" z="0"/></vertices><triangles><triangle v1="0" v2="2" v3="1" paint_color="80C1"/>
      <triangle v1="2" v2="1" v3="3"/></triangles></mesh></object>)",
      {bambu_colors});
  EXPECT_EQ(color_at(loaded.model, 0.5, 2), filament_green);
  EXPECT_EQ(color_at(loaded.model, 2, 0.5), filament_blue);
  for (size_t face = 0; face < loaded.mesh().primitive_count(); ++face)
    EXPECT_GT(area_normal(loaded.mesh(), face).z, 0);
}

TEST(Slicer, EachSlicerHasItsOwnCodeForFilamentNineteen) {
  std::string colors = "; filament_colour = ";
  for (int i = 0; i < 18; ++i) colors += "#FF0000;";
  for (const char* paint : {R"(paint_color="1FC")", R"(slic3rpe:mmu_segmentation="02EC")"}) {
    const LoadedModel loaded =
        load_project(plate_square(1, paint), {{"Metadata/Slic3r_PE.config", colors + "#0000FF\n"}});
    EXPECT_EQ(color_at(loaded.model, 1, 1), filament_blue) << paint;
  }
}

TEST(Slicer, DamagedPaintingAndSettingsAreNamed) {
  for (const std::string& code :
       {std::string("83"), std::string("x"), std::string("88D"), std::string(9999, '1')}) {
    const LoadedModel loaded = load_with_code(code);
    EXPECT_EQ(color_at(loaded.model, 1, 1), filament_red);
    EXPECT_THAT(loaded.context.warnings, ElementsAre(HasSubstr("painting of some triangles is damaged")));
  }
  EXPECT_THAT(load_project(plate_square(1), {{bambu_colors.first, "{\"filament"}}).context.warnings,
              ElementsAre(HasSubstr("project_settings.config: not a valid JSON object")));
}

std::string plate_of(int number, const std::string& instances) {
  return "<plate>" + setting("plater_id", std::to_string(number)) + instances + "</plate>";
}

std::string instance_of(int object, int instance) {
  return "<model_instance>" + setting("object_id", std::to_string(object)) +
         setting("instance_id", std::to_string(instance)) + "</model_instance>";
}

Model read_plate(const std::string& file, size_t plate, Loading& context) {
  return model_from({"a.3mf", file, 40, {plate}}, context);
}

TEST(Slicer, APlateShowsItsOwnInstances) {
  const std::string file = package_of(
      model_part_xml(plate_square(1) + plate_square(2), item_at(1, 300) + item_at(2, 310) + item_at(1)),
      {bambu_settings(R"(<object id="2">)" + setting("name", "lid") + "</object>" +
                      plate_of(1, instance_of(1, 1)) +
                      plate_of(2, setting("plater_name", "Top") + instance_of(1, 0) + instance_of(2, 0)) +
                      plate_of(3, ""))});
  Loading context;
  EXPECT_EQ(exact_bounds(read_plate(file, 1, context)).max.x, 4);
  EXPECT_EQ(exact_bounds(read_plate(file, 2, context)).size().x, 14);
  EXPECT_EQ(read_plate(file, all_plates, context).pieces.size(), 3);
  const std::vector<PrintPlate> plates = read_plate(file, 1, context).plates;
  ASSERT_EQ(plates.size(), 3);
  EXPECT_EQ(plates[1].name, "Top");
  EXPECT_THAT(plates[1].objects, ElementsAre("object 1", "lid"));
  EXPECT_THAT(context.warnings, IsEmpty());
  EXPECT_THAT([&] { read_plate(file, 3, context); },
              ::testing::ThrowsMessage<Error>(HasSubstr("plate 3 is empty")));
  EXPECT_THAT([&] { read_plate(file, 4, context); },
              ::testing::ThrowsMessage<Error>(HasSubstr("has 3 plates")));
}

TEST(Slicer, AnObjectOnNoPlateIsNamed) {
  const LoadedModel loaded("a.3mf", package_of(model_part_xml(plate_square(1), item_at(1) + item_at(1, -50)),
                                               {bambu_settings(plate_of(1, instance_of(1, 0)))}));
  EXPECT_EQ(loaded.model.pieces.size(), 1);
  EXPECT_THAT(loaded.context.warnings, ElementsAre(HasSubstr("left out 1 object")));
}

TEST(Slicer, AnEmptyFirstPlateGivesWayToTheNext) {
  const LoadedModel loaded =
      load_project(plate_square(1), {bambu_settings(plate_of(1, "") + plate_of(2, instance_of(1, 0)))});
  EXPECT_THAT(loaded.context.warnings, ElementsAre(HasSubstr("plate 1 is empty, so plate 2 is drawn")));
}

// A bed of 240 by 180 has a diagonal of 300, so the beds are 90 apart.
TEST(Slicer, PrusaBedsAreToldByPosition) {
  const auto project = [](const std::string& version) {
    return package_of(model_part_xml(plate_square(1), item_at(1, 10) + item_at(1, 340) + item_at(1, 20, 280)),
                      {{"Metadata/Slic3r_PE.config", "; generated by PrusaSlicer " + version +
                                                         "\n; bed_shape = 0x0,240x0,240x180,0x180\n"}});
  };
  Loading context;
  EXPECT_EQ(exact_bounds(read_plate(project("2.9.2"), 1, context)).max.x, 14);
  EXPECT_EQ(exact_bounds(read_plate(project("2.9.2"), 2, context)).min.x, 340);
  EXPECT_EQ(exact_bounds(read_plate(project("2.9.2"), 3, context)).min.y, 280);
  EXPECT_THAT(context.warnings, IsEmpty());
  EXPECT_EQ(read_plate(project("2.8.1"), 1, context).pieces.size(), 3);
}

TEST(Slicer, ASlicedFileShowsThePictureOfThePlateThatWasSliced) {
  constexpr Rgba8 orange{255, 128, 0, 255};
  const ZipFiles files{{"Metadata/plate_1.png", png_of({{0, 0, 0, 255}})},
                       {"Metadata/plate_2.png", png_of({orange})},
                       {"Metadata/plate_2.gcode", "G28"}};
  const LoadedModel loaded("a.gcode.3mf", package_of(model_part_xml("", ""), files));
  EXPECT_EQ(loaded.material().shading, Shading::unlit);
  EXPECT_EQ(image_of(loaded.material().texture).at(0, 0), orange);
  EXPECT_THAT(loaded.context.warnings, ::testing::Contains(HasSubstr("the slicer's own picture")));
  EXPECT_THAT(model_error("a.3mf", package_of(model_part_xml("", ""), {files[2]})),
              HasSubstr("no mesh and no picture"));
}

TEST(Slicer, ASlicedFileWarnsOfItsDamagedPictureBeforeItFails) {
  const std::string picture = png_of({{255, 128, 0, 255}});
  const std::string bytes = package_of(model_part_xml("", ""),
                                       {{"Metadata/plate_1.png", picture.substr(0, picture.find("IDAT") + 6)},
                                        {"Metadata/plate_1.gcode", "G28"}});
  Loading context;
  EXPECT_THROW(model_from({"a.3mf", bytes}, context), Error);
  EXPECT_THAT(context.warnings, ::testing::ElementsAre(HasSubstr("plate_1.png: the image is cut short")));
}

}  // namespace
}  // namespace rastr::testing
