#include "formats/model_archive.h"
#include "formats/models/reading.h"
#include "support/gltf_builder.h"
#include "support/loaded_model.h"
#include "support/loading.h"
#include "support/sample_files.h"
#include "support/zip_builder.h"

namespace rastr::testing {
namespace {

using ::testing::ElementsAre;

const std::string textured_obj = "mtllib a.mtl\nv 0 0 0\nv 1 0 0\nv 0 1 0\nvt 0 0\nusemtl m\nf 1/1 2/1 3/1\n";
const std::string bare_obj = textured_obj.substr(textured_obj.find("v "));
constexpr Rgba8 wood_brown{150, 90, 30, 255};

std::string library_naming(const std::string& texture) {
  return "newmtl m\nmap_Kd " + texture + "\n";
}

// A triangle that spans a cube of this side.
std::string stl_of_side(float side) {
  return binary_stl({{0, 0, 0}, {side, 0, side}, {0, side, side}});
}

bool has_wood(const Model& model) {
  const MaterialPtr& material = model.pieces.at(0).material;
  return material && material->texture && image_of(material->texture).at(0, 0) == wood_brown;
}

Bounds bounds_of_part(const Model& model, size_t part) {
  Model one;
  one.pieces = {model.pieces.at(part)};
  return exact_bounds(one);
}

class Downloads : public ModelReading {
 protected:
  Model read_entry(const std::string& bytes, const std::string& entry) {
    return model_from({"a.zip", bytes, 40, {1, entry}}, context);
  }

