#include "batch/batch.h"

#include <gmock/gmock.h>
#include <gtest/gtest.h>
#include <unistd.h>

#include <csignal>
#include <map>

#include "batch/depfile.h"
#include "batch/outcome_packing.h"
#include "batch/progress_bar.h"
#include "batch/reporter.h"
#include "batch/schedule.h"
#include "picture/output_names.h"
#include "platform/error.h"
#include "scene_file/scene_file.h"
#include "support/temp_folder.h"

namespace rastr::testing {
namespace {

using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::IsEmpty;

class Inputs : public ::testing::Test {
 protected:
  void make(const std::vector<std::string>& files) const {
    for (const std::string& file : files) folder.write(file, R"({"objects": []})");
  }
  std::vector<std::string> output_names(std::vector<std::string> paths,
                                        const InputSearch& search = {}) const {
    for (std::string& path : paths) path = folder.path(path);
    std::vector<std::string> names;
    for (const Input& input : find_inputs(paths, search))
      names.push_back(input.error.empty() ? input.output_name : "refused");
    return names;
  }

  TempFolder folder;
};

TEST_F(Inputs, AFolderGivesItsModelsAndScenesInOrder) {
  make({"in/b.STL", "in/a.json", "in/sub/c.obj", "in/c.mtl", "in/._b.stl", "in/.git/d.obj", "in/out/e.obj"});
  ASSERT_EQ(symlink(".", folder.path("in/loop.obj").c_str()), 0);
  EXPECT_THAT(output_names({"in"}, {.skipped_folders = {folder.path("in/./out")}}),
              ElementsAre("a", "b.STL", "sub/c.obj"));
  EXPECT_THAT(output_names({"in"}, {.models = false}), ElementsAre("a"));
}

TEST_F(Inputs, NoTwoShareAName) {
  make({"a/x.json", "b/c/x.json", "y.json", "part.stl", "part.stl.json"});
  EXPECT_THAT(output_names({"a/x.json", "y.json", "./y.json"}), ElementsAre("x", "y"));
  EXPECT_THAT(output_names({"a/x.json", "b/c/x.json", "y.json"}), ElementsAre("a/x", "b/c/x", "y"));
  EXPECT_THAT(output_names({"part.stl.json", "part.stl"}), ElementsAre("part.stl.json", "part.stl"));
  EXPECT_THAT(output_names({"b", "b/c/x.json"}), ElementsAre("c/x"));
}

TEST_F(Inputs, OnlySoundJsonThatIsNoSceneIsPassedOver) {
  make({"scene.json"});
  folder.write("metadata.json", R"({"title": "Stool", "image": "a.png"})");
  folder.write("broken.json", R"({"image": )");
  folder.write("misspelt.json", R"({"objcts": []})");
  folder.write("plain.json", R"({"image": {"background": "#ff0000"}})");
  folder.write("schema.json", scene_schema());
  EXPECT_THAT(output_names({""}, {.skip_other_json = true}),
              ElementsAre("broken", "misspelt", "plain", "scene"));
  EXPECT_THAT(output_names({""}), ElementsAre("broken", "metadata", "misspelt", "plain", "scene"));
}

TEST_F(Inputs, ALinkOutOfTheRootIsRefused) {
  make({"secret.obj", "in/real.obj"});
  ASSERT_EQ(symlink("../secret.obj", folder.path("in/away.obj").c_str()), 0);
  ASSERT_EQ(symlink("real.obj", folder.path("in/near.obj").c_str()), 0);
  EXPECT_THAT(output_names({"in"}, {.root = folder.path("in")}),
              ElementsAre("refused", "near.obj", "real.obj"));
}

TEST(Shards, AreDisjointCompleteAndEven) {
  std::vector<int> sizes(7);
  for (int i = 0; i < 7000; ++i) {
    const Input input{"", "parts/" + std::to_string(i) + ".stl"};
    int holders = 0;
    for (uint64_t k = 1; k <= 7; ++k) {
      holders += Shard{k, 7}.holds(input);
      sizes[k - 1] += Shard{k, 7}.holds(input);
    }
    ASSERT_EQ(holders, 1);
  }
  for (const int size : sizes) EXPECT_NEAR(size, 1000, 120);  // four standard deviations
}

// Worked out apart from this code, from the two published algorithms.
TEST(Shards, TheHashNeverChanges) {
  EXPECT_EQ(stable_hash("chairs/caf\xc3\xa9.stl"), 0xe8b94774a025728bU);
}

TEST(Schedule, LargeInputsGoAlone) {
  const auto plan = [](const std::vector<uint64_t>& megabytes, int threads, uint64_t budget_megabytes) {
    std::vector<Input> inputs;
    std::vector<size_t> chosen;
    for (const uint64_t size : megabytes) {
      chosen.push_back(inputs.size());
      inputs.push_back({.path = "a.stl", .name = "a.stl", .bytes = size << 20});
    }
    return make_schedule(inputs, chosen, threads, budget_megabytes << 20);
  };
  EXPECT_THAT(plan({1, 1, 1, 1}, 2, 8000).alone, IsEmpty());
  EXPECT_THAT(plan({1, 500, 1, 1}, 2, 80000).alone, ElementsAre(1));  // it would keep the others waiting
  EXPECT_THAT(plan({1, 1, 1}, 8, 8000).together, IsEmpty());          // cores would be idle
  EXPECT_THAT(plan({50, 50, 50, 1, 1}, 2, 200).together, ElementsAre(3, 4));  // two would not fit
}

TEST(OutputNames, APatternPlacesWhatItNamesAndTheRestIsAdded) {
  const Input input{"in/sub/{x}.stl", "sub/{x}.stl", "sub/{x}.stl"};
  const Variant variant{ImageSize{64, 48}, ViewChoice{"top"}};
  OutputNames names{"", "out", "", ".png", true, true};
  EXPECT_EQ(names.path(input, variant, 7), "out/sub/{x}.stl.top.64x48.0007.png");
  names.pattern = "{width}/{dir}/{stem}_{ext}.webp";
  EXPECT_EQ(names.path(input, variant, {}), "out/64/sub/{x}_stl.top.webp");
  names = {"", "", "{dir}/{stem}", ".jpg"};
  EXPECT_EQ(names.path({"a.obj", "a.obj", "a.obj"}, {}, {}), "a.jpg");
  names.pattern = "{view}";
  EXPECT_THROW(names.path(input, {}, {}), Error);
}

TEST(Outcomes, SurviveTheTripAndDamageIsSeen) {
  Outcome outcome;
  outcome.status = Status::differs;
  outcome.outputs = {"a.png", std::string("\0b", 2)};
  outcome.measurements.render_ms = 1.5;
  const std::string bytes = pack_outcome(outcome);
  EXPECT_EQ(stats_line("a", unpack_outcome(bytes).value_or(Outcome())), stats_line("a", outcome));
  for (size_t size = 0; size < bytes.size(); ++size) EXPECT_FALSE(unpack_outcome(bytes.substr(0, size)));
}

TEST(ProgressBar, GivesTheRateAndTheTimeLeft) {
  EXPECT_EQ(progress_line(50, 200, 2, 25, 62), "[===>        ] 50/200  2.0/s  1:15 left  2 failed");
  EXPECT_EQ(progress_line(1, 1001, 0, 4, 40), "1/1001  0.25/s  1:06:40 left");
  EXPECT_EQ(progress_line(1, 1001, 0, 4, 5), "1/10");
}

TEST(Depfile, EscapesNamesAndNeverHoldsARecipe) {
  Depfile depfile;
  depfile.add("a b.png", {"$x#.obj", "t;touch x.png"});
  EXPECT_EQ(depfile.text([](const std::string& /*source*/) { return ""; }),
            "a\\ b.png: \\\n  $$x\\#.obj \\\n  rastr-always-stale\n$$x\\#.obj:\nrastr-always-stale:\n");
}

std::map<std::string, Outcome> outcomes_of(const std::vector<std::string>& names, double timeout_seconds,
                                           const Work& work) {
  std::vector<Input> inputs;
  inputs.reserve(names.size());
  for (const std::string& name : names) inputs.push_back({name, name});
  BatchOptions options;
  options.threads = 2;
  options.messages = Messages::none;
  options.timeout_seconds = timeout_seconds;
  std::map<std::string, Outcome> outcomes;
  run_batch(inputs, options, work, [&](const Input& input, const Outcome& outcome) {
    EXPECT_TRUE(outcomes.emplace(input.name, outcome).second);
  });
  return outcomes;
}

TEST(Batch, AStuckOrDeadInputFailsAlone) {
  const auto outcomes =
      outcomes_of({"stuck", "dies", "a", "b"}, 1, [](const Input& input, LoadContext&, Outcome& outcome) {
        if (input.name == "dies") raise(SIGUSR1);
        if (input.name == "stuck") signal(SIGTERM, SIG_IGN);
        while (input.name == "stuck") pause();
        outcome.details = {input.name};
      });
  EXPECT_THAT(outcomes.at("stuck").error, HasSubstr("stuck: timed out after 1 s"));
  EXPECT_THAT(outcomes.at("dies").error, HasSubstr("dies: its process died"));
  EXPECT_THAT(outcomes.at("a").details, ElementsAre("a"));
  EXPECT_THAT(outcomes.at("b").details, ElementsAre("b"));
}

TEST(Batch, AnInputThatRunsOutOfMemoryIsTriedAgainAlone) {
  int tries = 0;
  const auto outcomes =
      outcomes_of({"once", "always", "fine"}, 0, [&](const Input& input, LoadContext&, Outcome&) {
        if (input.name == "always" || (input.name == "once" && tries++ == 0)) throw std::bad_alloc();
      });
  EXPECT_EQ(outcomes.at("once").status, Status::ok);
  EXPECT_EQ(outcomes.at("always").error, "always: out of memory");
}

}  // namespace
}  // namespace rastr::testing
