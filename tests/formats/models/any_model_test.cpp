#include <array>
#include <charconv>
#include <random>

#include "formats/models/reading.h"
#include "formats/recognize_model.h"
#include "formats/text/numbers.h"
#include "formats/text/text.h"
#include "platform/parallel.h"
#include "support/loading.h"
#include "support/paths.h"

namespace rastr::testing {
namespace {

using AnyModel = ModelReading;

struct Sample {
  std::string name;
  std::string text;
};

// One triangle in each text format. NOTE stands where a comment or a name may.
const std::array<Sample, 4> samples{{
    {"a.obj", "# NOTE\nv 0.5 0 0\nv 100 0 0\nv 0 1.25 0\nf 1 2 3\n"},
    {"a.stl",
     "solid NOTE\nfacet normal 0 0 1\nouter loop\nvertex 0.5 0 0\nvertex 100 0 0\nvertex 0 1.25 0\nendloop\n"
     "endfacet\nendsolid\n"},
    {"a.ply",
     "ply\nformat ascii 1.0\ncomment NOTE\nelement vertex 3\nproperty double x\nproperty double y\n"
     "property double z\nelement face 1\nproperty list uchar int vertex_indices\nend_header\n"
     "0.5 0 0\n100 0 0\n0 1.25 0\n3 0 1 2\n"},
    {"a.off", "OFF\n# NOTE\n3 1 0\n0.5 0 0\n100 0 0\n0 1.25 0\n3 0 1 2\n"},
}};

std::string with_corners(const Sample& sample, const std::array<std::string, 3>& corners) {
  const std::string marked =
      replace_all(replace_all(replace_all(sample.text, "0.5 0 0", "@A"), "100 0 0", "@B"), "0 1.25 0", "@C");
  return replace_all(replace_all(replace_all(marked, "@A", corners[0]), "@B", corners[1]), "@C", corners[2]);
}

std::string as_utf16(const std::string& ascii, bool big_endian) {
  std::string bytes;
  for (const char c : ascii) put<uint16_t>(bytes, c, big_endian);
  return bytes;
}

TEST(Text, IsDecoded) {
  std::string storage;
  EXPECT_EQ(decode_text(std::string("\xFF\xFE\xE9\x00\x3D\xD8\x00\xDE", 8), storage),
            "\xC3\xA9\xF0\x9F\x98\x80");
  EXPECT_EQ(to_utf8("caf\xE9"), "caf\xC3\xA9");
  EXPECT_EQ(to_utf8("caf\xC3\xA9"), "caf\xC3\xA9");
  EXPECT_EQ(to_utf8("\xC0\x80"), "\xC3\x80\xC2\x80");
}

TEST(Numbers, TheQuickScanAgreesWithTheStandardLibrary) {
  std::mt19937 random(1);
  for (int i = 0; i < 20'000; ++i) {
    std::string text = random() % 2 == 0 ? "-" : "";
    for (size_t count = 1 + random() % 10; count > 0; --count) text += static_cast<char>('0' + random() % 10);
    if (random() % 4 != 0) text += '.';
    for (size_t count = random() % 19; count > 0; --count) text += static_cast<char>('0' + random() % 10);
    text += std::array{" ", "\n", "e-3 ", "/", ":", "\xFF"}[random() % 6] + std::string(30, '7');
    const char* end = text.data() + text.size();
    double quick = 0;
    double expected = 0;
    ASSERT_EQ(scan_number(text.data(), end, quick), std::from_chars(text.data(), end, expected).ptr) << text;
    ASSERT_EQ(quick, expected) << text;
  }
}

TEST_F(AnyModel, EverySpellingOfATextReadsAsTheCleanOne) {
  for (const Sample& sample : samples) {
    const std::string& text = sample.text;
    const Mesh clean = mesh_of(sample.name, text);
    ASSERT_EQ(area_of(clean), 99.5 * 1.25 / 2);
    for (const std::string& variant :
         {"\xEF\xBB\xBF" + text, "\xFF\xFE" + as_utf16(text, false), "\xFE\xFF" + as_utf16(text, true),
          as_utf16(text, false), replace_all(text, "NOTE", "caf\xE9"), replace_all(text, "\n", "\r\n"),
          replace_all(text, "\n", "\r"), replace_all(text, " ", "\t"), replace_all(text, "\n", "  \n\n "),
          text.substr(0, text.size() - 1), text + "\x1A",
          with_corners(sample, {".5 0. -0", "+1E+002 0 0", "0 +1.25 0"}),
          with_corners(sample, {"0,5 0 0", "1,0e2 0 0", "0 1,25 0"}),
          with_corners(sample, {"0.5, 0, 0", "1.0D+02 0 0", "0 1.25 0"})}) {
      EXPECT_TRUE(same_mesh(mesh_of(sample.name, variant), clean)) << variant;
      EXPECT_THAT(context.warnings, IsEmpty()) << variant;
    }
  }
}

TEST_F(AnyModel, ABadNumberIsLocated) {
  for (const Sample& sample : samples) {
    const std::string before = sample.text.substr(0, sample.text.find("100"));
    const std::string place = sample.name + ":" + std::to_string(std::ranges::count(before, '\n') + 1) + ": ";
    EXPECT_THAT(error_of(sample.name, replace_all(sample.text, "100", "1,000.5")),
                HasSubstr(place + "\"1,000.5\" is not a number: its commas"));
    EXPECT_THAT(error_of(sample.name, replace_all(replace_all(sample.text, "100", "abc"), "\n", "\r\n")),
                HasSubstr(place + "\"abc\""));
  }
}

TEST_F(AnyModel, ContentOutranksTheName) {
  for (const Sample& sample : samples) {
    for (const std::string name : {"b.OBJ", "b.STL", "b.ply", "b.off", "b.txt", "mod\xC3\xA8le 1"}) {
      EXPECT_EQ(read(name, sample.text).format, sample.name.substr(2));
    }
  }
  EXPECT_EQ(read("b.obj", binary_stl({{0, 0, 0}, {1, 0, 0}, {0, 1, 0}})).format, "stl");
  EXPECT_TRUE(has_model_extension("parts/A.STL"));
  EXPECT_FALSE(has_model_extension("a.stl/notes.mtl"));
}

TEST_F(AnyModel, WhatIsNoModelIsNamed) {
  for (const Sample& sample : samples) {
    EXPECT_THAT(error_of(sample.name, ""), HasSubstr("empty"));
    EXPECT_THAT(error_of(sample.name, "version https://git-lfs.github.com/spec/v1\noid sha256:0\n"),
                HasSubstr("Git LFS"));
    EXPECT_THAT(error_of(sample.name, "\n<!DOCTYPE html>\n<html>404</html>"), HasSubstr("HTML"));
    EXPECT_THAT(error_of(sample.name, sample.text.substr(0, sample.text.find("1.25") + 2)),
                HasSubstr("cut off"));
    EXPECT_THAT(error_of(sample.name, "Dear reader,\nthere is no model here.\n"), HasSubstr(sample.name));
  }
  EXPECT_THAT(error_of("a.txt", "Dear reader"), HasSubstr("not a model in a known format"));
}

TEST_F(AnyModel, EveryTruncationGivesAnErrorOrNoMoreThanTheWhole) {
  std::vector<Sample> files(samples.begin(), samples.end());
  files.push_back({"a.stl", binary_stl({{0, 0, 0}, {1, 0, 0}, {0, 1, 0}}, "solid")});
  Sample ply{"a.ply", replace_all(samples[2].text.substr(0, samples[2].text.find("0.5")), "ascii",
                                  "binary_little_endian")};
  for (const double number : {0, 0, 0, 1, 0, 0, 0, 1, 0}) put(ply.text, number);
  ply.text += '\3';
  for (const int index : {0, 1, 2}) put(ply.text, index);
  files.push_back(ply);
  for (const auto& [name, bytes] : files) {
    ASSERT_EQ(take_census(read(name, bytes)).triangles, 1);
    for (size_t size = 0; size < bytes.size(); ++size) {
      const std::string error = error_of(name, bytes.substr(0, size));
      // Nothing marks the end of an OBJ file, and the others may lose only what follows their last face.
      if (error == "no error") {
        EXPECT_TRUE(name == "a.obj" || bytes.size() - size <= std::string("\nendsolid\n").size())
            << name << size;
      } else {
        EXPECT_THAT(error, HasSubstr(name));
      }
    }
  }
}

TEST_F(AnyModel, APartFarFromTheOriginKeepsItsShape) {
  for (const Sample& sample : samples) {
    const Model model =
        read(sample.name, with_corners(sample, {"5000000.001 -4000000 0", "5000000.123 -4000000 0",
                                                "5000000.001 -3999999.7 0"}));
    EXPECT_NEAR(area_of(*model.pieces[0].mesh), 0.122 * 0.3 / 2, 1e-7);
    EXPECT_NEAR(exact_bounds(model, DMat4(1)).max.x, 5000000.123, 1e-7);
  }
}

TEST_F(AnyModel, AnySizeGetsNormals) {
  for (const Sample& sample : samples) {
    for (const std::string size : {"1e-6", "1e9", "1e-25", "1e25"}) {
      const Mesh mesh =
          mesh_of(sample.name, with_corners(sample, {"0 0 0", size + " 0 0", "0 " + size + " 0"}));
      EXPECT_EQ(mesh.normals[0], Vec3(0, 0, 1)) << size;
    }
  }
}

TEST_F(AnyModel, DroppedFacesAreCounted) {
  const Model model = read(
      "a.obj",
      "v 0 0 0\nv 1 0 0\nv 0 1 0\nv nan 0 0\nv 0 -1.#IND00 0\nf 1 2 3\nf 1 2 4\nf 1 2 5\nf 1 1 2\nf 1 2\n");
  EXPECT_EQ(take_census(model).triangles, 1);
  EXPECT_EQ(model.pieces[0].mesh->positions.size(), 3);
  EXPECT_THAT(context.warnings, Contains(HasSubstr("a.obj: dropped 4 faces")));
  EXPECT_THAT(error_of("a.obj", "v 0 0 0\nf 1 1 1\n"), HasSubstr("nothing to draw: every face has no area"));
}

TEST_F(AnyModel, FacesThatAreAllSquashedShowAsLines) {
  EXPECT_EQ(take_census(read("a.obj", "v 0 0 0\nv 1 1 1\nv 2 2 2\nf 1 2 3\n")).lines, 3);
  EXPECT_THAT(context.warnings, Contains(HasSubstr("no face has any area")));
}

TEST_F(AnyModel, TheTriangleLimitIsKept) {
  context.limits.triangles.max = 0;
  for (const Sample& sample : samples) EXPECT_THROW(model_from({sample.name, sample.text}, context), Error);
}

TEST_F(AnyModel, TheBunnyIsTheSameInEachFormatAndOnAnyThreads) {
  set_thread_count(1);
  const ModelPtr bunny = model_at(bunny_path, 40, context);
  const Mesh& mesh = *bunny->pieces.at(0).mesh;
  ASSERT_EQ(mesh.primitive_count(), 69'666);
  set_thread_count(3);
  EXPECT_TRUE(same_mesh(*model_at(bunny_path, 40, context)->pieces[0].mesh, mesh));

  std::vector<Vec3> corners;
  for (const uint32_t vertex : mesh.indices) corners.push_back(mesh.positions[vertex]);
  const Mesh stl = mesh_of("a.stl", binary_stl(corners));
  ASSERT_EQ(stl.positions.size(), mesh.positions.size());
  for (size_t i = 0; i < corners.size(); ++i)
    ASSERT_EQ(stl.normals[stl.indices[i]], mesh.normals[mesh.indices[i]]);
}

}  // namespace
}  // namespace rastr::testing