  const std::string wood = png_of({wood_brown});
};

TEST_F(Downloads, EveryFormatReadsTheSameFromGzipAndFromAZip) {
  for (const SampleFile& file : sample_files()) {
    if (file.format == "scene" || file.format == "zip") continue;
    const Mesh plain = mesh_of(file.name, file.bytes);
    EXPECT_TRUE(same_mesh(mesh_of("no name", gzip_of(file.bytes)), plain)) << file.name;
    EXPECT_TRUE(same_mesh(mesh_of("no name", zip_of({{"files/" + file.name, file.bytes}})), plain))
        << file.name;
  }
}

TEST_F(Downloads, TheChosenVariantReachesAModelInAZip) {
  GltfBuilder file;
  file.floats("VEC3", {0, 0, 0, 1, 0, 0, 0, 1, 0});
  const std::string zip = zip_of({{"a.glb", file.glb(R"("materials":[{"name":"plain"},{"name":"red"}],
      "extensions":{"KHR_materials_variants":{"variants":[{"name":"ruby"}]}},
      "meshes":[{"primitives":[{"material":0,"attributes":{"POSITION":0},
        "extensions":{"KHR_materials_variants":{"mappings":[{"material":1,"variants":[0]}]}}}]}])")}});
  const Model model = model_from({.path = "a.zip", .bytes = zip, .selection = {.variant = "ruby"}}, context);
  EXPECT_EQ(model.pieces.at(0).material->name, "red");
}

TEST_F(Downloads, GzipMayHaveSeveralMembersOrPadding) {
  const std::string file = gzip_of(bare_obj) + gzip_of("v 1 1 0\nf 2 4 3\n") + std::string(9, '\0');
  EXPECT_EQ(take_census(read("a.obj.gz", file)).triangles, 2);
}

TEST_F(Downloads, GzipHeadersAndSumsAreCheckedInEveryMember) {
  using std::string_literals::operator""s;
  // It has every optional field. Python's zlib.crc32 gave the last two bytes.
  const std::string header = "\x1f\x8b\x08\x1e\0\0\0\0\0\3"s + "\2\0x\0"s + "name\0comment\0"s + "\x04\x33"s;
  const std::string first = gzip_of(bare_obj);
  const std::string file = first + header + gzip_of("v 1 1 0\nf 2 4 3\n").substr(10);
  EXPECT_EQ(take_census(read("a.obj.gz", file)).triangles, 2);
  for (size_t size = first.size() + 2; size < file.size(); ++size)
    EXPECT_THAT(error_of("a.obj.gz", file.substr(0, size)), HasSubstr("cut off")) << size;
  // A reserved flag, a letter of the name, the content's sum and its size.
  for (const size_t at : {first.size() + 3, first.size() + 15, file.size() - 8, file.size() - 4}) {
    std::string damaged = file;
    damaged[at] ^= 0x20;
    EXPECT_THAT(error_of("a.obj.gz", damaged), HasSubstr("the compressed data is damaged")) << at;
  }
}

TEST_F(Downloads, ATextureThatIsAGitLfsPointerSaysSo) {
  folder.write("a.mtl", library_naming("wood.png"));
  folder.write("wood.png", "version https://git-lfs.github.com/spec/v1\noid sha256:0\nsize 1\n");
  EXPECT_FALSE(has_wood(read("a.obj", textured_obj)));
  EXPECT_THAT(context.warnings, ElementsAre(HasSubstr("wood.png: this is a Git LFS pointer, not an image")));
}

TEST_F(Downloads, AGzippedModelFindsItsGzippedFiles) {
  folder.write("a.mtl.gz", gzip_of(library_naming("wood.png")));
  folder.write("wood.png.gz", gzip_of(wood));
  EXPECT_TRUE(has_wood(read("a.obj.gz", gzip_of(textured_obj))));
  EXPECT_THAT(context.files_read, ElementsAre(folder.path("a.mtl.gz"), folder.path("wood.png.gz")));
}

TEST_F(Downloads, EveryTruncationIsCalledCutOffEvenWithNoName) {
  for (const std::string& whole : {gzip_of(bare_obj), zip64_of({{"a.obj", bare_obj}}),
                                   zip_of({{"in.zip", zip_of({{"a.obj", bare_obj}})}}, false)}) {
    for (size_t size = 2; size < whole.size(); ++size)
      EXPECT_THAT(error_of("input", whole.substr(0, size)), HasSubstr("cut off")) << size;
  }
}

TEST_F(Downloads, AZipHoldsMaterialsAndTexturesWhereverItsAuthorPutThem) {
  for (const char* name : {"wood.png", "maps\\WOOD.png", "C:\\art\\wood.png", "../elsewhere/wood.png"}) {
    EXPECT_TRUE(has_wood(read("a.zip", zip_of({{"m\\a.obj", textured_obj},
                                               {"m/a.mtl", library_naming(name)},
                                               {"m/Maps/wood.png", wood},
                                               {"a/wood.png", png_of({{0, 0, 0, 255}})}}))))
        << name;
    EXPECT_THAT(context.warnings, IsEmpty());
    EXPECT_THAT(context.files_read, IsEmpty());
  }
}

TEST_F(Downloads, AZipInsideAZipSeesTheOuterTextures) {
  const std::string inner = zip_of({{"a.obj", textured_obj}, {"a.mtl", library_naming("old wood.jpg")}});
  const std::string outer = zip_of({{"source/a.zip", inner}, {"textures/old_wood.jpeg", wood}});
  EXPECT_TRUE(has_wood(read("a.zip", outer)));
  EXPECT_THAT(read_model({"a.zip", outer}, context).entries, ElementsAre("source/a.zip/a.obj"));
}

TEST_F(Downloads, NamesMatchAcrossEncodings) {
  const std::vector<std::pair<std::string, std::string>> spellings = {
      {"b\x94"
       "ard.png",
       "b\xC3\xB6"
       "ard.png"},  // code page 437 and UTF-8
      {"b\x94"
       "ard.png",
       "b\xF6"
       "ard.png"},  // and Latin-1
      {"bo\xCC\x88"
       "ard.png",
       "b\xC3\xB6"
       "ard.png"},  // decomposed, as on macOS
      {"\xC4\xBE.png", "\xC4\xBE.png"},
      {"\xCE\xC6\xC0\xED.png", "\xE7\xBA\xB9\xE7\x90\x86.png"}};  // GBK and UTF-8
  for (const auto& [stored, written] : spellings)
    EXPECT_TRUE(has_wood(
        read("a.zip", zip_of({{"a.obj", textured_obj}, {"a.mtl", library_naming(written)}, {stored, wood}}))))
        << written;
  EXPECT_FALSE(has_wood(read(
      "a.zip",
      zip_of({{"a.obj", textured_obj}, {"a.mtl", library_naming("\xC3\xA4.png")}, {"\xC3\xB6.png", wood}}))));
}

TEST_F(Downloads, NoNameLeadsOutOfTheArchive) {
  const std::string outside = folder.write("wood.png", wood);
  for (const std::string& name : {outside, std::string("../wood.png"), std::string("wood.png")}) {
    EXPECT_FALSE(
        has_wood(read("a.zip", zip_of({{"../a.obj", textured_obj}, {"/a.mtl", library_naming(name)}}))));
    EXPECT_THAT(context.warnings, ElementsAre(HasSubstr("a.zip/a.mtl: the texture")));
    EXPECT_THAT(context.files_missing, IsEmpty());
  }
}

TEST_F(Downloads, SeveralModelsStandApartOnOneFloorAtTheirOwnSizes) {
  for (const size_t count : {2, 3, 7}) {
    ZipFiles files{{"__MACOSX/._0.stl", "junk"}, {"._1.stl", "junk"}, {"README.txt", "hello"}};
    for (size_t i = 0; i < count; ++i)
      files.emplace_back(std::to_string(i) + ".stl", stl_of_side(static_cast<float>(i + 1)));
    const Model model = read("a.zip", zip_of(files));
    ASSERT_EQ(model.pieces.size(), count);
    EXPECT_EQ(model.up, Axis::z);
    EXPECT_THAT(context.warnings, IsEmpty());
    for (size_t i = 0; i < count; ++i) {
      const Bounds a = bounds_of_part(model, i);
      EXPECT_THAT(a.size(), is_near(DVec3(static_cast<double>(i + 1))));
      EXPECT_NEAR(a.min.z, 0, 1e-9);
      for (size_t j = 0; j < i; ++j) {
        const Bounds b = bounds_of_part(model, j);
        EXPECT_TRUE(a.min.x > b.max.x || b.min.x > a.max.x || a.min.y > b.max.y || b.min.y > a.max.y);
      }
    }
  }
}

TEST_F(Downloads, AnotherFormatIsStoodUprightAndIsNoSpeck) {
  const Model model = read("a.zip", zip_of({{"a.stl", stl_of_side(500)}, {"b.obj", bare_obj}}));
  EXPECT_NEAR(bounds_of_part(model, 1).size().y, 0, 1e-6);
  EXPECT_GT(bounds_of_part(model, 1).size().z, 250);
}

TEST_F(Downloads, AModelInSeveralFormatsIsShownOnce) {
  EXPECT_EQ(
      read("a.zip",
           zip_of({{"STL/Chair.stl", stl_of_side(1)}, {"OBJ/chair_obj.obj", bare_obj}, {"chair.skp", ""}}))
          .format,
      "obj");
  EXPECT_THAT(context.warnings, IsEmpty());
  EXPECT_EQ(read("a.zip", zip_of({{"chair/model.obj", bare_obj}, {"table/model.stl", stl_of_side(1)}}))
                .pieces.size(),
            2);
  EXPECT_EQ(read("a.zip", zip_of({{"chair.stl", stl_of_side(1)}, {"chair.glb", "glTF"}})).format, "stl");
  EXPECT_EQ(read("a.zip", zip_of({{"left/arm.stl", stl_of_side(1)}, {"right/arm.stl", stl_of_side(1)}}))
                .pieces.size(),
            2);
}

TEST_F(Downloads, WhatIsLeftOutIsNamed) {
  read("a.zip", zip_of({{"a.obj", bare_obj}, {"b.stl", ""}, {"c.skp", ""}}));
  EXPECT_THAT(context.warnings,
              ElementsAre(HasSubstr("a.zip/b.stl: the file is empty; this model is left out"),
                          HasSubstr("a.zip/c.skp: ")));
  EXPECT_THAT(error_of("a.zip", zip_of({{"c.skp", ""}})),
              HasSubstr("holds no model in a format that rastr reads, only .skp"));
  std::string locked = zip_of({{"a.obj", bare_obj}});
  locked[locked.rfind("PK\1\2") + 8] = 1;
  EXPECT_THAT(error_of("a.zip", locked), HasSubstr("a.zip/a.obj: the zip entry is encrypted"));
}

TEST_F(Downloads, AnEntryIsChosenByPathOrByAUniqueName) {
  const std::string file = zip_of(
      {{"left/arm.stl", stl_of_side(1)}, {"right/arm.stl", stl_of_side(2)}, {"x/body.stl", stl_of_side(3)}});
  EXPECT_EQ(exact_bounds(read_entry(file, "right/arm.stl")).max, DVec3(2));
  EXPECT_EQ(exact_bounds(read_entry(file, "body")).max, DVec3(3));
  EXPECT_THAT([&] { read_entry(file, "arm.stl"); },
              ::testing::ThrowsMessage<Error>(HasSubstr("choose left/arm.stl or right/arm.stl")));
  EXPECT_THAT([&] { read_entry(bare_obj, "arm.stl"); },
              ::testing::ThrowsMessage<Error>(HasSubstr("not a zip archive")));
}

TEST_F(Downloads, TheBombLimitCoversEveryLayerTogether) {
  Limits limits;
  limits.decompressed_bytes.max = 64 << 20;
  const std::string padded = bare_obj + std::string(800 << 10, ' ');
  const std::string inner = zip_of({{"a.obj", padded}});
  EXPECT_EQ(model_error("a.zip", inner, limits), "no error");
  const std::string package = package_of(model_part_xml(std::string(800 << 10, ' '), ""));
  for (const std::string& bomb :
       {gzip_of(padded + padded), zip_of({{"a.zip", zip_of({{"b.obj", padded}})}, {"b.zip", inner}}),
        zip_of({{"a.obj.gz", gzip_of(padded)}, {"b.3mf", package}})}) {
    EXPECT_THAT(model_error("input", bomb, limits), HasSubstr("zip bomb"));
  }
  std::string deep = inner;
  for (int i = 0; i < 5; ++i) deep = zip_of({{"a.zip", deep}});
  EXPECT_THAT(model_error("a.zip", deep), HasSubstr("nested too deeply"));
}

TEST_F(Downloads, ASurveyTellsWhichZipsAFolderRunTakes) {
  const auto survey = [&](const std::string& bytes) {
    return survey_archive(folder.write("a.zip", bytes), {});
  };
  const std::string with_model = zip_of({{"a.obj", bare_obj}});
  EXPECT_TRUE(survey(zip_of({{"source/a.zip", with_model}})).holds_model);
  EXPECT_TRUE(survey(with_model.substr(0, 50)).holds_model);
  EXPECT_FALSE(survey(zip_of({{"photo.png", wood}, {"__MACOSX/a.stl", ""}})).holds_model);
  EXPECT_THAT(survey(zip_of({{"a.SKP", ""}})).foreign_extensions, ElementsAre(".skp"));
}

TEST_F(Downloads, TexturesAreFoundInAFolderBesideOrAboveTheModel) {
  int number = 0;
  for (const char* place : {"kit/source/textures/", "kit/Textures/", "textures/", "kit/source/"}) {
    const std::string top = std::to_string(++number) + "/";
    folder.write(top + place + "wood.png", wood);
    folder.write(top + "kit/source/a.mtl", library_naming("art/wood.png"));
    EXPECT_TRUE(has_wood(read(top + "kit/source/a.obj", textured_obj))) << place;
  }
  context = {};
  context.scope.root = folder.path("2/kit/source");
  EXPECT_FALSE(has_wood(model_from({folder.path("2/kit/source/a.obj"), textured_obj}, context)));
  EXPECT_THAT(context.warnings, ElementsAre(HasSubstr("is missing")));
}

}  // namespace
}  // namespace rastr::testing
