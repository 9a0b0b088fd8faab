// However many pictures are made of an input, and whatever is wrong with its images, it is read once.

#include <gmock/gmock.h>

#include "image/encode.h"
#include "image/pictures.h"
#include "support/workshop.h"

namespace rastr::testing {
namespace {

using ::testing::HasSubstr;

// A converter that copies its input and counts its runs stands in front of the reader.
class ReadOnce : public Workshop {
 protected:
  ReadOnce() {
    folder.write("count.sh", "echo run >> runs.txt\ncp \"$1\" \"$2.obj\"\n");
    folder.write("large.png", picture);
    folder.write("large.mtl", "newmtl a\nKd 0.5 0.1 0.1\nmap_Kd " + folder.path("large.png") + "\n");
    folder.write("large.counted",
                 "mtllib " + folder.path("large.mtl") +
                     "\nv 0 0 0\nv 1 0 0\nv 0 1 0\nvt 0 0\nvt 1 0\nvt 0 1\nusemtl a\nf 1/1 2/2 3/3\n");
    folder.write("large.json",
                 R"({"image": {"width": 16, "height": 16}, "objects": [{"mesh": "large.counted"}]})");
  }

  // Returns what the command says on standard error.
  std::string expect_one_reading(const std::string& command) const {
    const ProgramRun result =
        run("rm -f runs.txt\n" + command + " --converter 'counted=sh count.sh {in} {out}'\ncat runs.txt");
    EXPECT_EQ(result.status, 0) << result.err;
    EXPECT_EQ(result.out, "run\n") << command;
    return result.err;
  }

  std::string picture = encode_image(patchwork<Rgba8>(400, 300, 1), {ImageFormat::jpeg});
};

TEST_F(ReadOnce, WhenItsTexturesAreOverTheLimit) {
  EXPECT_THAT(expect_one_reading("rastr thumb large.counted --size 16 -o a.png --max-texture-pixels 10000"),
              HasSubstr("drawn from smaller ones"));
}

TEST_F(ReadOnce, WhenALargeTextureProvesDamaged) {
  folder.write("large.png", picture.replace(picture.size() / 2, 2, "\xff\xd9"));
  for (const char* input : {"large.counted", "large.json"}) {
    EXPECT_THAT(expect_one_reading(std::string("rastr thumb --size 16 -o a.png ") + input),
                HasSubstr("drawn without this texture"));
  }
}

TEST_F(ReadOnce, ForPicturesOfSeveralSizes) {
  expect_one_reading("rastr render large.json --size 16 --size 300x16 -o sizes/");
}

TEST_F(ReadOnce, WhenAnOutputCouldReplaceAnotherInputsTexture) {
  folder.write("second.json",
               R"({"objects": [{"mesh": "large.counted"}], "image": {"width": 8, "height": 8}})");
  folder.write("scene.png", "an earlier picture");
  expect_one_reading("rastr render scene.json second.json -o .");
  EXPECT_EQ(image("second.png").width, 8);
}

// The scene's file is tiny, and its shapes take more than a quarter of the budget.
TEST_F(ReadOnce, UnlessWhatWasReadAheadTakesTooMuchMemory) {
  folder.write("heavy.json", R"({"image": {"width": 8, "height": 8}, "objects": [{"mesh": "large.counted"},
    {"mesh": {"shape": "sphere", "segments": 1024}}, {"mesh": {"shape": "sphere", "segments": 1022}},
    {"mesh": {"shape": "torus", "segments": 1024}}]})");
  folder.write("scene.png", "an earlier picture");
  EXPECT_EQ(output_of("rastr render scene.json heavy.json -o . -j1 --memory 200M "
                      "--converter 'counted=sh count.sh {in} {out}'\ncat runs.txt"),
            "run\nrun\n");
}

}  // namespace
}  // namespace rastr::testing
