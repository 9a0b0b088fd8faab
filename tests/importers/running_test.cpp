// How the program runs importers and converters.

#include <fcntl.h>
#include <gmock/gmock.h>
#include <seccomp.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

#include <cmath>

#include "formats/import/settings.h"
#include "importers/common/sandbox.h"
#include "importers/step_builder.h"
#include "math/elementary.h"
#include "platform/child_process.h"
#include "platform/error.h"
#include "support/paths.h"
#include "support/workshop.h"
#include "support/zip_builder.h"

namespace rastr::testing {
namespace {

using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::Not;

class Importing : public Workshop {
 protected:
  Importing() {
    folder.write("cad/parts/pin.step", step_cylinder(10, 30));
    folder.write("cad/pair.step", step_assembly_of("parts/pin.step"));
  }

  // A copy of rastr as own/bin/rastr, whose CAD importer is this script. $real is the true one.
  void install_with_importer(const std::string& script) const {
    folder.write("own/libexec/rastr/rastr-import-occt",
                 "#!/bin/sh\nreal=" + output_of("dirname \"$(command -v rastr)\" | tr -d '\\n'") +
                     "/libexec/rastr/rastr-import-occt\n" + script + "\n");
    output_of("chmod +x own/libexec/rastr/*; mkdir -p own/bin; cp \"$(command -v rastr)\" own/bin");
  }
};

TEST_F(Importing, ACylindersOutlineIsRoundAtAnySize) {
  folder.write("disc.step", step_cylinder(10, 1));
  output_of("rastr thumb disc.step --view top --size 2500 -o disc.png");
  const Image picture = image("disc.png");
  double area = 0;
  double farthest_inside = 0;
  double nearest_outside = 1e9;
  for (size_t i = 0; i < picture.pixels.size(); ++i) {
    const size_t row = i / 2500;
    const double radius = glm::length(DVec2(i % 2500, row) - 1249.5);
    area += picture.pixels[i].a / 255.0;
    if (picture.pixels[i].a == 255) farthest_inside = std::max(farthest_inside, radius);
    if (picture.pixels[i].a == 0) nearest_outside = std::min(nearest_outside, radius);
  }
  EXPECT_GT(area, 3e6);
  EXPECT_NEAR(farthest_inside, std::sqrt(area / pi), 0.75);
  EXPECT_NEAR(nearest_outside, std::sqrt(area / pi), 0.75);
}

TEST_F(Importing, APictureIsTheSameHoweverItsSizeIsGiven) {
  output_of(
      "rastr render cad/pair.step --size 300x40 -o alone.png; rastr render - --size 30x30 -o piped.png < "
      "cad/parts/pin.step;"
      "rastr render cad/pair.step --size 30x30,300x40 -o both/;"
      "rastr render cad/pair.step --size 300x40 --print-scene > printed.json; rastr render printed.json -o "
      "printed.png;"
      "cmp alone.png printed.png; cmp alone.png both/*300*");
}

TEST_F(Importing, ASizeThatKeyframesGiveIsMeshedFor) {
  folder.write("disc.step", step_cylinder(10, 1));
  output_of(
      "rastr render disc.step --set /image/width=600 --set /image/height=40 -o set.png;"
      "rastr render disc.step --set /image/width=40 --set /image/height=40 --set /time=1 -o keyframed.png "
      R"(--set '/keyframes={"/image/width": [[0, 40], [1, 600]], "/objects/0/framed": [[0, true]]}';)"
      "cmp set.png keyframed.png");
}

TEST_F(Importing, AnAssemblysPartsAreKnownFilesAndKeepToTheRoot) {
  const std::string render =
      "rastr thumb cad/pair.step --size 32 -o out/ --incremental --depfile deps --stats stats; cat stats";
  EXPECT_THAT(output_of(render), Not(HasSubstr("skipped")));
  EXPECT_THAT(folder.read("deps"), HasSubstr("cad/parts/pin.step"));
  EXPECT_THAT(output_of(render), HasSubstr("skipped"));
  folder.write("cad/parts/pin.step", step_cylinder(10, 300));
  EXPECT_THAT(output_of(render), Not(HasSubstr("skipped")));

  folder.write("inner/pair.step", step_assembly_of("../cad/parts/pin.step"));
  EXPECT_EQ(output_of("rastr info inner/pair.step --json | jq .instances"), "2\n");
  expect_failure("rastr info inner/pair.step --root inner", 3, "outside the folder given by --root");
}

TEST_F(Importing, ABatchStartsOneImporterForAWorker) {
  install_with_importer("echo started >> " + folder.path("starts") + "; exec $real");
  folder.write("cad/broken.step", "ISO-10303-21;");
  for (const std::string flags : {"", " --timeout 60"}) {
    expect_failure("rm -f starts; own/bin/rastr thumb cad -j1 --size 16 -o out" + flags, 3, "broken.step");
    EXPECT_EQ(folder.read("starts"), "started\n");
  }
}

TEST_F(Importing, ACrashOrHangFailsItsInputAlone) {
  for (const auto& [failure, message] :
       {std::pair{"kill -SEGV $$", "crashed on this file (Segmentation fault)"},
        std::pair{"exec cat > /dev/null", "timed out after 3 s"}}) {
    install_with_importer("cd " + folder.path() + "; if mkdir once; then " + failure + "; fi; exec $real");
    expect_failure("rm -rf once out; own/bin/rastr thumb cad -j1 --size 16 --timeout 3 -o out", 3, message);
    EXPECT_EQ(files_in("out"), "parts/pin.step.png");
  }
}

TEST_F(Importing, RunningOutOfMemoryIsOneLine) {
  // It claims 50 million vertices.
  folder.write("huge.x", "xof 0303txt 0032\nMesh m {\n50000000;\n0;0;0;;\n}\n");
  const ProgramRun result = run("rastr thumb huge.x part.stl --memory 100M --size 16 -o out");
  EXPECT_EQ(
      result.err,
      "rastr: huge.x: the Assimp importer ran out of memory at its limit of 100 MB; --memory raises it\n");
  EXPECT_EQ(files_in("out"), "part.stl.png");
}

TEST_F(Importing, WithoutAnImporterItSaysWhatToInstall) {
  output_of("mkdir bare; cp \"$(command -v rastr)\" bare; cp part.stl cad");
  expect_failure("bare/rastr info cad/pair.step", 3, "install libocct-data-exchange-dev");
  expect_failure("bare/rastr thumb cad --size 16 -o out", 0, "passed over 2 3D files");
  EXPECT_THAT(run("bare/rastr info --formats").out, Not(HasSubstr(".step")));
  EXPECT_THAT(output_of("rastr info --formats"),
              ::testing::ContainsRegex("step +.step .stp .* OpenCASCADE 7"));
}

TEST_F(Importing, CheckNamesTheLibraryWhenAPictureDiffers) {
  const std::string check = "rastr check cad/pair.step --golden golden --size 40x30";
  output_of(check + " --update");
  EXPECT_THAT(folder.read("golden/.importers/pair.step.txt"), ::testing::StartsWith("OpenCASCADE 7."));
  output_of(check);
  folder.write("cad/parts/pin.step", step_cylinder(30, 30));
  expect_failure(check, 1, "as it was for the golden image");
  folder.write("golden/.importers/pair.step.txt", "OpenCASCADE 6.0.0\n");
  expect_failure(check, 1, "the golden image was made with OpenCASCADE 6.0.0");
}

TEST_F(Importing, ASharedExtensionCountsOnlyWithAModelsContent) {
  folder.write("mixed/configure.ac", "AC_INIT([hello], [1.0])\n");
  output_of(
      "cp /usr/share/assimp/models/{AC/Wuson.ac,SIB/heffalump.sib} mixed; rastr thumb mixed --size 16 -o "
      "out --quiet");
  EXPECT_EQ(files_in("out"), "Wuson.ac.png heffalump.sib.png");
}

TEST(Sandbox, LeavesNoFileSocketOrProcess) {
  const TempFolder folder;
  const std::string old_file = folder.write("old", "text");
  const std::string new_file = folder.path("new");
  const bool has_seccomp = seccomp_api_get() >= 2;
  // The status tells the first thing that was allowed.
  const auto try_everything = [&] {
    if (!importer::enter_sandbox(64 << 20)) _exit(1);
    if (open(old_file.c_str(), O_RDONLY) >= 0) _exit(2);
    if (open(new_file.c_str(), O_WRONLY | O_CREAT, 0600) >= 0) _exit(3);
    if (socket(AF_UNIX, SOCK_STREAM, 0) >= 0) _exit(4);
    if (void* volatile block = std::malloc(size_t{1} << 30); block != nullptr) _exit(5);
    if (has_seccomp && unlink(old_file.c_str()) == 0) _exit(6);
    if (has_seccomp && fork() >= 0) _exit(7);
    _exit(0);
  };
  EXPECT_EXIT(try_everything(), ::testing::ExitedWithCode(0), "");
  EXPECT_TRUE(folder.has("old"));
  EXPECT_FALSE(folder.has("new"));
}

TEST(ConverterFlag, SplitsWordsAsAShellWould) {
  const Converter converter = parse_converter(R"(.Abc=run  'a b'"c \" d" e\ f '' $x;)");
  EXPECT_EQ(converter.extension, ".abc");
  EXPECT_THAT(converter.words, ElementsAre("run", "a bc \" d", "e f", "", "$x;"));
  for (const char* text : {"abc", "=run", "abc=", "abc=run 'open"})
    EXPECT_THROW(parse_converter(text), Error) << text;
}

class Converting : public Workshop {
 protected:
  Converting() {
    // An OFF file with its lines in reverse.
    folder.write("odd/a.ffo", "3 0 1 2\n0 2 0\n1 0 0\n0 0 0\n3 1 0\nOFF\n");
    folder.write("convert", "#!/bin/sh\n[ $# = 2 ] && tac \"$1\" > \"$2.off\"\n");
    output_of("chmod +x convert; mkdir tmp");
  }

