#include <cmath>

#include "scene/census.h"
#include "scene/node_tree.h"
#include "support/gltf_builder.h"
#include "support/loaded_model.h"

namespace rastr::testing {
namespace {

using ::testing::Each;
using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::IsEmpty;
using ::testing::ThrowsMessage;

const std::string posed_mesh = R"("meshes":[{"name":"sail","primitives":[{"attributes":{"POSITION":0}}]}])";

// Accessor 0 is a triangle, and accessor 1 the times 1 and 3.
GltfBuilder triangle_and_times() {
  GltfBuilder file;
  file.floats("VEC3", {0, 0, 0, 1, 0, 0, 0, 1, 0});
  file.floats("SCALAR", {1, 3});
  return file;
}

std::string on_node(int node, const std::string& path) {
  return R"("node":)" + std::to_string(node) + R"(,"path":")" + path + "\"";
}

// Its values are accessor 2.
std::string one_animation(const std::string& target, const std::string& interpolation = "LINEAR") {
  return R"(,"animations":[{"name":"move","channels":[{"sampler":0,"target":{)" + target +
         R"(}}],"samplers":[{"input":1,"output":2,"interpolation":")" + interpolation + "\"}]}]";
}

LoadedModel at_time(LoadedModel loaded, double time) {
  const NodeTree& tree = *loaded.model.nodes;
  loaded.model = pose_model(loaded.model, animated_pose(tree.rest, tree.animations.at(0), time));
  return loaded;
}

LoadedModel moving_triangle(const std::string& path, const std::string& interpolation,
                            const std::vector<float>& values, const std::string& node = "") {
  GltfBuilder file = triangle_and_times();
  file.floats(path == "rotation" ? "VEC4" : "VEC3", values);
  return {"a.glb", file.glb(posed_mesh + R"(,"nodes":[{"mesh":0)" + node + "}]" +
                            one_animation(on_node(0, path), interpolation))};
}

TEST(GltfAnimation, MixesOrStepsBetweenKeysAndHoldsTheEnds) {
  const std::vector<float> offsets = {2, 0, 0, 6, 0, 8};
  const LoadedModel linear = moving_triangle("translation", "LINEAR", offsets);
  EXPECT_EQ(linear.corners()[0], DVec3(0)) << "at rest";
  EXPECT_EQ(linear.model.nodes->animations[0].name, "move");
  EXPECT_EQ(linear.model.nodes->animations[0].duration, 3);
  EXPECT_EQ(at_time(linear, -5).corners()[0], DVec3(2, 0, 0));
  EXPECT_EQ(at_time(linear, 1.5).corners()[0], DVec3(3, 0, 2));
  EXPECT_EQ(at_time(linear, 99).corners()[0], DVec3(6, 0, 8));
  EXPECT_EQ(&at_time(linear, 2).mesh(), &linear.mesh()) << "a rigid mesh is not copied";

  const LoadedModel step = moving_triangle("translation", "STEP", offsets);
  EXPECT_EQ(at_time(step, 2.99).corners()[0], DVec3(2, 0, 0));
  EXPECT_EQ(at_time(step, 3).corners()[0], DVec3(6, 0, 8));
}

TEST(GltfAnimation, FollowsACubicExactly) {
  // x = t^3 and y = 5 - t, with their slopes. The outer tangents must play no part.
  const LoadedModel loaded = moving_triangle("translation", "CUBICSPLINE",
                                             {99, 99, 99, 1, 4, 0, 3, -1, 0,  //
                                              27, -1, 0, 27, 2, 0, 99, 99, 99});
  for (const double t : {1.0, 1.25, 2.0, 2.9, 3.0})
    EXPECT_THAT(at_time(loaded, t).corners()[0], is_near(DVec3(t * t * t, 5 - t, 0), 1e-12)) << t;
}

