#include <array>
#include <random>

#include "formats/models/reading.h"
#include "formats/obj/obj_data.h"
#include "platform/file_bytes.h"
#include "platform/parallel.h"
#include "support/paths.h"

namespace rastr::testing {
namespace {

const std::string square = "v 0 0 0\nv 1 0 0\nv 1 1 0\nv 0 1 0\n";
const std::string mapped_square = square + "vt 0 0\nvt 1 0\nvt 1 1\nvt 0 1\n";
constexpr Rgba8 white{255, 255, 255, 255};
constexpr Rgba8 black{0, 0, 0, 255};

class Obj : public ModelReading {
 protected:
  void SetUp() override { write_image("a b.png", white, black); }

  Material material_of(const std::string& lines) {
    folder.write("a.mtl", "newmtl m\n" + lines);
    const Model model = read("a.obj", "mtllib a.mtl\n" + mapped_square + "usemtl m\nf 1/1 2/2 3/3\n");
    return *model.pieces.at(0).material;
  }
};

TEST_F(Obj, EverySpellingOfAFaceIsTheSame) {
  const Mesh clean = mesh_of("a.obj", square + "f 1 2 3 4\n");
  EXPECT_EQ(area_of(clean), 1);
  EXPECT_THAT(clean.edge_flags, ::testing::ElementsAre(0b011, 0b110));
  for (const std::string face :
       {"f 1 2 3 4 1", "f 1 2 3 4 1 2 3 4", "f -4 -3 -2 -1", "f 1 2 \\\n 3 \\\r\n4", "f 1 2 3 4 # a face",
        "f 1 2 3 4#", "f 1/ 2// 3/0/0 4", "# C:\\models\\\nf 1 2 3 4", "g a b\no c\nvp 1\nf 1 2 3 4"}) {
    EXPECT_TRUE(same_mesh(mesh_of("a.obj", square + face), clean)) << face;
  }
  EXPECT_TRUE(same_mesh(mesh_of("a.obj", "f 1 2 3 4\n" + square), clean));
}

TEST_F(Obj, AConcaveFaceOfOver255Corners) {
  // A comb of 100 teeth, each of area 1, on a spine of area 200.
  std::string text = "v 0 -1 0\nv 200 -1 0\n";
  std::string face = "f 1 2";
  for (int x = 200, vertex = 3; x > 0; x -= 2) {
    for (const auto& [dx, y] : {std::pair{0, 0}, {-1, 0}, {-1, 1}, {-2, 1}}) {
      text += "v " + std::to_string(x + dx) + " " + std::to_string(y) + " 0\n";
      face += " " + std::to_string(vertex++);
    }
  }
  const Mesh mesh = mesh_of("a.obj", text + face + "\n");
  EXPECT_EQ(mesh.primitive_count(), 400);
  EXPECT_EQ(area_of(mesh), 300);
}

TEST_F(Obj, ANamedCloudKeepsItsMaterial) {
  folder.write("a.mtl", "newmtl m\nKd 1 0 0\n");
  const Model model = read("a.obj", "mtllib a.mtl\no cloud\n" + square);
  ASSERT_NE(model.pieces.at(0).material, nullptr);
  EXPECT_EQ(model.pieces[0].material->name, "m");
}

TEST_F(Obj, TheEdgesOfAFlattenedObjectKeepItsName) {
  const Model model = read("a.obj", square + "o flat\nf 1 2 2\n");
  ASSERT_NE(model.pieces.at(0).spans, nullptr);
  const PartPtr part = model.pieces[0].spans->at(0).part;
  ASSERT_NE(part, nullptr);
  EXPECT_EQ(part->name, "flat");
}

TEST_F(Obj, IndicesAreChecked) {
  EXPECT_THAT(error_of("a.obj", square + "f 1 \\\n2 3\nf 1 2 5\nf 1 2 3\n"),
              HasSubstr("a.obj:7: vertex index 5 is out"));
  for (const char* index : {"0", "-5", "4294967297", "99999999999999999999", "x"}) {
    EXPECT_THAT(error_of("a.obj", square + "f 1 2 " + index + "\n"), HasSubstr("a.obj:5: "));
  }
  EXPECT_EQ(mesh_of("a.obj", square + "f 1/1/1 2/2/2 3/3/3\n").normals[0], Vec3(0, 0, 1));
  EXPECT_EQ(context.warnings.size(), 2);
}

TEST_F(Obj, LinesAndPointsSurviveGroups) {
  const Model model = read("a.obj", square + "g a\nl 1 2 3\ng b\np 1 4\ng c\nf 1 2 3\ng d\nl 3/1 4/1\n");
  const Census census = take_census(model);
  EXPECT_EQ((std::array{census.triangles, census.lines, census.points}), (std::array<uint64_t, 3>{1, 3, 2}));
  EXPECT_EQ(model.pieces.back().mesh->positions.size(), 2);
  EXPECT_EQ(take_census(read("a.obj", square)).points, 4);
}

TEST_F(Obj, SmoothingGroupsSayWhereItIsSmooth) {
  const auto is_smooth = [&](const std::string& height, const std::string& first, const std::string& second,
                             double crease = 40) {
    const std::string text =
        "v 0 0 0\nv 0 1 0\nv -1 0 0\nv 1 0 " + height + "\n" + first + "\nf 1 2 3\n" + second + "\nf 2 1 4\n";
    return read("a.obj", text, crease).pieces[0].mesh->positions.size() == 4;
  };
  EXPECT_TRUE(is_smooth("0.1", "", ""));
  EXPECT_FALSE(is_smooth("5", "", ""));
  EXPECT_TRUE(is_smooth("5", "s 1", "s 1"));
  EXPECT_FALSE(is_smooth("0.1", "s 1", "s 2"));
  EXPECT_FALSE(is_smooth("0.1", "s off", ""));
  EXPECT_TRUE(is_smooth("5", "s 0", "", 180));
}

TEST_F(Obj, SeamsOfUvsAndMaterialsDoNotShowInTheNormals) {
  folder.write("a.mtl", "newmtl a\nKd 1 0 0\nnewmtl b\nKd 0 1 0\n");
  const Model model = read("a.obj",
                           "mtllib a.mtl\nv 0 0 0\nv 0 1 0\nv -1 0 0.2\nv 1 0 0.2\nvt 0 0\nvt 1 1\n"
                           "usemtl a\nf 1/1 2/1 3/1\nusemtl b\nf 2/2 1/2 4/2\n");
  ASSERT_EQ(model.pieces.size(), 2);
  for (const Piece& piece : model.pieces) {
    EXPECT_EQ(piece.mesh->positions.size(), 3);
    EXPECT_EQ(piece.mesh->normals[0], Vec3(0, 0, 1));
  }
  EXPECT_EQ(model.pieces[1].mesh->uvs[0], Vec2(1));
}

TEST_F(Obj, VertexColoursGiveWayOnlyToATexture) {
  const std::string colored = "v 0 0 0 255 0 0\nv 1 0 0 0 255 0\nv 0 1 0\nvt 0 0\nusemtl m\nf 1/1 2/1 3/1\n";
  folder.write("a.mtl", "newmtl m\nKd 0.6 0.6 0.6\n");
  const Piece plain = read("a.obj", "mtllib a.mtl\n" + colored).pieces[0];
  EXPECT_THAT(plain.mesh->colors, ::testing::ElementsAre(Color(1, 0, 0, 1), Color(0, 1, 0, 1), Color(1)));
  EXPECT_EQ(plain.material->color, Color(1));
  folder.write("a.mtl", "newmtl m\nmap_Kd a b.png\n");
  EXPECT_THAT(mesh_of("a.obj", "mtllib a.mtl\n" + colored).colors, IsEmpty());
}

TEST_F(Obj, LibrariesAndMaterialsAreFoundByAnyName) {
  folder.write("one two.mtl", "\xEF\xBB\xBFnewmtl Material #1\nKd 1 0 0\nnewmtl Material #2\nKd 0 1 0\n");
  folder.write("three.mtl", "newmtl caf\xE9 au lait # a comment\r\nKd 0 0 1\r\n");
  for (const char* libraries :
       {"mtllib one two.mtl three.mtl\n", "mtllib \"one two.mtl\"\nmtllib .\\THREE.MTL\n"}) {
    const Model model = read(
        "a.obj", square + "usemtl Material #2\nf 1 2 3\nusemtl caf\xC3\xA9 au lait\nf 1 3 4\n" + libraries);
    ASSERT_EQ(model.pieces.size(), 2);
    EXPECT_EQ(model.pieces[0].material->color, Color(0, 1, 0, 1));
    EXPECT_EQ(model.pieces[1].material->color, Color(0, 0, 1, 1));
    EXPECT_THAT(context.warnings, IsEmpty());
  }
  EXPECT_EQ(read("three.obj", "mtllib old name.mtl\n" + square + "f 1 2 3\n").pieces[0].material->color.b, 1);
}

TEST_F(Obj, WhatIsMissingGivesAWarning) {
  EXPECT_EQ(read("a.obj", "mtllib gone.mtl\nusemtl m\n" + square + "f 1 2 3\n").pieces[0].material, nullptr);
  EXPECT_THAT(context.warnings, ::testing::ElementsAre(HasSubstr("gone.mtl")));
  EXPECT_GT(material_of("Kd 0 0 0\nmap_Kd gone.png\n").color.r, 0.5);
  EXPECT_THAT(context.warnings, ::testing::ElementsAre(HasSubstr("gone.png")));
  read("a.obj", "mtllib a.mtl\nusemtl other\n" + square + "f 1 2 3\n");
  EXPECT_THAT(context.warnings, ::testing::ElementsAre(HasSubstr("other")));
  material_of("Kd red\n");
  EXPECT_THAT(context.warnings, ::testing::ElementsAre(HasSubstr("a.mtl:2: ")));
}

TEST_F(Obj, PlaceholdersAreNotTakenAtTheirWord) {
  const Material meshlab = material_of("Ks 1 1 1\nTr 1\nillum 2\nNs 0\nmap_Kd a b.png\n");
  EXPECT_NE(meshlab.texture, nullptr);
  EXPECT_EQ(meshlab.color, Color(1));
  EXPECT_EQ(meshlab.alpha_mode, AlphaMode::opaque);
  EXPECT_EQ(meshlab.specular, Color(0, 0, 0, 1));
  EXPECT_EQ(material_of("Kd 0 0 0\nmap_Kd a b.png\n").color, Color(1));
  EXPECT_EQ(material_of("Kd 0.5\nd 0\n").color, Color(0.5, 0.5, 0.5, 1));
}

TEST_F(Obj, ValuesAreRead) {
  const Material glass = material_of("kd 0,5 0,25 1 # blue\nTr 0.25\nKs 0.5 0.5 0.5\nNs 250\nKe 4 2 0\n");
  EXPECT_EQ(glass.color, Color(0.5, 0.25, 1, 0.75));
  EXPECT_EQ(glass.alpha_mode, AlphaMode::blend);
  EXPECT_EQ(glass.specular, Color(0.5, 0.5, 0.5, 1));
  EXPECT_EQ(glass.shininess, 250);
  EXPECT_EQ(Vec3(glass.emissive) * glass.emissive_strength, Vec3(4, 2, 0));
  const Material metal = material_of("Pr 0.25\nPm 1\n");
  EXPECT_EQ(metal.shading, Shading::pbr);
  EXPECT_EQ(Vec2(metal.roughness, metal.metalness), Vec2(0.25, 1));
}

TEST_F(Obj, MapsAndTheirOptionsAreRead) {
  const Material all = material_of(
      "map_Kd -s 2 3 -o 0.5 -blendu off -clamp on a b.png\nmap_Ks a b.png\nmap_Ke a b.png\nnorm -bm 2 a "
      "b.png\n"
      "bump a b.png -bm 0.5\nmap_d -imfchan g ./a b.png\nmap_ao ./a b.png\n");
  EXPECT_THAT(context.warnings, IsEmpty());
  ASSERT_TRUE(all.texture && all.specular_map && all.emissive_map && all.normal_map && all.bump_map &&
              all.opacity_map && all.occlusion_map);
  EXPECT_EQ(all.texture->transform * DVec4(1, 1, 0, 1), DVec4(2.5, 3, 0, 1));
  EXPECT_EQ(all.texture->wrap_u, Wrap::clamp);
  EXPECT_EQ(all.emissive, Color(1));
  EXPECT_EQ(Vec2(all.normal_scale, all.bump_scale), Vec2(2, Material().bump_scale / 2));
  EXPECT_EQ(all.opacity_map->channel, Channel::g);
  EXPECT_EQ(all.alpha_mode, AlphaMode::mask);
  const Material pbr = material_of("map_Pr a b.png\nmap_Pm a b.png\n");
  EXPECT_TRUE(pbr.roughness_map && pbr.metalness_map && pbr.metalness == 1);
}

TEST_F(Obj, TexelsTellWhatAMapIs) {
  write_image("normals.png", {128, 128, 255, 255}, {200, 128, 230, 255});
  EXPECT_NE(material_of("map_Bump normals.png\n").normal_map, nullptr);
  write_image("leaf.png", {0, 255, 0, 255}, {0, 0, 0, 0});
  const Material leaf = material_of("map_Kd leaf.png\nmap_d leaf.png\n");
  EXPECT_TRUE(leaf.alpha_mode == AlphaMode::mask && leaf.opacity_map == nullptr);
  write_image("veil.png", {90, 90, 90, 255}, {200, 200, 200, 255});
  EXPECT_EQ(material_of("map_d veil.png\n").alpha_mode, AlphaMode::blend);
}

void expect_both_parsers_agree(std::string_view text) {
  const std::optional<ObjData> plain = parse_plain_obj(text, DVec3(0));
  ASSERT_TRUE(plain.has_value());
  const ObjData& fast = plain.value();  // NOLINT(bugprone-unchecked-optional-access)
  const ObjData full = parse_obj(text, DVec3(0));
  EXPECT_TRUE(fast.vertices.positions == full.vertices.positions);
  EXPECT_TRUE(std::ranges::equal(fast.vertices.colors, full.vertices.colors, same_bits<Color>));
  EXPECT_TRUE(fast.uvs == full.uvs && fast.normals == full.normals);
  EXPECT_TRUE(fast.faces.corners == full.faces.corners && fast.face_sizes == full.face_sizes);
  EXPECT_TRUE(fast.uv_indices == full.uv_indices && fast.normal_indices == full.normal_indices);
  EXPECT_TRUE(fast.lines.corners == full.lines.corners && fast.points.corners == full.points.corners);
  EXPECT_TRUE(fast.settings == full.settings);
}

std::string random_obj(std::mt19937& random) {
  const auto pick = [&](std::initializer_list<std::string> choices) {
    return choices.begin()[random() % choices.size()];
  };
  std::string text = "v 0 0 0\nvt 0 0\nvn 0 0 1\n";
  std::array<size_t, 3> counts{1, 1, 1};
  const auto index = [&](size_t list) {
    const std::string number = std::to_string(1 + random() % counts[list]);
    return pick({"", "", "-"}) + number;
  };
  while (text.size() < 200'000) {
    const size_t kind = random() % 8;
    if (kind < 3) {
      text += std::array{"v", "vt", "vn"}[kind];
      for (size_t i = std::array{3, 1, 3}[kind] + random() % 5; i > 0; --i) {
        text += pick({" ", " -", "  +", "\t"});
        text += std::to_string(random() % 1000);
        text += pick({"", ".", ".125", ".3337", ".123456789012", "e-3", ".5E+002"});
      }
      ++counts[kind];
    } else if (kind < 7) {
      text += pick({"f", "f", "f", "l", "p"});
      for (size_t i = 3 + (random() % 200 == 0 ? 300 : random() % 3); i > 0; --i) {
        text += " " + index(0);
        text += pick({"", "/" + index(1), "//" + index(2), "/1/" + index(2)});
      }
    } else {
      text += pick({"usemtl a b", "s off", "s 2", "g x", "mtllib a.mtl", "# v 1 2 3", "", "vp 1"});
    }
    text += pick({"\n", "\r\n", "\r", " \n  ", " # note\n"});
  }
  return text;
}

TEST(ObjFastPath, GivesWhatTinyobjloaderGives) {
  std::mt19937 random(1);
  for (const int threads : {1, 2, 7}) {
    set_thread_count(threads);
    expect_both_parsers_agree(random_obj(random));
  }
  expect_both_parsers_agree(FileBytes::read(bunny_path).view());
  for (const std::string name : {"spider.obj", "regr01.obj", "WusonOBJ.obj", "testmixed.obj"}) {
    expect_both_parsers_agree(FileBytes::read(assimp_models + "OBJ/" += name).view());
  }
}

TEST(ObjFastPath, LeavesAllElseToTinyobjloader) {
  for (const std::string line : {"v 1,5 0 0", "v 1 2", "f 1 2", "f 1 2 5", "f 1 2 -5", "f 0 1 2",
                                 "f 1 2 \\\n3", "f 1/ 2/ 3/", "g a \\\nf 1 2 3", "f 1 2 3x"}) {
    EXPECT_FALSE(parse_plain_obj(square + line, DVec3(0)).has_value()) << line;
  }
}

}  // namespace
}  // namespace rastr::testing
