#include <filesystem>
#include <map>

#include "formats/models/reading.h"
#include "support/loading.h"
#include "support/paths.h"

namespace rastr::testing {
namespace {

struct Expected {
  uint64_t primitives;
  DVec3 min, max;
};

const Expected centered_cube{12, DVec3(-0.5), DVec3(0.5)};
const Expected unit_cube{12, DVec3(0), DVec3(1)};
const Expected wuson{3732, {-0.459976, -0.000566, -1.622242}, {0.459976, 1.515251, 1.622242}};
const Expected ring{64, {-1.146, 1.6575, 1.6055}, {-1.146, 3.1425, 3.0905}};
const Expected triangle{1, {-1, -1, 0}, {1, 1, 0}};
const Expected stl_spider{1368 - 56, {-3.114895, -4, -1.649329}, {3.114895, 4, 1.649329}};

// What `assimp info` 5.2.5 prints, less the faces that have no area. Those that it refuses, and the two that
// a comment explains, were worked out from the files' text.
const std::map<std::string, Expected> valid{
    {"OBJ/WusonOBJ.obj", wuson},
    {"OBJ/box.obj", centered_cube},
    {"OBJ/box_UTF16BE.obj", centered_cube},
    {"OBJ/box_longline.obj", centered_cube},  // one face goes round many times
    {"OBJ/box_mat_with_spaces.obj", centered_cube},
    {"OBJ/box_without_lineending.obj", centered_cube},
    {"OBJ/concave_polygon.obj", ring},
    {"OBJ/cube_mtllib_after_g.obj", unit_cube},
    {"OBJ/cube_usemtl.obj", unit_cube},
    {"OBJ/cube_with_vertexcolors.obj", unit_cube},
    {"OBJ/cube_with_vertexcolors_uni.obj", unit_cube},
    {"OBJ/empty_mat.obj", {256, DVec3(-1), {1, 2.802455, 1}}},
    {"OBJ/multiple_spaces.obj", {1, DVec3(1), DVec3(3)}},
    {"OBJ/number_formats.obj", {3, {-1, -2, -3}, {1, 2, 3}}},  // the edges of a triangle that lies in a line
    {"OBJ/point_cloud.obj", {3, {-0.275607, -0.965401, 2.54153}, {-0.207717, -0.953997, 2.55411}}},
    {"OBJ/regr01.obj", {2710 - 4, {-194.199509, -204.511566, 0}, {1442.085571, 967.615295, 337.509033}}},
    {"OBJ/regr_3429812.obj", {4, {0.041855, 0.961535, 0.093913}, {0.049876, 0.964456, 0.098053}}},
    {"OBJ/space_in_material_name.obj", ring},
    {"OBJ/spider.obj", {1340 - 28, {-92.655235, -42.233826, -106.6912}, {57.936218, 37.503952, 86.6912}}},
    {"OBJ/testline.obj", {18, DVec3(-0.5), DVec3(0.5)}},
    {"OBJ/testmixed.obj", {54, DVec3(-0.5), DVec3(0.5)}},
    {"OBJ/testpoints.obj", {24, DVec3(-0.5), DVec3(0.5)}},
    {"OFF/Cube.off", centered_cube},
    {"OFF/Wuson.off", wuson},
    {"OFF/formatDetection", centered_cube},
    {"PLY/Wuson.ply", wuson},
    {"PLY/cube.ply", unit_cube},
    {"PLY/cube_binary.ply", unit_cube},
    {"PLY/cube_uv.ply", {12, DVec3(-1), DVec3(1)}},
    {"PLY/float-color.ply", {1, DVec3(0), {200, 200, 0}}},
    {"PLY/issue623.ply", {24, {4.188113, -2.321275, -0.927566}, {7.941798, 1.43241, 2.826117}}},
    {"PLY/points.ply", {4, DVec3(0), {0, 1, 1}}},
    {"STL/3DSMaxExport.STL", {2000, {-27.370041, -2.428122, 9.69857}, {29.664497, 45.913139, 62.342556}}},
    {"STL/Spider_ascii.stl", stl_spider},
    {"STL/Spider_binary.stl", stl_spider},
    {"STL/Wuson.stl", wuson},
    {"STL/formatDetection", triangle},
    {"STL/sphereWithHole.stl", {285, DVec3(0), DVec3(3)}},
    {"STL/triangle.stl", triangle},
    {"STL/triangle_with_empty_solid.stl", triangle},
    {"STL/triangle_with_two_solids.stl", {2, {-1, -1, 0}, {3, 3, 0}}},
};

TEST(AssimpModels, CountsAndBoundsAgree) {
  for (const auto& [name, expected] : valid) {
    SCOPED_TRACE(name);
    Loading context;
    const ModelPtr model = model_at(assimp_models + name, 40, context);
    const Census census = take_census(*model);
    EXPECT_EQ(census.triangles + census.lines + census.points, expected.primitives);
    const Bounds bounds = exact_bounds(*model, DMat4(1));
    EXPECT_LT(glm::distance(bounds.min, expected.min) + glm::distance(bounds.max, expected.max), 1e-5);
  }
}

TEST(AssimpModels, InvalidOnesGiveAnError) {
  for (const std::string name :
       {"OFF/invalid.off", "invalid/OutOfMemory.off", "invalid/empty.obj", "invalid/empty.off",
        "invalid/empty.ply", "invalid/malformed.obj", "invalid/malformed2.obj"}) {
    Loading context;
    EXPECT_THROW(model_at(assimp_models + name, 40, context), Error) << name;
  }
}

// Debian 12's copy has lost 69 bytes to a conversion of line ends, and all but its first rows are noise.
TEST(AssimpModels, ThePondIsReadOnlyWhenItIsWhole) {
  const std::string path = assimp_models + "PLY/pond.0.ply";
  Loading context;
  if (std::filesystem::file_size(path) == 2171857) {
    EXPECT_EQ(model_at(path, 40, context)->pieces.at(0).mesh->positions.size(), 70051U);
  } else {
    EXPECT_THROW(model_at(path, 40, context), Error);
  }
}

}  // namespace
}  // namespace rastr::testing
