#include "platform/error.h"
#include "scene/census.h"
#include "support/gltf_builder.h"
#include "support/loaded_model.h"
#include "support/loading.h"
#include "support/paths.h"

namespace rastr::testing {
namespace {

using ::testing::HasSubstr;

// A triangle, with `members` in place of the file's own of the same name.
std::string amended_glb(const std::string& members) {
  GltfBuilder file;
  file.floats("VEC3", {0, 0, 0, 1, 0, 0, 0, 1, 0});
  file.accessor(bytes_of<uint8_t>({0, 1, 3}), 5121, "SCALAR", 3);
  return file.glb(R"("meshes":[{"primitives":[{"attributes":{"POSITION":0}}]}],)" + members);
}

std::string position_accessor(const std::string& members) {
  return R"("accessors":[{"componentType":5126,"type":"VEC3",)" + members + "}]";
}

// Each node has the next as its child, `copies` times over, and the last has the mesh.
std::string node_chain(int length, int copies) {
  std::string nodes = R"("nodes":[)";
  for (int node = 1; node < length; ++node) {
    nodes += R"({"children":[)";
    for (int copy = 0; copy < copies; ++copy) nodes += (copy > 0 ? "," : "") + std::to_string(node);
    nodes += "]},";
  }
  return nodes + R"({"mesh":0}])";
}

TEST(GltfRefusal, NamesThePlaceAndTheCause) {
  const std::vector<std::pair<std::string, std::string>> cases = {
      {R"("asset":{"version":"1.0"})", "a.glb: this is glTF 1.0"},
      {R"("extensionsRequired":["ACME_geometry"])", "ACME_geometry"},
      {R"("scene":3)", "/scenes/3: is referred to, but does not exist"},
      {R"("nodes":[{"mesh":1}])", "/meshes/1"},
      {R"("nodes":[{"mesh":-1}])", "/nodes/0/mesh: must be a whole number"},
      {R"("nodes":[{"matrix":[1,0,0]}])", "/nodes/0/matrix: must hold 16 numbers"},
      {R"("nodes":[{"scale":[1e300,1,1],"children":[1]},{"scale":[1e300,1,1],"mesh":0}])", "not finite"},
      {R"("nodes":[{"children":[1]},{"mesh":0,"children":[0]}],"scenes":[{"nodes":[0]}])", "cycle"},
      {R"("nodes":[{"mesh":0,"children":[0]}])", "cycle"},
      {R"("meshes":[{"primitives":[{"attributes":{"POSITION":0},"indices":1}]}])", "index 3 is out of range"},
      {R"("meshes":[{"primitives":[{"attributes":{"POSITION":0},"indices":0}]}])", "SCALAR integers"},
      {R"("meshes":[{"primitives":[{"attributes":{"POSITION":1}}]}])",
       "POSITION has an accessor of the wrong type"},
      {R"("meshes":[{"primitives":[{"attributes":{"POSITION":0},"mode":7}]}])",
       "/meshes/0: unknown primitive mode"},
      {R"("buffers":[{"byteLength":4000}])", "/buffers/0: the buffer is cut off"},
      {R"("buffers":[{"byteLength":40,"uri":"gone.bin"}])", "\"gone.bin\" is missing"},
      {R"("bufferViews":[{"buffer":0,"byteOffset":4294967295,"byteLength":36}])",
       "/bufferViews/0: runs past"},
      {position_accessor(R"("bufferView":0,"count":4)"), "/accessors/0: its 4 elements run past"},
      {position_accessor(R"("count":90000000)"), "no buffer view"},
      {position_accessor(R"("bufferView":0,"count":3,"sparse":{"count":3,"values":{"bufferView":0},
          "indices":{"bufferView":1,"componentType":5121}})"),
       "sparse index 3"},
      {R"("nodes":[{},{"children":[0,"1"]}])", "/nodes/1/children/1: must be a whole number"},
      {position_accessor(R"("bufferView":0,"count":3,"type":"VEC5")"), "/accessors/0/type: unknown type"},
      {R"("bufferViews":[{"buffer":0}])", "/bufferViews/0: \"byteLength\" is missing"},
      {node_chain(80, 2), "--max-instances"},
      {node_chain(20000, 1), "--max-nesting"},
      {"oops", "not valid JSON"}};
  for (const auto& [members, message] : cases)
    EXPECT_THAT(model_error("a.glb", amended_glb(members)), HasSubstr(message));
}

TEST(GltfRefusal, HoldsToTheLimitsThatItIsGiven) {
  const std::string file = amended_glb(node_chain(4, 2));
  Limits limits;
  limits.triangles.max = 8;
  EXPECT_EQ(model_error("a.glb", file, limits), "no error");
  limits.decompressed_bytes.max = 10;
  EXPECT_THAT(model_error("a.glb", file, limits), HasSubstr("--max-decompressed"));
  limits.triangles.max = 7;
  EXPECT_THAT(model_error("a.glb", file, limits), HasSubstr("--max-triangles"));
}

TEST(GltfRefusal, IsNotForWhatDoesNoHarm) {
  const std::string deep = std::string(100000, '[') + std::string(100000, ']');
  for (const std::string& members :
       {R"("extras":)" + deep, R"("nodes":[{"mesh":0,"extensions":{"ACME_notes":{"a":)" + deep + "}}}]",
        std::string(R"("nodes":[{"mesh":0.0,"skin":null}],"animations":[{}])"),
        std::string("\"nodes\":[{\"mesh\":0,\"name\":\"caf\xe9\"}]")}) {
    EXPECT_EQ(model_error("a.glb", amended_glb(members)), "no error");
  }
}

TEST(GltfRefusal, FindsTheLastOfARepeatedKeyAmongMany) {
  std::string members = R"("mesh":5)";
  for (int key = 0; key < 100; ++key) members += ",\"" + std::to_string(key) + "\":0";
  EXPECT_THAT(model_error("a.glb", amended_glb(R"("nodes":[{)" + members + R"(,"mesh":6,"z":0}])")),
              HasSubstr("/meshes/6"));
}

TEST(GltfRefusal, CallsEveryTruncationCutOff) {
  GltfBuilder file;
  file.floats("VEC3", {0, 0, 0, 1, 0, 0, 0, 1, 0});
  const std::string mesh = R"("meshes":[{"primitives":[{"attributes":{"POSITION":0}}]}])";
  for (const std::string& whole : {file.glb(mesh), file.gltf(mesh)}) {
    for (size_t size = 4; size < whole.size(); ++size) {
      EXPECT_THAT(model_error("a.gltf", whole.substr(0, size)), HasSubstr("cut off")) << size;
    }
  }
}

Model assimp_gltf(const std::string& name) {
  Loading context;
  return *model_at(assimp_models + name, 40, context);
}

TEST(GltfSamples, HaveTheTrianglesThatTheirAccessorsDeclare) {
  const Model engine = assimp_gltf("glTF2/2CylinderEngine-glTF-Binary/2CylinderEngine.glb");
  EXPECT_EQ(take_census(engine).triangles, 121496);
  const Model compressed = assimp_gltf("glTF2/draco/2CylinderEngine.gltf");
  EXPECT_THAT(exact_bounds(compressed).size(), is_near(exact_bounds(engine).size(), 1));
  for (const char* kind : {"", "-Embedded", "-pbrSpecularGlossiness", "-techniqueWebGL"}) {
    EXPECT_EQ(take_census(assimp_gltf("glTF2/BoxTextured-glTF" + std::string(kind) + "/BoxTextured.gltf"))
                  .triangles,
              12);
  }
}

TEST(GltfSamples, ThatAreInvalidGiveAnError) {
  for (const char* name :
       {"wrongTypes/badArray", "wrongTypes/badExtension", "wrongTypes/badNumber", "wrongTypes/badObject",
        "wrongTypes/badString", "wrongTypes/badUint", "SchemaFailures/sceneWrongType",
        "IndexOutOfRange/IndexOutOfRange", "RecursiveNodes/RecursiveNodes", "MissingBin/BoxTextured",
        "TestNoRootNode/NoScene", "../glTF/BoxTextured-glTF/BoxTextured"}) {
    EXPECT_THROW(assimp_gltf("glTF2/" + std::string(name) + ".gltf"), Error) << name;
  }
}

}  // namespace
}  // namespace rastr::testing