TEST(GltfAnimation, TurnsAtAnEvenRateTheShortWayRound) {
  const float sine = std::sqrt(3.0F) / 2;  // 120 degrees about z
  for (const float sign : {1.0F, -1.0F}) {
    const LoadedModel loaded =
        moving_triangle("rotation", "LINEAR", {0, 0, 0, 1, 0, 0, sign * sine, sign / 2});
    EXPECT_THAT(at_time(loaded, 1.5).corners()[1], is_near(DVec3(sine, 0.5, 0)));
    EXPECT_THAT(at_time(loaded, 2.5).corners()[1], is_near(DVec3(0, 1, 0)));
  }
}

TEST(GltfAnimation, KeepsWhatItDoesNotMoveOfANodesMatrix) {
  const LoadedModel loaded = moving_triangle("translation", "LINEAR", {0, 0, 1, 0, 0, 3},
                                             R"(,"matrix":[0,2,0,0, 3,0,0,0, 0,0,1,0, 9,9,9,1])");
  EXPECT_THAT(at_time(loaded, 2).corners(),
              ElementsAre(is_near(DVec3(0, 0, 2)), is_near(DVec3(0, 2, 2)), is_near(DVec3(3, 0, 2))));
}

TEST(GltfAnimation, MorphsOnlyTheNodeThatItTargets) {
  GltfBuilder file = triangle_and_times();
  file.floats("SCALAR", {0, 1, 1, 0});
  file.floats("VEC3", {0, 0, 4, 0, 0, 0, 0, 0, 0});
  file.floats("VEC3", {-8, 0, 0, 0, 0, 0, 0, 0, 0});
  const LoadedModel loaded("a.glb", file.glb(R"("nodes":[{"mesh":0},{"mesh":0}],
      "meshes":[{"primitives":[{"attributes":{"POSITION":0},"targets":[{"POSITION":3},{"POSITION":4}]}]}])" +
                                             one_animation(on_node(1, "weights"))));
  const LoadedModel posed = at_time(loaded, 1.5);
  EXPECT_EQ(posed.corners(0)[0], DVec3(0));
  EXPECT_EQ(posed.corners(1)[0], DVec3(-6, 0, 1));
  EXPECT_EQ(posed.mesh(1).bounds.min.x, -6);
  EXPECT_EQ(at_time(posed, 3).corners(1)[0], DVec3(0, 0, 4)) << "poses do not add up";
}

TEST(GltfAnimation, MovesASkinThroughTheParentsOfItsJoints) {
  GltfBuilder file = triangle_and_times();
  file.floats("VEC3", {0, 0, 0, 0, 0, 8});
  file.accessor(bytes_of<uint8_t>({0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0}), 5121, "VEC4", 3);
  file.floats("VEC4", {1, 0, 0, 0, 1, 0, 0, 0, 0.5F, 0.5F, 0, 0});
  const LoadedModel loaded("a.glb", file.glb(R"("skins":[{"joints":[1,3]}],
      "meshes":[{"primitives":[{"attributes":{"POSITION":0,"JOINTS_0":3,"WEIGHTS_0":4}}]}],
      "nodes":[{"mesh":0,"skin":0},{},{"children":[3]},{}])" +
                                             one_animation(on_node(2, "translation"))));
  EXPECT_THAT(at_time(loaded, 2).corners(), ElementsAre(DVec3(0), DVec3(1, 0, 4), DVec3(0, 1, 2)));
}

TEST(GltfAnimation, ShowsAndHidesNodesThroughPointers) {
  GltfBuilder file = triangle_and_times();
  file.accessor(bytes_of<uint8_t>({0, 1}), 5121, "SCALAR", 2);
  const auto pointing_at = [&](const std::string& pointer) {
    const std::string target =
        R"("path":"pointer","extensions":{"KHR_animation_pointer":{"pointer":")" + pointer + "\"}}";
    return LoadedModel("a.glb", file.glb(posed_mesh + R"(,"nodes":[{"mesh":0},
        {"children":[2],"extensions":{"KHR_node_visibility":{"visible":false}}},{"mesh":0}])" +
                                         one_animation(target, "STEP")));
  };
  const LoadedModel loaded = pointing_at("/nodes/1/extensions/KHR_node_visibility/visible");
  EXPECT_EQ(loaded.model.pieces.size(), 1);
  EXPECT_EQ(at_time(loaded, 2).model.pieces.size(), 1);
  EXPECT_EQ(at_time(loaded, 3).model.pieces.size(), 2);
  EXPECT_THAT(pointing_at("/materials/0/alphaCutoff").model.nodes->animations[0].ignored_target,
              HasSubstr("/materials/0/alphaCutoff"));
}