  std::string rastr(const std::string& words, const std::string& command = "./convert {in} {out}") const {
    return "TMPDIR=tmp rastr " + words + " --converter 'ffo=" + command + "'";
  }
};

TEST_F(Converting, ServesEveryKindOfInput) {
  folder.write("odd/-a b; $(touch x) {out}.FFO", folder.read("odd/a.ffo"));
  folder.write("odd/b.zip", zip_of({{"b.ffo", folder.read("odd/a.ffo")}}));
  folder.write("odd/c.ffo.gz", gzip_of(folder.read("odd/a.ffo")));
  folder.write("odd/d.json", R"({"version": 1, "objects": [{"mesh": {"file": "a.ffo"}}]})");
  output_of(rastr("thumb odd --size 16 -o out --depfile deps"));
  EXPECT_EQ(files_in("out"), "-a b; $(touch x) {out}.FFO.png a.ffo.png b.zip.png c.ffo.gz.png d.png");
  EXPECT_THAT(folder.read("deps"), Not(HasSubstr("tmp/rastr-")));
  EXPECT_EQ(output_of(rastr("info - --json") + " < odd/a.ffo | jq -c .bounds.max"), "[1,2,0]\n");
  EXPECT_EQ(output_of("ls tmp"), "");
  EXPECT_FALSE(folder.has("x"));
}

TEST_F(Converting, ReadsTheFilesBesideItsOutput) {
  const std::string command = R"(sh -c "cp model.mtl skin.png ${0%/*}; cp model.obj $0.obj" {out})";
  output_of(rastr("thumb odd/a.ffo --root odd --size 32 -o a.png", command) +
            "; rastr thumb model.obj --size 32 -o b.png; cmp a.png b.png");
}

TEST_F(Converting, IsRunAgainWhenItsCommandChanges) {
  const std::string words = "thumb odd --size 16 -o out --incremental --stats stats";
  output_of(rastr(words));
  EXPECT_THAT(output_of(rastr(words) + "; cat stats"), HasSubstr("skipped"));
  EXPECT_THAT(output_of(rastr(words, "cp part.stl {out}") + "; cat stats"), Not(HasSubstr("skipped")));
}

TEST_F(Converting, FailuresSayWhatHappened) {
  const std::string info = "info odd/a.ffo";
  expect_failure(rastr(info, R"(sh -c "echo no such part; exit 7")"), 3,
                 "odd/a.ffo: the converter \"sh\" failed with status 7: no such part");
  expect_failure(rastr(info, "true"), 3, "wrote no file at {out}");
  expect_failure(rastr(info, "./absent"), 3, "could not be started");
  expect_failure(rastr(info, "cp {in} {out}.ffo"), 3, "in the converter's output");
  expect_failure("rastr info odd/a.ffo --converter ffo", 2, "EXT=COMMAND");
  EXPECT_EQ(output_of("ls tmp"), "");
}

TEST_F(Converting, ATimeoutLeavesNoProcessOrFolder) {
  // The pipe ends when the converter's supervisor has tidied up.
  const ProgramRun result = run(rastr("info odd/a.ffo --timeout 1", R"(sh -c "flock held sleep 60; true")") +
                                " 2>&1 | cat || true; ls tmp; flock -w 10 held echo free");
  EXPECT_THAT(result.out, ::testing::EndsWith("--timeout raises the limit\nfree\n"));
}

class LeavingNothing : public Importing {
 protected:
  // Runs the script below a process that adopts orphans, as the first one in a container does.
  void expect_no_orphan(const std::string& script, int status) const {
    const ChildProcess adopter([&](const std::string& request) {
      prctl(PR_SET_CHILD_SUBREAPER, 1);
      const ProgramRun result = run("mkdir -p tmp; export TMPDIR=tmp; rm -f started\n" + request);
      const bool has_orphan = waitpid(-1, nullptr, WNOHANG) >= 0;
      return std::to_string(result.status) + (has_orphan ? " and an orphan" : "");
    });
    adopter.ask(script);
    EXPECT_EQ(adopter.take_answer(), std::to_string(status)) << script;
    EXPECT_EQ(output_of("ls -A tmp"), "") << script;
  }

  // Signals the command once it has made the file `started`: alone, and with its group as a terminal does.
  void expect_no_orphan_after_signals(const std::string& command) const {
    for (const int signal : {SIGINT, SIGTERM, SIGHUP}) {
      for (const char* whom : {" $!", " -$!"}) {
        expect_no_orphan("set -m; env --default-signal " + command + " & set +m\n" +
                             "until [ -e started ]; do kill -0 $!; sleep 0.01; done\n" + "kill -" +
                             std::to_string(signal) + " --" + whom + "; wait $!",
                         128 + signal);
      }
    }
  }

  // It has a child of its own.
  const std::string stuck_converter_ = R"( --converter 'stl=sh -c "sleep 600 & : > started; wait"')";
};

TEST_F(LeavingNothing, AfterAnImportersResultOrFailure) {
  folder.write("broken.step", "ISO-10303-21;");
  const std::string thumbnails = "rastr thumb cad " + assimp_models + "FBX/box.fbx -j2 --size 16 -o out";
  for (const std::string flags : {"", " --timeout 60"}) {
    expect_no_orphan(thumbnails + flags, 0);
    expect_no_orphan("rastr info cad/pair.step" + flags, 0);
    expect_no_orphan("rastr info broken.step" + flags, 3);
  }
  expect_no_orphan("rastr info --formats", 0);
}

TEST_F(LeavingNothing, WhenAnImporterIsInterrupted) {
  // The importer waits for the next file while the converter is stuck.
  const std::string batch = "rastr thumb cad/pair.step part.stl -j1 --size 16 -o out" + stuck_converter_;
  expect_no_orphan_after_signals(batch);
  expect_no_orphan_after_signals(batch + " --timeout 600");
  // This one takes seconds to mesh.
  expect_no_orphan(
      "rastr thumb /usr/share/opencascade/data/step/linkrods.step --size 8000 --timeout 0.5 -o a.png", 3);
}

TEST_F(LeavingNothing, AfterAConverter) {
  expect_no_orphan(R"(rastr info part.stl --converter 'stl=sh -c "sleep 600 & cp $0 $1.stl" {in} {out}')", 0);
  expect_no_orphan("rastr info part.stl --timeout 0.5" + stuck_converter_, 3);
  expect_no_orphan_after_signals("rastr info part.stl" + stuck_converter_);
  expect_no_orphan_after_signals("rastr info part.stl --timeout 600" + stuck_converter_);
}

TEST_F(LeavingNothing, WhenADiffInGitIsInterrupted) {
  output_of(
      "git init -q; git add models; git -c user.name=a -c user.email=a@example.com commit -qm first;"
      "echo >> models/b.stl");
  expect_no_orphan_after_signals("rastr diff --git HEAD models" + stuck_converter_);
}

}  // namespace
}  // namespace rastr::testing
