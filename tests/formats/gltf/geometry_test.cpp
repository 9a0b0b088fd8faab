#include <meshoptimizer.h>

#include <cmath>

#include "scene/census.h"
#include "support/draco_builder.h"
#include "support/gltf_builder.h"
#include "support/loaded_model.h"
#include "support/temp_folder.h"

namespace rastr::testing {
namespace {

using ::testing::Each;
using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::UnorderedElementsAre;

const std::vector<float> unit_triangle = {0, 0, 0, 1, 0, 0, 0, 1, 0};
const std::string plain_mesh = R"("meshes":[{"primitives":[{"attributes":{"POSITION":0}}]}])";

GltfBuilder with_triangle() {
  GltfBuilder file;
  file.floats("VEC3", unit_triangle);
  return file;
}

std::string mesh_of(const std::string& primitive) {
  return R"("meshes":[{"primitives":[{)" + primitive + "}]}]";
}

auto corners_are(DVec3 a, DVec3 b, DVec3 c) {
  return ElementsAre(is_near(a), is_near(b), is_near(c));
}

TEST(Gltf, IsTheSameInEveryContainerAndUnderAnyName) {
  const GltfBuilder file = with_triangle();
  const TempFolder folder;
  const std::string bin = folder.write("a+b c.bin", file.buffer());
  const auto expected = corners_are({0, 0, 0}, {1, 0, 0}, {0, 1, 0});
  EXPECT_THAT(LoadedModel("a.stl", file.glb(plain_mesh)).corners(), expected);
  EXPECT_THAT(LoadedModel("a", "\xef\xbb\xbf" + file.gltf(plain_mesh)).corners(), expected);
  const LoadedModel beside(folder.path("a.gltf"), file.gltf(plain_mesh, "a+b%20c.bin"));
  EXPECT_THAT(beside.corners(), expected);
  EXPECT_THAT(beside.context.files_read, ElementsAre(bin));
  EXPECT_EQ(beside.model.pieces[0].material, nullptr);
}

TEST(Gltf, ExpandsAllSevenModes) {
  GltfBuilder file;
  file.floats("VEC3", {0, 0, 0, 1, 0, 0, 2, 1, 0, 1, 3, 0, 0, 4, 0, -1, 2, 0});
  const std::vector<std::pair<Primitive, size_t>> expected = {
      {Primitive::points, 6},    {Primitive::lines, 3},     {Primitive::lines, 6},    {Primitive::lines, 5},
      {Primitive::triangles, 2}, {Primitive::triangles, 4}, {Primitive::triangles, 4}};
  for (size_t mode = 0; mode < expected.size(); ++mode) {
    const LoadedModel loaded(
        "a.glb", file.glb(mesh_of(R"("attributes":{"POSITION":0},"mode":)" + std::to_string(mode))));
    EXPECT_EQ(std::pair(loaded.mesh().primitive, loaded.mesh().primitive_count()), expected[mode]) << mode;
  }
}

TEST(Gltf, ShadesFlatWithoutNormals) {
  GltfBuilder file;
  file.floats("VEC3", {0, 0, 0, 1, 0, 0, 0, 1, 0, 1, 1, 0.1F});
  file.accessor(bytes_of<uint8_t>({0, 1, 2, 2, 1, 3}), 5121, "SCALAR", 6);
  const LoadedModel loaded("a.glb", file.glb(mesh_of(R"("attributes":{"POSITION":0},"indices":1)")));
  for (int corner = 0; corner < 3; ++corner) {
    EXPECT_THAT(loaded.mesh().normals[loaded.mesh().indices[corner]], is_near(Vec3(0, 0, 1)));
  }
}

TEST(Gltf, MendsNormalsAndDropsWhatIsNotFinite) {
  for (const float z : {1.0F, 5.0F, -1.0F, 0.0F, NAN}) {
    GltfBuilder file = with_triangle();
    file.floats("VEC3", {0, 0, z, 0, 0, z, 0, 0, z});
    const LoadedModel loaded("a.glb", file.glb(mesh_of(R"("attributes":{"POSITION":0,"NORMAL":1})")));
    const std::vector<DVec3> corners = loaded.corners();
    EXPECT_THAT(loaded.mesh().normals,
                Each(is_near(Vec3(glm::cross(corners[1] - corners[0], corners[2] - corners[0])))))
        << z;
  }
  GltfBuilder file;
  file.floats("VEC3", {0, 0, 0, 1, 0, 0, 0, 1, 0, 0, 0, 0, NAN, 0, 0, 0, 9, 0});
  const LoadedModel loaded("a.glb", file.glb(plain_mesh));
  EXPECT_EQ(loaded.mesh().bounds.max, DVec3(1, 1, 0));
  EXPECT_THAT(loaded.context.warnings, ElementsAre(HasSubstr("1 face")));
}

TEST(Gltf, ReadsInterleavedQuantizedAttributes) {
  GltfBuilder file;
  // A position in shorts and padding, a UV in unsigned shorts, then a colour in bytes.
  file.view(
      bytes_of<int16_t>({-5, 0, 0, 0, 0, 0, 255, 0, 7, 0, 0, 0, -1, 0, 255, 0, 0, 9, 0, 0, 0, -1, 255, 0}),
      R"("byteStride":16)");
  file.accessor(R"("bufferView":0,"componentType":5122,"type":"VEC3","count":3)");
  file.accessor(
      R"("bufferView":0,"byteOffset":8,"componentType":5123,"normalized":true,"type":"VEC2","count":3)");
  file.accessor(
      R"("bufferView":0,"byteOffset":12,"componentType":5121,"normalized":true,"type":"VEC3","count":3)");
  const LoadedModel loaded("a.glb",
                           file.glb(mesh_of(R"("attributes":{"POSITION":0,"TEXCOORD_0":1,"COLOR_0":2})")));
  EXPECT_THAT(loaded.corners(), corners_are({-5, 0, 0}, {7, 0, 0}, {0, 9, 0}));
  EXPECT_THAT(loaded.mesh().uvs, ElementsAre(Vec2(0, 1), Vec2(1, 1), Vec2(0, 0)));
  EXPECT_THAT(loaded.mesh().colors, Each(Color(1, 0, 0, 1)));
  EXPECT_TRUE(loaded.mesh().colors_are_linear);
}

TEST(Gltf, AppliesSparseValuesOverDataOrZeros) {
  GltfBuilder file = with_triangle();
  file.view(bytes_of<uint16_t>({1, 2}));
  file.view(bytes_of<float>({5, 0, 0, 0, 6, 0}));
  const std::string sparse = R"("componentType":5126,"type":"VEC3","count":3,"sparse":{
      "indices":{"bufferView":1,"componentType":5123},"values":{"bufferView":2},"count":)";
  file.accessor(R"("bufferView":0,)" + sparse + "1}");
  file.accessor(sparse + "2}");
  EXPECT_THAT(LoadedModel("a.glb", file.glb(mesh_of(R"("attributes":{"POSITION":1})"))).corners(),
              corners_are({0, 0, 0}, {5, 0, 0}, {0, 1, 0}));
  EXPECT_THAT(LoadedModel("a.glb", file.glb(mesh_of(R"("attributes":{"POSITION":2})"))).corners(),
              corners_are({0, 0, 0}, {5, 0, 0}, {0, 6, 0}));
}

TEST(Gltf, KeepsOnlyTheVerticesThatAPrimitiveUses) {
  GltfBuilder file;
  file.floats("VEC3", {99, 0, 0, 0, 1, 0, 1, 0, 0, 0, 99, 0, 0, 0, 0});
  file.accessor(bytes_of<uint32_t>({4, 2, 1}), 5125, "SCALAR", 3);
  const LoadedModel loaded("a.glb", file.glb(mesh_of(R"("attributes":{"POSITION":0},"indices":1)")));
  EXPECT_THAT(loaded.corners(), corners_are({0, 0, 0}, {1, 0, 0}, {0, 1, 0}));
  EXPECT_EQ(loaded.mesh().positions.size(), 3);
}

TEST(Gltf, ComposesNodesAndSharesTheirMesh) {
  const LoadedModel loaded("a.glb", with_triangle().glb(plain_mesh + R"(,"nodes":[
      {"translation":[5000000.25,0,0],"children":[1,2,3]},
      {"mesh":0,"name":"turned","rotation":[0,0,0.70710678,0.70710678],"scale":[2,1,1]},
      {"mesh":0,"matrix":[-1,0,0,0, 0,1,0,0, 0,0,1,0, 0,0,3,1]},
      {"mesh":0,"extensions":{"KHR_node_visibility":{"visible":false}}}])"));
  constexpr double x = 5000000.25;
  ASSERT_EQ(loaded.model.pieces.size(), 2);
  EXPECT_THAT(loaded.corners(0), corners_are({x, 0, 0}, {x, 2, 0}, {x - 1, 0, 0}));
  EXPECT_THAT(loaded.corners(1), corners_are({x, 0, 3}, {x - 1, 0, 3}, {x, 1, 3}));
  EXPECT_EQ(&loaded.mesh(0), &loaded.mesh(1));
}

TEST(Gltf, PicksTheDefaultSceneOrElseTheFirst) {
  const std::string scenes = plain_mesh + R"(,"nodes":[{"mesh":0},{"mesh":0,"translation":[7,0,0]}],
      "scenes":[{"nodes":[0]},{"nodes":[1]}])";
  for (const auto& [choice, x] : {std::pair("", 0), std::pair(R"(,"scene":1)", 7)}) {
    const LoadedModel loaded("a.glb", with_triangle().glb(scenes + choice));
    ASSERT_EQ(loaded.model.pieces.size(), 1);
    EXPECT_EQ(loaded.model.pieces[0].model_from_mesh[3].x, x);
  }
}