TEST(GltfAnimation, ThatIsBrokenFailsOnlyWhenItIsPlayed) {
  GltfBuilder file = triangle_and_times();
  file.floats("SCALAR", {1, 0});
  file.floats("VEC3", {0, 0, 0, NAN, 0, 0});
  const auto sampled_by = [](const std::string& sampler) {
    return R"(,"animations":[{"channels":[{"sampler":0,"target":{"node":0,"path":"scale"}}],"samplers":[)" +
           sampler + "]}]";
  };
  const std::vector<std::pair<std::string, std::string>> cases = {
      {R"(,"animations":[7])", "/animations/0: must be an object"},
      {sampled_by(""), "/animations/0/channels/0/sampler: names a sampler"},
      {sampled_by(R"({"input":2,"output":0})"), "/samplers/0/input: must hold times in increasing order"},
      {sampled_by(R"({"input":1,"output":0})"), "3 elements, which does not suit its 2 keys"},
      {sampled_by(R"({"input":1,"output":1})"), "/output: has an accessor of the wrong type"},
      {sampled_by(R"({"input":1,"output":3})"), "not finite"},
      {sampled_by(R"({"input":1,"output":9})"), "/accessors/9"},
      {one_animation(on_node(5, "scale")), "/nodes/5"},
      {one_animation(on_node(0, "scale"), "BEZIER"), "unknown interpolation"},
      {one_animation(on_node(0, "weights")), "/targets/0: POSITION has fewer elements"}};
  for (const auto& [members, message] : cases) {
    const LoadedModel loaded("a.glb", file.glb(R"("nodes":[{"mesh":0}],
        "meshes":[{"primitives":[{"attributes":{"POSITION":0},"targets":[{"POSITION":3}]}]}])" +
                                               members));
    EXPECT_THAT(loaded.context.warnings, IsEmpty());
    EXPECT_THAT([&] { at_time(loaded, 2); }, ThrowsMessage<Error>(HasSubstr(message)));
  }
}

TEST(GltfNodes, ThatAreScaledToNothingAreLeftOut) {
  const LoadedModel loaded("a.glb", triangle_and_times().glb(posed_mesh + R"(,"nodes":[
      {"mesh":0,"name":"flat","scale":[1,1,0]},{"mesh":0,"translation":[900,0,0],"scale":[0,0,0]},
      {"scale":[0,0,0],"translation":[0,900,0],"children":[3]},{"mesh":0},{"mesh":0,"scale":[900,0,0]},{"mesh":0}])"));
  ASSERT_EQ(loaded.model.pieces.size(), 2);
  EXPECT_EQ(loaded.model.pieces[0].name(), "flat");
  EXPECT_EQ(loaded.model.pieces[1].name(), "sail") << "the mesh's name stands in";
  EXPECT_EQ(exact_bounds(loaded.model).max, DVec3(1, 1, 0));

  const LoadedModel growing = moving_triangle("scale", "LINEAR", {0, 0, 0, 4, 4, 4}, R"(,"scale":[0,0,0])");
  EXPECT_EQ(exact_bounds(growing.model).size(), DVec3(0));
  EXPECT_EQ(exact_bounds(at_time(growing, 2).model).size(), DVec3(2, 2, 0));
}

