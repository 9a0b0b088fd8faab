// A model keeps its parts: one for each place where the file uses it, with its name and path.

#include <set>

#include "formats/model/assembly.h"
#include "formats/models/reading.h"
#include "support/gltf_builder.h"

namespace rastr::testing {
namespace {

using ::testing::ElementsAre;
using ModelParts = ModelReading;

std::vector<std::string> paths_of(const Model& model) {
  std::vector<std::string> paths;
  paths.reserve(model.pieces.size());
  for (const Piece& piece : model.pieces) paths.push_back(piece.part ? piece.part->path() : "(none)");
  return paths;
}

size_t parts_and_groups_in(const std::vector<Piece>& pieces) {
  std::set<const Part*> parts;
  for (const Piece& piece : pieces) {
    const Part* part = piece.part.get();
    while (part != nullptr && parts.insert(part).second) part = part->group.get();
  }
  return parts.size();
}

TEST_F(ModelParts, AGltfNodeIsOnePartWhateverItsMaterialsAndNamesakes) {
  GltfBuilder file;
  file.floats("VEC3", {0, 0, 0, 1, 0, 0, 0, 1, 0});
  const Model model = read("a.glb", file.glb(R"("materials": [{}, {}], "meshes": [{"primitives": [
      {"attributes": {"POSITION": 0}, "material": 0}, {"attributes": {"POSITION": 0}, "material": 1}]}],
    "nodes": [{"name": "cart", "children": [1]}, {"children": [2, 3]},
              {"name": "wheel", "mesh": 0}, {"name": "wheel", "mesh": 0, "translation": [2, 0, 0]}])"));
  EXPECT_THAT(paths_of(model), ElementsAre("cart/wheel", "cart/wheel", "cart/wheel", "cart/wheel"));
  EXPECT_EQ(model.pieces[0].part, model.pieces[1].part);
  EXPECT_NE(model.pieces[1].part, model.pieces[2].part);
  EXPECT_EQ(model.pieces[1].part->group, model.pieces[2].part->group);
}

TEST_F(ModelParts, EachUseOfAVrmlNodeIsAPart) {
  const Model model = read("a.wrl", R"(#VRML V2.0 utf8
    DEF front Transform { children DEF wheel Shape { geometry Box {} } }
    DEF back Transform { translation 3 0 0 children [USE wheel, Shape { geometry Box {} }] })");
  EXPECT_THAT(paths_of(model), ElementsAre("front/wheel", "back/wheel", "back"));
}

// In both tests, 1,024 paths lead through a chain of 200 groups.
TEST_F(ModelParts, SharedVrmlGroupsDoNotMultiplyWithoutBound) {
  std::string text = "#VRML V2.0 utf8\nSwitch { choice [ DEF g0 Group { children Shape { geometry Box {} } }";
  for (int i = 1; i <= 200; ++i) {
    const std::string child = " USE g" + std::to_string(i - 1);
    text += " DEF g" + std::to_string(i) + " Group { children [" + child + (i > 190 ? child : "") + " ] }";
  }
  const Model model = read("a.wrl", text + " ] } USE g200");
  ASSERT_EQ(model.pieces.size(), 1024);
  EXPECT_LT(parts_and_groups_in(model.pieces), 70'000);
  EXPECT_EQ(model.pieces[1023].part->path(), model.pieces[0].part->path());
  EXPECT_NE(model.pieces[1022].part, model.pieces[1023].part);
}

TEST_F(ModelParts, SharedAssemblyGroupsNeitherMultiplyWithoutBoundNorCountAsInstances) {
  std::vector<AssemblyNode> nodes(201);
  for (size_t i = 0; i < 200; ++i) nodes[i].children.assign(i < 10 ? 2 : 1, {i + 1});
  nodes.back() = {.children = {}, .instances = 1, .name = "leaf"};
  Limits tight;
  tight.instances.max = 1024;
  std::vector<Piece> pieces;
  walk_assembly(nodes, {{0}}, tight, [&](size_t /*node*/, const DMat4& /*placed*/, const PartPtr& part) {
    pieces.emplace_back().part = part;
  });
  ASSERT_EQ(pieces.size(), 1024);
  EXPECT_LT(parts_and_groups_in(pieces), 70'000);
  EXPECT_EQ(pieces[1023].name(), "leaf");
  EXPECT_NE(pieces[1022].part, pieces[1023].part);
}

TEST_F(ModelParts, ObjObjectsShareAMeshUntilTheyAreSplit) {
  folder.write("a.mtl", "newmtl red\nKd 1 0 0\nnewmtl blue\nKd 0 0 1\n");
  // The cup's second face has no area, and is dropped.
  const Model model = read("a.obj",
                           "mtllib a.mtl\nv 0 0 0\nv 1 0 0\nv 1 1 0\nv 0 1 0\nv 0 0 1\n"
                           "o cup\nusemtl red\nf 1 2 3 4\nf 1 1 2\nusemtl blue\nf 1 2 5\n"
                           "o handle\nusemtl red\nf 2 3 5\no cup\nf 3 4 5\n");
  EXPECT_EQ(model.pieces.size(), 2);
  const Model split = split_by_part(model);
  EXPECT_THAT(paths_of(split), ElementsAre("cup", "cup", "handle"));
  EXPECT_EQ(split.pieces[0].part, split.pieces[1].part);
  EXPECT_EQ(split.pieces[1].material->name, "blue");
  std::vector<size_t> triangles;
  triangles.reserve(split.pieces.size());
  for (const Piece& piece : split.pieces) triangles.push_back(piece.mesh->primitive_count());
  EXPECT_THAT(triangles, ElementsAre(3, 1, 1));
}

TEST_F(ModelParts, ANamedObjPointCloudKeepsItsMaterial) {
  folder.write("a.mtl", "newmtl red\nKd 1 0 0\n");
  for (const std::string settings : {"o scan\nusemtl red\n", "g scan\n"}) {
    const Model model = read("a.obj", "mtllib a.mtl\n" + settings + "v 0 0 0\nv 1 0 0\nv 0 1 0\n");
    ASSERT_NE(model.pieces.at(0).material, nullptr) << settings;
    EXPECT_EQ(model.pieces[0].material->name, "red");
  }
}

TEST_F(ModelParts, AnAmfConstellationPlacesEachInstanceByItself) {
  const Model model =
      read("a.amf", R"(<amf><object id="1"><metadata type="name">peg</metadata><mesh><vertices>
    <vertex><coordinates><x>0</x><y>0</y><z>0</z></coordinates></vertex>
    <vertex><coordinates><x>1</x><y>0</y><z>0</z></coordinates></vertex>
    <vertex><coordinates><x>0</x><y>1</y><z>0</z></coordinates></vertex></vertices>
    <volume><triangle><v1>0</v1><v2>1</v2><v3>2</v3></triangle></volume></mesh></object>
    <constellation id="2"><metadata type="name">pair</metadata>
    <instance objectid="1"/><instance objectid="1"><deltax>2</deltax></instance></constellation></amf>)");
  EXPECT_THAT(paths_of(model), ElementsAre("pair/peg", "pair/peg"));
  EXPECT_NE(model.pieces[0].part, model.pieces[1].part);
}

}  // namespace
}  // namespace rastr::testing