TEST(Gltf, AppliesTheMorphWeightsOfTheNodeOrElseOfTheMesh) {
  GltfBuilder file = with_triangle();
  file.floats("VEC3", {0, 0, 4, 0, 0, 0, 0, 0, 0});
  const LoadedModel loaded("a.glb", file.glb(R"("nodes":[{"mesh":0},{"mesh":0,"weights":[1]}],
      "meshes":[{"weights":[0.25],"primitives":[{"attributes":{"POSITION":0},"targets":[{"POSITION":1}]}]}])"));
  EXPECT_THAT(loaded.corners(0)[0], is_near(DVec3(0, 0, 1)));
  EXPECT_THAT(loaded.corners(1)[0], is_near(DVec3(0, 0, 4)));
}

TEST(Gltf, PosesASkinByItsJointsAndNotByItsNode) {
  GltfBuilder file = with_triangle();
  file.accessor(bytes_of<uint8_t>({0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0}), 5121, "VEC4", 3);
  file.floats("VEC4", {1, 0, 0, 0, 1, 0, 0, 0, 0.5F, 0.5F, 0, 0});
  file.floats("MAT4", {1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0,  1,
                       1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, -1, 1});
  const LoadedModel loaded(
      "a.glb", file.glb(mesh_of(R"("attributes":{"POSITION":0,"JOINTS_0":1,"WEIGHTS_0":2})") + R"(,
      "skins":[{"joints":[1,2],"inverseBindMatrices":3}],
      "nodes":[{"mesh":0,"skin":0,"translation":[50,0,0]},{"translation":[0,0,2],"children":[2]},{"translation":[0,0,5]}])"));
  EXPECT_THAT(loaded.corners(), corners_are({0, 0, 2}, {1, 0, 6}, {0, 1, 4}));
}

TEST(Gltf, PlacesGpuInstances) {
  GltfBuilder file = with_triangle();
  file.floats("VEC3", {0, 0, 0, 10, 0, 0});
  file.floats("VEC3", {1, 1, 1, 3, 3, 3});
  const LoadedModel loaded("a.glb", file.glb(plain_mesh + R"(,"nodes":[{"mesh":0,"scale":[2,2,2],
      "extensions":{"EXT_mesh_gpu_instancing":{"attributes":{"TRANSLATION":1,"SCALE":2}}}}])"));
  EXPECT_EQ(take_census(loaded.model).instances, 2);
  EXPECT_THAT(loaded.corners(1), corners_are({20, 0, 0}, {26, 0, 0}, {20, 6, 0}));
}

const std::vector<DracoCorner> draco_corners = {
    {{0, 0, 0}, {0.6F, 0, 0.8F}, {-1, 0.25F}, {255, 0, 51}},
    {{1, 0, 0}, {-0.48F, 0.6F, 0.64F}, {2, 0.5F}, {0, 255, 0}},
    {{0, 1, 0}, {-0.36F, -0.48F, 0.8F}, {0.5F, 1}, {102, 0, 255}}};

TEST(Gltf, DecodesDraco) {
  for (const bool edgebreaker : {false, true}) {
    const LoadedModel loaded("a.glb", draco_glb(compress_with_draco(draco_corners, edgebreaker), 3));
    const Mesh& mesh = loaded.mesh();
    ASSERT_THAT(mesh.positions,
                UnorderedElementsAre(is_near(Vec3(0)), is_near(Vec3(1, 0, 0)), is_near(Vec3(0, 1, 0))));
    for (size_t i = 0; i < 3; ++i) {
      const DracoCorner& given = draco_corners.at(std::lround(mesh.positions[i].x + 2 * mesh.positions[i].y));
      EXPECT_THAT(mesh.normals.at(i), is_near(given.normal, 1e-3));
      EXPECT_THAT(mesh.uvs.at(i), is_near(Vec2(given.uv.x, 1 - given.uv.y), 1e-3));
      EXPECT_THAT(Vec3(mesh.colors.at(i)),
                  is_near(Vec3(given.color[0], given.color[1], given.color[2]) / 255.0F));
    }
  }
}

TEST(Gltf, RefusesDamagedDraco) {
  for (const bool edgebreaker : {false, true}) {
    const std::string compressed = compress_with_draco(draco_corners, edgebreaker);
    EXPECT_THAT(model_error("a.glb", draco_glb(compressed, 3, 7)), HasSubstr("it has no POSITION"));
    EXPECT_THAT(model_error("a.glb", draco_glb(compressed.substr(0, 20), 3)),
                HasSubstr("Draco data is damaged"));
    EXPECT_THAT(
        model_error("a.glb",
                    draco_glb(compressed.substr(0, 12) + "\xff\xff\xff\x7f" + compressed.substr(13), 3)),
        HasSubstr("claims more elements"));
  }
}

std::string meshopt_view(size_t offset, size_t length, const std::string& members) {
  return R"("buffer":1,"byteLength":36,"extensions":{"EXT_meshopt_compression":{"buffer":0,"byteOffset":)" +
         std::to_string(offset) + R"(,"byteLength":)" + std::to_string(length) + "," + members + "}}";
}

std::string meshopt_glb(const std::string& vertex_members) {
  // The exponential filter's numbers are a 24-bit mantissa under an 8-bit exponent: 3 x 2^1 and 1 x 2^-1.
  const std::vector<uint32_t> positions = {0, 0, 0, 0x01000003, 0, 0, 0, 0xff000001, 0};
  const std::vector<uint32_t> indices = {0, 1, 2};
  std::vector<unsigned char> vertex_data(1000);
  std::vector<unsigned char> index_data(1000);
  vertex_data.resize(
      meshopt_encodeVertexBuffer(vertex_data.data(), vertex_data.size(), positions.data(), 3, 12));
  index_data.resize(meshopt_encodeIndexBuffer(index_data.data(), index_data.size(), indices.data(), 3));
  GltfBuilder file;
  file.view(bytes_of(vertex_data) + bytes_of(index_data));
  file.view_of_members(meshopt_view(0, vertex_data.size(), vertex_members));
  file.view_of_members(
      meshopt_view(vertex_data.size(), index_data.size(), R"("mode":"TRIANGLES","count":3,"byteStride":2)"));
  file.accessor(R"("bufferView":1,"componentType":5126,"type":"VEC3","count":3)");
  file.accessor(R"("bufferView":2,"componentType":5123,"type":"SCALAR","count":3)");
  // The later "buffers" wins, and adds the fallback buffer that has no data.
  return file.glb(mesh_of(R"("attributes":{"POSITION":0},"indices":1)") + R"(,"buffers":[{"byteLength":)" +
                  std::to_string(file.buffer().size()) + R"(},{"byteLength":72}])");
}

TEST(Gltf, DecodesMeshopt) {
  const std::string mode = R"("mode":"ATTRIBUTES","filter":"EXPONENTIAL",)";
  EXPECT_THAT(LoadedModel("a.glb", meshopt_glb(mode + R"("count":3,"byteStride":12)")).corners(),
              corners_are({0, 0, 0}, {6, 0, 0}, {0, 0.5, 0}));
  EXPECT_THAT(model_error("a.glb", meshopt_glb(mode + R"("count":3,"byteStride":13)")),
              HasSubstr("byteStride"));
  EXPECT_THAT(model_error("a.glb", meshopt_glb(mode + R"("count":300000000,"byteStride":12)")),
              HasSubstr("too short"));
}

}  // namespace
}  // namespace rastr::testing