TEST(GltfNodes, LoseTheFacesOfAJointThatIsScaledToNothing) {
  GltfBuilder file;
  file.floats("VEC3", {0, 0, 0, 1, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 1, 0});
  std::vector<uint8_t> joints(24, 0);
  std::fill(joints.begin() + 12, joints.end(), 1);
  file.accessor(bytes_of(joints), 5121, "VEC4", 6);
  file.floats("VEC4", std::vector<float>(24, 0.25F));
  const LoadedModel loaded("a.glb", file.glb(R"("skins":[{"joints":[1,2]}],
      "meshes":[{"primitives":[{"attributes":{"POSITION":0,"JOINTS_0":1,"WEIGHTS_0":2}}]}],
      "nodes":[{"mesh":0,"skin":0},{},{"translation":[900,0,0],"scale":[0,0,0]}])"));
  EXPECT_EQ(exact_bounds(loaded.model).max, DVec3(1, 1, 0));
}

TEST(GltfNodes, OfAVrm0AvatarAreTurnedToTheFront) {
  const auto corner = [](const std::string& extension) {
    return LoadedModel("a.vrm",
                       triangle_and_times().glb(posed_mesh + R"(,"extensions":{")" + extension +
                                                R"(":{}},"nodes":[{"mesh":0,"translation":[1,2,-3]}])"))
        .corners()[0];
  };
  EXPECT_EQ(corner("VRM"), DVec3(-1, 2, 3));
  EXPECT_EQ(corner("VRMC_vrm"), DVec3(1, 2, -3));
}

