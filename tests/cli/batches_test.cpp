#include <gmock/gmock.h>

#include <algorithm>

#include "platform/escape.h"
#include "support/workshop.h"

namespace rastr::testing {
namespace {

using ::testing::HasSubstr;
using ::testing::Not;

using Batches = Workshop;

TEST_F(Batches, ABadFileGetsOneLineAndTheRestGoOn) {
  folder.write("models/bad.stl", "solid cut\nfacet normal 0 0");
  for (const std::string flags : {"--threads 1", "--threads 3", "--timeout 60"}) {
    const ProgramRun result = run("rm -rf out; rastr thumb models -o out --size 16 --stats stats " + flags);
    EXPECT_EQ(result.status, 3);
    EXPECT_THAT(result.err, ::testing::StartsWith("rastr: models/bad.stl"));
    EXPECT_EQ(std::count(result.err.begin(), result.err.end(), '\n'), 1);
    EXPECT_EQ(files_in("out"), "a.obj.png b.stl.png sub/c.off.png");
    EXPECT_EQ(output_of("jq -sc 'sort_by(.input) | map(.status)' stats"),
              "[\"ok\",\"ok\",\"error\",\"ok\"]\n");
  }
}

TEST_F(Batches, NothingToDo) {
  expect_failure("mkdir empty; rastr thumb empty -o out", 3, "no models or scenes");
  expect_failure("rastr thumb --files-from none -o out", 3, "none: can't read");
  output_of("rastr thumb --files-from /dev/null -o out --stats stats");
  EXPECT_EQ(folder.read("stats"), "");
}

TEST_F(Batches, ListsAreSeparatedByNewlinesOrNuls) {
  output_of(R"sh(
    printf 'part.stl\r\n\nmodels/a.obj' | rastr thumb --files-from - -o lines --size 8
    cp part.stl $'a\nb.stl'; rastr thumb --files-from <(printf 'a\nb.stl\0') -o nuls --size 8)sh");
  EXPECT_EQ(files_in("lines"), "a.obj.png part.stl.png");
  EXPECT_TRUE(folder.has("nuls/a\nb.stl.png"));
}

TEST_F(Batches, TheOutputFolderIsNotSearched) {
  output_of("mkdir models/out; cp part.stl models/out; rastr thumb models -o models/out --size 8");
  EXPECT_EQ(files_in("models/out"), "a.obj.png b.stl.png part.stl sub/c.off.png");
}

TEST_F(Batches, ShardsUnderGnuParallelGiveTheBytesOfOneRun) {
  output_of(R"sh(
    for i in $(seq 12); do cp part.stl models/sub/$i.stl; done
    rastr thumb models/ -o single/ --size 32
    PARALLEL_HOME=$PWD parallel --will-cite rastr thumb "$PWD/models" -o sharded/ --size 32 --shard {}/4 --threads 1 \
      --stats stats.{}.jsonl ::: 1 2 3 4
    diff -r single sharded)sh");
  EXPECT_EQ(output_of("cat stats.*.jsonl | wc -l"), "15\n");
}

TEST_F(Batches, IncrementalCountsFilesAndFlags) {
  const auto status_after = [&](const std::string& change, const std::string& flags = "") {
    return output_of(change + "\nrastr thumb model.obj -o out/ --size 16 --incremental -q --stats - " +
                     flags + " | jq -j .status");
  };
  EXPECT_EQ(status_after(""), "ok");
  EXPECT_EQ(status_after("", "--threads 1 --timeout 60"), "skipped");
  for (const char* change : {"echo >> model.obj", "echo >> model.mtl", "touch -d 2001-01-01 skin.png",
                             "mv skin.png away.png", "mv away.png skin.png", "rm out/model.obj.png",
                             "rastr thumb model.obj -o out/", "truncate -s 20 out/.rastr/*"}) {
    EXPECT_EQ(status_after(change), "ok") << change;
    EXPECT_EQ(status_after(""), "skipped") << change;
  }
  EXPECT_EQ(status_after("", "--grid"), "ok");
}

// The stats go to a pipe that is read for three lines and no more, so the run can't have ended by the kill.
TEST_F(Batches, AKilledRunResumes) {
  const std::string statuses = output_of(R"sh(
    for file in $(printf 'models/%0200d.stl ' $(seq 200)); do printf '%s\n' "$(< part.stl)" > "$file"; done
    mkfifo stats
    rastr thumb models -o out --size 8 --incremental --stats stats &
    exec 3< stats; read -r <&3; read -r <&3; read -r <&3
    { kill -KILL $!; wait $! || true; } 2> /dev/null
    rastr thumb models -o out --size 8 --incremental --stats - | jq -sc 'map(.status) | unique'
    rastr thumb models -o whole --size 8
    diff -r -x .rastr out whole)sh");
  EXPECT_EQ(statuses, "[\"ok\",\"skipped\"]\n");
}

TEST_F(Batches, MakeAndNinjaFollowTheDepfile) {
  folder.write("Makefile", "a.png: model.obj\n\trastr thumb $< -o $@ --depfile a.d\n-include a.d\n");
  folder.write("build.ninja",
               "rule thumb\n  command = rastr thumb $in -o $out --depfile $out.d\n  depfile = $out.d\nbuild "
               "b.png: thumb model.obj\n");
  output_of(R"sh(
    unset MAKEFLAGS MAKELEVEL
    mv skin.png 'my $kin#.png'; printf 'newmtl skin\nmap_Kd my $kin#.png\n' > model.mtl
    make -s; make -q
    ninja > /dev/null; ninja -n | grep 'no work'
    touch -d tomorrow 'my $kin#.png'
    if make -q 2> /dev/null || ninja -n | grep 'no work'; then exit 1; fi)sh");
}

TEST_F(Batches, AContactSheetHasACellForEachInput) {
  folder.write("models/bad.obj", "");
  EXPECT_EQ(run("rastr thumb models -o out --size 100 --background 00ff00 --contact-sheet sheet.png").status,
            3);
  const Image sheet = image("sheet.png");
  ASSERT_EQ(sheet.width, 8 + 2 * 108);
  EXPECT_EQ(sheet.at(8 + 108 + 50, 8 + 50), image("out/b.stl.png").at(50, 50));
  EXPECT_EQ(sheet.at(8 + 108, 8 + 128), (Rgba8{0, 255, 0, 255}));
  const auto is_ink = [](Rgba8 pixel) { return pixel.g < 100; };
  EXPECT_TRUE(std::any_of(sheet.row(112), sheet.row(124), is_ink));
}

TEST_F(Batches, HostileNamesStayText) {
  const std::string name = "<img src=x onerror=\"a\">&'\x1b[31m\xff $(b) {size}";
  folder.write("odd/" + name + ".stl", folder.read("part.stl"));
  folder.write("odd/" + name + ".obj", "");
  const ProgramRun result =
      run("rastr thumb odd -o out --size 8 --index out/index.html --contact-sheet s.png --stats stats");
  EXPECT_EQ(result.status, 3);
  EXPECT_THAT(result.err, HasSubstr("\\x1b[31m\\xff"));
  EXPECT_TRUE(folder.has("out/" + name + ".stl.png"));
  EXPECT_EQ(output_of("iconv -f utf-8 -t utf-8 stats out/index.html > /dev/null; jq -s length stats"), "2\n");
  EXPECT_THAT(folder.read("out/index.html"), Not(HasSubstr("<img src=x")));
  EXPECT_THAT(folder.read("out/index.html"), HasSubstr("src=\"" + escape_url_path(name) + ".stl.png\""));

  output_of("cp part.stl ./-x.stl; cp part.stl '[a,b]'; rastr thumb -o dash --size 8 '[a,b]' -- -x.stl");
  EXPECT_EQ(files_in("dash"), "-x.stl.png [a,b].png");
}

TEST_F(Batches, OnlyATerminalGetsAProgressBar) {
  const std::string on_terminal = "TERM=xterm script -qec 'rastr thumb models -o out --size 8";
  EXPECT_THAT(output_of(on_terminal + "' /dev/null"), ::testing::ContainsRegex("3/3  [0-9.]+/s  0:00 left"));
  EXPECT_EQ(output_of(on_terminal + " --quiet' /dev/null"), "");
}

}  // namespace
}  // namespace rastr::testing
