#include <array>

#include "formats/models/reading.h"
#include "platform/parallel.h"

namespace rastr::testing {
namespace {

using ::testing::ElementsAre;
using Stl = ModelReading;
using Ply = ModelReading;
using Off = ModelReading;

constexpr Color red{1, 0, 0, 1};
constexpr Color blue{0, 0, 1, 1};
const std::vector<Vec3> square_facets{{0, 0, 0}, {1, 0, 0}, {1, 1, 0}, {0, 0, 0}, {1, 1, 0}, {0, 1, 0}};

std::string text_facet(int x) {
  const std::string vertex = "  vertex " + std::to_string(x);
  return "facet normal 0 0 1\n outer loop\n" + vertex + " 0 0\n" + vertex + " 1 0\n" + vertex +
         " 0 1\n endloop\nendfacet\n";
}

std::vector<Color> face_colors(const Mesh& mesh) {
  std::vector<Color> colors;
  for (size_t i = 0; i < mesh.indices.size(); ++i) {
    if (i % 3 == 0) colors.push_back(mesh.colors.at(mesh.indices[i]));
    EXPECT_EQ(mesh.colors.at(mesh.indices[i]), colors.back());
  }
  return colors;
}

TEST_F(Stl, BinaryIsKnownWhateverSurroundsIt) {
  const std::string solid = binary_stl(square_facets, "solid part\nfacet normal");
  std::string uncounted = solid;
  uncounted[80] = 0;
  for (const std::string& bytes : {solid, solid + "endsolid\n", solid + std::string(500, 0), uncounted}) {
    const Model model = read("a.stl", bytes);
    EXPECT_EQ(model.up, Axis::z);
    EXPECT_EQ(area_of(*model.pieces[0].mesh), 1);
    EXPECT_EQ(model.pieces[0].mesh->positions.size(), 4);
    EXPECT_EQ(model.pieces[0].material, nullptr);
  }
  uncounted[83] = '\x7F';
  EXPECT_THAT(error_of("a.stl", uncounted), HasSubstr("cut off"));
}

TEST_F(Stl, FacetColoursFollowBothConventions) {
  EXPECT_THAT(face_colors(mesh_of("a.stl", binary_stl(square_facets, "", {0xFC00, 0x801F}))),
              ElementsAre(red, blue));
  const std::string magics("COLOR=\0\0\xFF\xFF", 10);
  EXPECT_THAT(face_colors(mesh_of("a.stl", binary_stl(square_facets, magics, {0x001F, 0x8000}))),
              ElementsAre(red, blue));
  EXPECT_EQ(read("a.stl", binary_stl(square_facets, magics)).pieces[0].material->color, blue);
  EXPECT_THAT(mesh_of("a.stl", binary_stl(square_facets, "", {0x2020, 7})).colors, IsEmpty());
}

TEST_F(Stl, TextIsReadInEveryDialect) {
  const std::string facets = text_facet(0) + text_facet(1);
  std::string capitals = "solid\n" + facets + "endsolid\n";
  for (char& c : capitals) c = c >= 'a' && c <= 'z' ? static_cast<char>(c - 32) : c;
  for (const std::string& text :
       {capitals, "solid my facet vertex\n" + facets + "end solid my facet vertex",
        replace_all(capitals, "\n", " "),
        "solid a\n" + text_facet(0) + "endsolid a\nsolid\nendsolid\nsolid b\n" + text_facet(1) +
            "endsolid b\njunk",
        std::string("solid a\0\0\n", 10) + replace_all(facets, "end", "end ") + "endsolid",
        "solid #1\n" + replace_all(facets, "0 0 1\n outer", "nan -1.#IND 0\n outer") + "endsolid"}) {
    EXPECT_EQ(area_of(mesh_of("a.stl", text)), 1) << text;
    EXPECT_THAT(context.warnings, IsEmpty());
  }
  EXPECT_EQ(area_of(mesh_of("a.stl", "solid\n" + facets)), 1);
  EXPECT_THAT(context.warnings, ElementsAre(HasSubstr("cut off")));
}

TEST_F(Stl, ALongTextGivesOneResultAndItsFirstError) {
  std::string text = "solid\n";
  for (int i = 0; i < 9000; ++i) text += text_facet(i);
  text += "endsolid\n";
  const std::string broken =
      replace_all(replace_all(text, "vertex 3000 0 0", "vertex 3000 0"), "vertex 8000", "vertex x");
  for (const int threads : {1, 4}) {
    set_thread_count(threads);
    const Mesh mesh = mesh_of("a.stl", text);
    EXPECT_EQ(area_of(mesh), 4500);
    EXPECT_TRUE(std::ranges::is_sorted(mesh.positions, {}, [](Vec3 position) { return position.x; }));
    EXPECT_THAT(error_of("a.stl", broken), HasSubstr("a.stl:21004: a number is missing"));
  }
}

std::string ply_square(const std::string& vertex_properties, const std::array<std::string, 4>& values,
                       const std::string& rest_of_header, const std::string& rest) {
  return "ply\nformat ascii 1.0\nelement vertex 4\nproperty float x\nproperty float y\nproperty float z\n" +
         vertex_properties + rest_of_header + "end_header\n0 0 0 " + values[0] + "\n1 0 0 " + values[1] +
         "\n1 1 0 " + values[2] + "\n0 1 0 " + values[3] + "\n" + rest;
}

std::string ply_faces(int count) {
  return "element face " + std::to_string(count) + "\nproperty list uchar int vertex_indices\n";
}

std::string ply_colors(const std::string& type) {
  return "property " + type + " red\nproperty " + type + " green\nproperty " + type + " blue\n";
}

TEST_F(Ply, BinaryInEitherByteOrderWithWhatIsNotKnown) {
  for (const bool big : {false, true}) {
    std::string bytes = std::string("ply\nformat binary_") + (big ? "big" : "little") +
                        "_endian 1.0\nelement camera 1\nproperty list ushort float k\nelement vertex 4\n"
                        "property double x\nproperty short y\nproperty int quality\nproperty float32 z\n" +
                        ply_colors("uint8") +
                        "element face 2\nproperty list uchar uint vertex_index\n"
                        "property char flags\nend_header\n";
    put<uint16_t>(bytes, 1, big);
    put(bytes, 0.0F);
    for (const auto& [x, y] : {std::pair{0, 0}, {1, 0}, {1, -1}, {0, -1}}) {
      put<double>(bytes, x, big);
      put<int16_t>(bytes, y, big);
      put(bytes, 7);
      put(bytes, 2.0F, big);
      bytes += std::string("\xFF\0\0", 3);
    }
    for (const uint32_t size : {3, 4}) {
      put<uint8_t>(bytes, size);
      for (uint32_t i = 0; i < size; ++i) put(bytes, i, big);
      bytes += 'x';
    }
    for (const std::string& variant : {bytes, replace_all(bytes, "\n", "\r\n")}) {
      const Mesh mesh = mesh_of("a.ply", variant);
      EXPECT_EQ(area_of(mesh), 1.5);
      EXPECT_EQ(mesh.bounds.min, DVec3(0, -1, 2));
      EXPECT_THAT(face_colors(mesh), ElementsAre(red, red, red));
    }
  }
}

TEST_F(Ply, ColoursAreBytesOrFloatsOnVerticesOrFaces) {
  for (const auto& [type, full] :
       {std::pair{"uchar", "255"}, {"float", "1.0"}, {"float", "255"}, {"ushort", "65535"}}) {
    const std::string reds = std::string(full) + " 0 0";
    const std::string on_vertices =
        ply_square(ply_colors(type), {reds, reds, reds, reds}, ply_faces(1), "4 0 1 2 3\n");
    EXPECT_THAT(face_colors(mesh_of("a.ply", on_vertices)), ElementsAre(red, red));
    const std::string on_faces = ply_square("", {}, ply_faces(2) + ply_colors(type),
                                            "3 0 1 2 " + reds + "\n3 0 2 3 0 0 " + full + "\n");
    EXPECT_THAT(face_colors(mesh_of("a.ply", on_faces)), ElementsAre(red, blue));
  }
}

TEST_F(Ply, UvsHaveManyNames) {
  write_image("my texture.png", {}, {});
  const std::string comment = "comment TextureFile my texture.png\n";
  std::vector<std::string> texts{ply_square("", {},
                                            comment + ply_faces(1) + "property list uchar float texcoord\n",
                                            "4 0 1 2 3 8 0 0 1 0 1 1 0 1\n")};
  for (const auto& [u, v] : {std::pair{"s", "t"}, {"u", "v"}, {"texture_u", "texture_v"}}) {
    texts.push_back(ply_square(std::string("property float ") + u + "\nproperty float " + v + "\n",
                               {"0 0", "1 0", "1 1", "0 1"}, comment + ply_faces(1), "4 0 1 2 3\n"));
  }
  for (const std::string& text : texts) {
    const Piece piece = read("a.ply", text).pieces[0];
    EXPECT_TRUE(piece.material && piece.material->texture);
    for (size_t i = 0; i < 4; ++i) EXPECT_EQ(piece.mesh->uvs.at(i), Vec2(piece.mesh->positions[i]));
  }
}

TEST_F(Ply, ADeclarationWithANoBreakSpaceIsNoComment) {
  EXPECT_THAT(error_of("a.ply", ply_square("property\u00a0float w\n", {"1", "1", "1", "1"}, "", "")),
              HasSubstr("no-break space"));
}

TEST_F(Ply, PointsEdgesAndStrips) {
  EXPECT_EQ(take_census(read("a.ply", ply_square("", {}, ply_faces(0), ""))).points, 4);
  const std::string edges = "element edge 2\nproperty int vertex1\nproperty int vertex2\n";
  EXPECT_EQ(take_census(read("a.ply", ply_square("", {}, edges, "0 1\n1 2\n"))).lines, 2);
  const std::string strips = "element tristrips 1\nproperty list int int vertex_indices\n";
  EXPECT_THAT(mesh_of("a.ply", ply_square("", {}, strips, "5 0 1 3 2 -1\n")).indices,
              ElementsAre(0, 1, 3, 3, 1, 2));
}

TEST_F(Ply, AnElementWithNoPropertiesTakesNoTime) {
  for (const std::string name : {"tristrips", "other"})
    EXPECT_EQ(
        take_census(read("a.ply", ply_square("", {}, "element " + name + " 999999999999\n", ""))).points, 4);
}

TEST_F(Ply, CountsAndIndicesAreChecked) {
  EXPECT_THAT(error_of("a.ply", ply_square("", {}, ply_faces(2'000'000'000), "3 0 1 2\n")),
              HasSubstr("too short"));
  EXPECT_THAT(error_of("a.ply", ply_square("", {}, ply_faces(1), "3 0 1 4\n")),
              HasSubstr("a.ply:14: vertex index 4"));
  EXPECT_THAT(error_of("a.ply", ply_square("", {}, ply_faces(1), "2000000000 0 1 2\n")),
              HasSubstr("too short"));
}

TEST_F(Off, HeadersDiffer) {
  const std::string body = "0 0 0\n1 0 0 # a corner\n\n1 1 0\n0 1 0\n4 0 1 2 3\n";
  for (const std::string header : {"OFF\n4 1 0\n", "OFF4 1 0\n", "OFF 4 1\n", "# a\nOFF # b\n# c\n4 1 4\n",
                                   "4 1 0\n", "nOFF 3\n4 1 0\n"}) {
    EXPECT_EQ(area_of(mesh_of("a.off", header + body)), 1) << header;
  }
  EXPECT_THAT(error_of("a.off", "OFF\n353535235358 1 0\n" + body), HasSubstr("too short"));
  EXPECT_THAT(error_of("a.off", "OFF\n4 1 0\n" + replace_all(body, "2 3", "2 -1")),
              HasSubstr("a.off:8: vertex index -1"));
}

TEST_F(Off, ColoursAndNormals) {
  const auto with = [](const std::string& keyword, const std::string& values) {
    return keyword + "\n3 1 0\n" + replace_all("0 0 0 @\n1 0 0 @\n0 1 0 @\n3 0 1 2\n", "@", values);
  };
  for (const std::string& text :
       {with("COFF", "255 0 0 255"), with("COFF", "1.0 0 0 1.0"), with("OFF", "255 0 0"),
        with("CNOFF", "0 0 1 1 0 0 1"), with("STCOFF", "1 0 0 0.5 0.5")}) {
    EXPECT_THAT(face_colors(mesh_of("a.off", text)), ElementsAre(red)) << text;
  }
  EXPECT_EQ(mesh_of("a.off", with("NOFF", "0 3 4")).normals[0], Vec3(0, 0.6, 0.8));
  const Mesh faces =
      mesh_of("a.off", "OFF\n4 2 0\n0 0 0\n1 0 0\n1 1 0\n0 1 0\n3 0 1 2 255 0 0\n3 0 2 3 0 0 255 255\n");
  EXPECT_THAT(face_colors(faces), ElementsAre(red, blue));
}

}  // namespace
}  // namespace rastr::testing