TEST(GltfNodes, CarryCamerasAndLights) {
  const LoadedModel loaded("a.glb", triangle_and_times().glb(posed_mesh + R"(,"scenes":[{"nodes":[0]}],
      "nodes":[{"mesh":0,"translation":[0,0,5],"children":[1,2]},
        {"name":"tripod","camera":1,"translation":[1,0,0]},
        {"name":"crane","camera":1,"extensions":{"KHR_lights_punctual":{"light":0}}},
        {"camera":0,"extensions":{"KHR_lights_punctual":{"light":0}}},{"camera":77}],
      "cameras":[{"name":"plan","type":"orthographic","orthographic":{"xmag":1,"ymag":3,"znear":0,"zfar":9}},
        {"type":"perspective","perspective":{"yfov":1.5707963267948966,"znear":0.5}},
        {"type":"perspective","perspective":{"yfov":0,"znear":1}}],
      "extensions":{"KHR_lights_punctual":{"lights":[
        {"type":"spot","color":[1,0.5,0],"intensity":20,"range":7,"spot":{"innerConeAngle":0.5235987755982988}}]}})"));
  const NodeTree& tree = *loaded.model.nodes;
  ASSERT_EQ(tree.cameras.size(), 4);
  EXPECT_EQ(std::tuple(tree.cameras[0].name, tree.cameras[0].orthographic, tree.cameras[0].height),
            std::tuple("plan", true, 6));
  EXPECT_EQ(tree.cameras[1].name, "tripod");
  EXPECT_NEAR(tree.cameras[1].fov_degrees, 90, 1e-9);
  EXPECT_EQ(model_from_node(tree, tree.rest, tree.cameras[1].node.value_or(0))[3], DVec4(1, 0, 5, 1));
  EXPECT_THAT(tree.cameras[2].error.value_or(Error("")).what(), HasSubstr("/cameras/2/perspective/yfov"));
  EXPECT_EQ(tree.cameras[3].name, "crane");

  ASSERT_EQ(tree.lights.size(), 1) << "the other is not in the scene";
  const ModelLight& light = tree.lights[0];
  EXPECT_EQ(std::tuple(light.node, light.type, light.intensity, light.range),
            std::tuple(2, LightType::spot, 20, 7));
  EXPECT_EQ(light.linear_color, Vec3(1, 0.5, 0));
  EXPECT_THAT(DVec2(light.inner_angle_degrees, light.outer_angle_degrees), is_near(DVec2(30, 45)));
}

TEST(GltfMorph, MovesUvsAndColoursAndClampsTheColours) {
  GltfBuilder file = triangle_and_times();
  file.floats("VEC2", std::vector<float>(6, 0.25F));
  file.floats("VEC4", std::vector<float>(12, 0.5F));
  file.floats("VEC3", {1, 0.25F, -1, 1, 0.25F, -1, 1, 0.25F, -1});
  const auto morphed = [&](const std::string& target) {
    return LoadedModel("a.glb", file.glb(R"("meshes":[{"weights":[1],"primitives":[{
        "attributes":{"POSITION":0,"TEXCOORD_0":2,"COLOR_0":3},"targets":[{)" +
                                         target + "}]}]}]"))
        .mesh();
  };
  EXPECT_THAT(morphed(R"("TEXCOORD_0":2)").uvs, ElementsAre(Vec2(0.5), Vec2(0.5), Vec2(0.5)));
  EXPECT_EQ(morphed(R"("COLOR_0":4)").colors.at(0), Color(1, 0.75, 0, 0.5));
  EXPECT_EQ(morphed(R"("COLOR_0":3)").colors.at(0), Color(1));
}

// Accessors 2 to 6 are normals along z, tangents, offsets along y, joints and weights.
Mesh mesh_with_tangents(const std::string& attributes, const std::string& members = "", float normal_z = 1,
                        const std::vector<float>& tangents = {2, 0, 0, 1, 2, 0, 0, 1, 2, 0, 0, 1}) {
  GltfBuilder file = triangle_and_times();
  file.floats("VEC3", {0, 0, normal_z, 0, 0, normal_z, 0, 0, normal_z});
  file.floats("VEC4", tangents);
  file.floats("VEC3", {0, 2, 0, 0, 2, 0, 0, 2, 0});
  file.accessor(std::string(12, '\0'), 5121, "VEC4", 3);
  file.floats("VEC4", std::vector<float>(12, 0.25F));
  return LoadedModel("a.glb", file.glb(R"("materials":[{"normalTexture":{}}],"meshes":[{"primitives":[{
      "material":0,"targets":[{"TANGENT":4}],"attributes":{"POSITION":0,"TANGENT":3)" +
                                       attributes + "}}]}]" + members))
      .mesh();
}

TEST(GltfTangents, FollowMorphsAndSkins) {
  const std::string normals = R"(,"NORMAL":2)";
  const auto all_are = [](Vec4 tangent) {
    return ElementsAre(is_near(tangent), is_near(tangent), is_near(tangent));
  };
  EXPECT_THAT(mesh_with_tangents(normals).tangents, all_are({1, 0, 0, 1}));
  EXPECT_THAT(mesh_with_tangents(normals, R"(,"nodes":[{"mesh":0,"weights":[0.75]}])").tangents,
              all_are({0.8, 0.6, 0, 1}));
  // A mirror in x, and a normal that is turned round, both leave the bitangent along +y.
  EXPECT_THAT(
      mesh_with_tangents(normals + R"(,"JOINTS_0":5,"WEIGHTS_0":6)",
                         R"(,"skins":[{"joints":[1]}],"nodes":[{"mesh":0,"skin":0},{"scale":[-1,1,1]}])")
          .tangents,
      all_are({-1, 0, 0, -1}));
  EXPECT_THAT(mesh_with_tangents(normals, "", -1, {1, 0, 0, -1, 1, 0, 0, -1, 1, 0, 0, -1}).tangents,
              all_are({1, 0, 0, 1}));
}

TEST(GltfTangents, AreMendedOrIgnoredWhenUnusable) {
  const std::string normals = R"(,"NORMAL":2)";
  EXPECT_THAT(mesh_with_tangents("").tangents, IsEmpty()) << "no normals";
  EXPECT_THAT(mesh_with_tangents(normals, "", 1, std::vector<float>(12, 0)).tangents, IsEmpty());
  EXPECT_THAT(mesh_with_tangents(normals, "", 1, {1, 0, 0, 1}).tangents, IsEmpty()) << "too few";
  const Mesh mended = mesh_with_tangents(normals, "", 1, {NAN, 0, 0, 0, 1, 0, 0, 1, 1, 0, 0, 1});
  ASSERT_EQ(mended.tangents.size(), 3);
  EXPECT_THAT(mended.tangents, Each(::testing::Truly([](Vec4 tangent) {
                return std::abs(glm::length(Vec2(tangent)) - 1) < 1e-6 && tangent.z == 0 && tangent.w == 1;
              })));
}

}  // namespace
}  // namespace rastr::testing
