#include <gmock/gmock.h>

#include "platform/escape.h"
#include "platform/strings.h"
#include "support/sample_files.h"
#include "support/workshop.h"
#include "support/zip_builder.h"

namespace rastr::testing {
namespace {

using DownloadRuns = Workshop;

TEST_F(DownloadRuns, AZipGivesThePictureOfTheFilesInIt) {
  folder.write("kit.zip", zip_of({{"kit/model.obj", folder.read("model.obj")},
                                  {"kit/model.mtl", folder.read("model.mtl")},
                                  {"textures/skin.png", folder.read("skin.png")},
                                  {"part.stl", folder.read("part.stl")}}));
  output_of(R"sh(
    rastr thumb model.obj --size 32 -o plain.png
    rastr thumb - --entry model.obj --size 32 -o - < kit.zip | cmp plain.png
    rastr thumb kit.zip --entry kit/model.obj --size 32 --print-scene > printed.json
    rastr render printed.json -o - | cmp plain.png
    gzip -c model.obj | rastr thumb - --size 32 -o - | cmp plain.png)sh");
  EXPECT_EQ(output_of("rastr info kit.zip --json | jq -c '[.format, .triangles, .entries]'"),
            "[\"zip\",8,[\"kit/model.obj\",\"part.stl\"]]\n");
  expect_failure("rastr thumb kit.zip --entry lid.stl -o a.png", 3, "no entry \"lid.stl\"");
}

TEST_F(DownloadRuns, AFolderRunEndsByCountingWhatItCannotRead) {
  folder.write("models/kit.zip", zip_of({{"part.stl", folder.read("part.stl")}}));
  folder.write("models/photos.zip", zip_of({{"a.png", folder.read("skin.png")}}));
  folder.write("models/cad.zip", zip_of({{"a.sldprt", ""}}));
  const ProgramRun result =
      run("gzip models/b.stl; touch models/a.skp models/sub/B.SKP models/notes.txt.gz; rastr thumb models -o "
          "out --size 16");
  EXPECT_EQ(result.status, 0);
  EXPECT_EQ(result.err, "rastr: warning: passed over 3 3D files that rastr can't read: 2 .skp, 1 .sldprt\n");
  EXPECT_EQ(files_in("out"), "a.obj.png b.stl.gz.png kit.zip.png sub/c.off.png");
  output_of("rastr thumb models -o out --size 16 --quiet");
  expect_failure("mkdir cad; touch cad/a.skp; rastr thumb cad -o out", 3, "1 .skp");
}

TEST_F(DownloadRuns, APlateIsChosenByFlagOrByKey) {
  const std::string second_plate =
      R"(<plate><model_instance><metadata key="object_id" value="1"/></model_instance></plate>)";
  folder.write("a.3mf", sample_project(
                            replace_all(sample_project_text(), "</plate>", "</plate>" + second_plate), true));
  EXPECT_EQ(output_of("rastr info a.3mf --json | jq -c '[.instances, .plates[1]]'"),
            "[1,{\"plate\":2,\"name\":null,\"objects\":[\"object 1\"]}]\n");
  folder.write("all.json",
               R"({"objects": [{"mesh": {"file": "a.3mf", "plate": "all"}}, {"mesh": {"file": "a.3mf"}}]})");
  EXPECT_EQ(output_of("rastr info all.json --json | jq .instances"), "3\n");
  output_of(R"sh(
    rastr thumb a.3mf --plate all --size 32 -o all.png --print-scene > printed.json
    rastr render printed.json -o - | cmp all.png
    rastr thumb a.3mf --size 32 -o first.png
    if cmp -s first.png all.png; then exit 1; fi)sh");
  expect_failure("rastr thumb a.3mf --plate 3 -o a.png", 3, "there is no plate 3");
  expect_failure("rastr thumb part.stl --plate 2 -o a.png", 3, "there is no plate 2");
  expect_failure("rastr thumb a.3mf --plate 0 -o a.png", 2, "--plate");
}

// As a wildcard, the first name would match wood1.png.
TEST_F(DownloadRuns, MakeAndNinjaFollowSourcesWithAnyName) {
  folder.write("Makefile", "a.png: model.obj\n\trastr thumb $< --size 8 -o $@ --depfile a.d\n-include a.d\n");
  folder.write(
      "build.ninja",
      "rule thumb\n  command = rastr thumb $in --size 8 -o $out --depfile $out.d\n  depfile = $out.d\n"
      "build deep/b[1].png: thumb model.obj\n");
  for (const std::string name : {"wood[1].png", "bob's & co.png", "a;b=50%.png"}) {
    folder.write("model.mtl", "newmtl skin\nmap_Kd " + name + "\n");
    output_of("name=" + quote_shell(name) + R"sh(
      unset MAKEFLAGS MAKELEVEL
      rm -f a.png deep/*.png; cp skin.png "$name"; cp skin.png wood1.png
      make -s; ninja > /dev/null
      touch -d tomorrow wood1.png
      make -q; ninja -n | grep 'no work'
      touch -d tomorrow "$name"
      if make -q 2> /dev/null || ninja -n | grep 'no work'; then exit 1; fi
      rm "$name"
      make -n | grep rastr; ninja -n | grep rastr)sh");
  }
}

}  // namespace
}  // namespace rastr::testing
