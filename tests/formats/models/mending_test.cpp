// What a reader mends or names, where it could pass over it in silence.

#include <random>

#include "formats/models/reading.h"
#include "support/loaded_model.h"

namespace rastr::testing {
namespace {

using ::testing::ElementsAre;

class Mending : public ModelReading {};

std::vector<Vec3> row_of_triangles(int count) {
  std::vector<Vec3> corners;
  for (int i = 0; i < count; ++i)
    corners.insert(corners.end(), {Vec3(2 * i, 0, 0), Vec3(2 * i + 1, 0, 0.3), Vec3(2 * i, 1, 0.7)});
  return corners;
}

std::string with_count(std::string stl, uint32_t count) {
  std::memcpy(&stl[80], &count, sizeof count);
  return stl;
}

TEST_F(Mending, AnStlCountThatIsWrongOrMissingGivesWayToTheFacets) {
  const std::string whole = binary_stl(row_of_triangles(12));
  for (const std::string& file :
       {with_count(whole, 5), with_count(whole, 5) + "end", with_count(whole, UINT32_MAX),
        with_count(whole, 12 << 24), whole.substr(0, 80) + whole.substr(84)}) {
    for (const char* name : {"a.stl", "no name"}) {
      EXPECT_EQ(take_census(read(name, file)).triangles, 12);
      EXPECT_THAT(context.warnings, ElementsAre(HasSubstr(" drawn")));
    }
  }
}

TEST_F(Mending, BytesAfterTheLastFacetAreNoTriangles) {
  const std::string whole = binary_stl(row_of_triangles(12));
  EXPECT_EQ(take_census(read("a.stl", whole + std::string(100, '\0'))).triangles, 12);
  EXPECT_THAT(context.warnings, IsEmpty());
  EXPECT_EQ(
      take_census(read("a.stl", whole + "Exported by a program that signs all of its files.")).triangles, 12);
  EXPECT_THAT(context.warnings, ElementsAre(HasSubstr("ignored 50 bytes after the 12 triangles")));
}

TEST_F(Mending, ACutOffBinaryStlSaysSoWithNoName) {
  const std::string whole = binary_stl(row_of_triangles(5));
  for (size_t size = 134; size < whole.size(); ++size)
    EXPECT_THAT(error_of("input", whole.substr(0, size)), HasSubstr("cut off")) << size;
}

TEST_F(Mending, CutOffTextSaysSoWithNoName) {
  EXPECT_THAT(error_of("input", R"({"accessors": [{"count": 3)"), HasSubstr("cut off"));
  read("input", "v 0 0 0\nv 1 0 0\nv 0 1 0\nvt 0 0.");
  EXPECT_THAT(context.warnings, ElementsAre(HasSubstr("may be cut off")));
}

TEST_F(Mending, PastedTextIsReadOrRefusedButNotMisread) {
  const auto pasted = [](const std::string& text) { return replace_all(text, " ", "\xC2\xA0"); };
  EXPECT_EQ(area_of(mesh_of("a.stl", pasted("solid a\nfacet normal 0 0 1\nouter loop\nvertex 0 0 0\nvertex 2 "
                                            "0 0\nvertex 0 1 0\nendloop\nendfacet\nendsolid\n"))),
            1);
  EXPECT_EQ(area_of(mesh_of("a.off", pasted("OFF\n3 1 0\n0 0 0\n2 0 0\n0 1 0\n3 0 1 2\n"))), 1);
  EXPECT_THAT(error_of("a.ply", "ply\nformat ascii 1.0\nelement vertex 1\n\x1b[32mproperty float x\x1b[0m\n"),
              HasSubstr("colour code"));
}

TEST_F(Mending, NoiseInStlAttributesIsNoColour) {
  std::mt19937 random(1);
  std::vector<uint16_t> attributes(60);
  for (uint16_t& attribute : attributes) attribute = static_cast<uint16_t>(random());
  const Model noisy = read("a.stl", binary_stl(row_of_triangles(60), "", attributes));
  EXPECT_THAT(noisy.pieces[0].mesh->colors, IsEmpty());
  EXPECT_EQ(noisy.pieces[0].material, nullptr);
  // The same values are colours once each has its valid bit, or is zero.
  for (uint16_t& attribute : attributes) attribute = attribute < 0x8000 ? 0 : attribute;
  EXPECT_FALSE(mesh_of("a.stl", binary_stl(row_of_triangles(60), "", attributes)).colors.empty());
}

TEST_F(Mending, ObjLinesWithUnusualSpacesOrCapitalsAreRead) {
  for (const std::string& padding : {std::string(), "#" + std::string(9000, '-') + "\n"}) {
    for (const char* face : {"f\xC2\xA0"
                             "1 2 4",
                             "f\xA0"
                             "1\xA0"
                             "2 4",
                             "\xEF\xBB\xBF"
                             "f 1 2 4",
                             "f\xE2\x80\xAF"
                             "1 2 \xE2\x88\x92"
                             "1",
                             "F 1 2 4"}) {
      EXPECT_EQ(
          take_census(read("a.obj", padding + "v 0 0 0\nv 1 0 0\nv 0 1 0\nv 0 0 1\nf 1 2 3\n" + face + "\n"))
              .triangles,
          2)
          << face;
      EXPECT_THAT(context.warnings, IsEmpty());
    }
    read("a.obj", "v 0 0 0\nv 1 0 0\nv 0 1 0\ng a\nf1 2 3\nf 1 2 3\nface 1 2 3\n" + padding);
    EXPECT_THAT(context.warnings,
                ElementsAre(AllOf(HasSubstr("a.obj:5: skipped a line that begins with \"f1\""),
                                  HasSubstr("1 more"))));
  }
}

TEST_F(Mending, AFaceFarFromFlatKeepsAllItsCorners) {
  const Mesh mesh = mesh_of("a.obj", "v -5 0 5\nv 5 0 5\nv 5 0 -5\nv -5 0 -5\nv 0 5 -5\nf 1 2 3 4 5\n");
  EXPECT_EQ(mesh.primitive_count(), 3);
  EXPECT_THAT(mesh.positions, ::testing::IsSupersetOf({Vec3(-5, 0, -5), Vec3(0, 5, -5)}));
}

TEST_F(Mending, AnMtlMapCanReadLuminanceOrOneChannel) {
  write_image("green.png", {0, 255, 0, 255}, {0, 255, 0, 100});
  const auto opacity_map = [&](const std::string& channel) {
    folder.write("a.mtl", "newmtl m\nmap_d -imfchan " + channel + " green.png\n");
    return read("a.obj", "mtllib a.mtl\nv 0 0 0\nv 1 0 0\nv 0 1 0\nvt 0 0\nf 1/1 2/1 3/1\n")
        .pieces[0]
        .material->opacity_map;
  };
  const TexturePtr luminance = opacity_map("l");
  EXPECT_EQ(luminance->channel, Channel::r);
  EXPECT_EQ(image_of(luminance).at(0, 0).r, 182);  // 0.7152 of 255
  EXPECT_EQ(opacity_map("g")->channel, Channel::g);
  EXPECT_EQ(opacity_map("m")->channel, Channel::a);
}

}  // namespace
}  // namespace rastr::testing
