#include "batch/batch.h"

#include <gmock/gmock.h>
#include <gtest/gtest.h>
#include <unistd.h>

#include <csignal>
#include <map>

#include "batch/depfile.h"
#include "batch/reporter.h"
#include "batch/schedule.h"
#include "picture/pictures.h"
#include "platform/error.h"
#include "scene_file/scene_file.h"
#include "support/temp_folder.h"
#include "support/threads.h"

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
  EXPECT_THAT(output_names({"in"}, {.takes_model = [](const Input&) { return false; }}), ElementsAre("a"));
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

// Each round as "how many at once: its inputs".
std::vector<std::string> rounds_of(const std::vector<uint64_t>& megabytes, const ScheduleOptions& options) {
  std::vector<Input> inputs;
  std::vector<size_t> chosen;
  for (const uint64_t size : megabytes) {
    chosen.push_back(inputs.size());
    inputs.push_back({.path = "a.stl", .name = "a.stl", .bytes = size << 20});
  }
  Schedule schedule(inputs, chosen, options);
  std::vector<std::string> rounds;
  while (const std::optional<Round> round = schedule.next_round()) {
    rounds.push_back(std::to_string(round->concurrency) + ":");
    for (const size_t index : round->inputs) rounds.back() += " " + std::to_string(index);
  }
  return rounds;
}

TEST(Schedule, AsManyRunAtOnceAsThereAreThreadsAndMemoryFor) {
  EXPECT_THAT(rounds_of({1, 1, 1, 1}, {2}), ElementsAre("2: 0 1 2 3"));
  EXPECT_THAT(rounds_of({1, 1, 1}, {32}), ElementsAre("3: 0 1 2"));
  EXPECT_THAT(rounds_of({50, 50, 50, 1, 1}, {2, 200 << 20}), ElementsAre("2: 3 4", "1: 0 1 2"));
  EXPECT_THAT(rounds_of({50, 50, 500, 50, 1}, {32, 800 << 20}), ElementsAre("1: 4", "2: 0 1 3", "1: 2"));
  EXPECT_THAT(rounds_of({1, 500, 1}, {1, 200 << 20}), ElementsAre("1: 0 1 2"));
  EXPECT_THAT(rounds_of({}, {4}), IsEmpty());
}

TEST(Schedule, ALargeFileStartsFirstOrUnderATimeoutLast) {
  EXPECT_THAT(rounds_of({1, 500, 1, 1}, {.threads = 2}), ElementsAre("2: 1 0 2 3"));
  EXPECT_THAT(rounds_of({1, 500, 1, 1}, {.threads = 2, .has_timeout = true}), ElementsAre("2: 0 2 3 1"));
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
                                           const Work& work, int threads = 2, uint64_t memory_budget = 0) {
  std::vector<Input> inputs;
  inputs.reserve(names.size());
  for (const std::string& name : names) inputs.push_back({name, name});
  BatchOptions options;
  options.threads = threads;
  options.memory_budget = memory_budget;
  options.messages = Messages::none;
  options.timeout_seconds = timeout_seconds;
  std::map<std::string, Outcome> outcomes;
  run_batch(inputs, options, work, [&](const Input& input, const Outcome& outcome) {
    EXPECT_TRUE(outcomes.emplace(input.name, outcome).second);
  });
  return outcomes;
}

// The tests with a timeout fork, so they come before any that starts threads.
TEST(Batch, AStuckOrDeadInputFailsAlone) {
  const auto outcomes =
      outcomes_of({"stuck", "dies", "a", "b"}, 1, [](const Input& input, LoadContext, Outcome& outcome) {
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

TEST(Batch, AWorkerProcessGetsTheThreadsOfThoseThatHaveEnded) {
  const Work work = [](const Input& input, LoadContext, Outcome& outcome) {
    if (input.name != "long") return;
    while (likely_worker_count() < 6) std::this_thread::yield();
    outcome.details = {std::to_string(threads_that_join(6))};
  };
  EXPECT_THAT(outcomes_of({"long", "a"}, 60, work, 6).at("long").details, ElementsAre("6"));
  EXPECT_THAT(outcomes_of({"a", "b", "long", "c", "d", "e", "f", "g"}, 60, work, 6).at("long").details,
              ElementsAre("6"));
}

TEST(Batch, WorkerProcessesTogetherKeepToTheThreadCount) {
  const TempFolder folder;
  const auto wait_for_both = [&](const std::string& name, const std::string& step) {
    folder.write(name + step, "");
    while (!folder.has("a" + step) || !folder.has("b" + step)) std::this_thread::yield();
  };
  const Work work = [&](const Input& input, LoadContext, Outcome& outcome) {
    wait_for_both(input.name, "started");
    outcome.details = {std::to_string(threads_that_join(3)), std::to_string(likely_worker_count())};
    wait_for_both(input.name, "counted");
  };
  for (const auto& [name, outcome] : outcomes_of({"a", "b"}, 60, work, 6))
    EXPECT_THAT(outcome.details, ElementsAre("3", "3")) << name;
}

TEST(Batch, FewerInputsThanThreadsRunConcurrently) {
  Meeting meeting(3);
  outcomes_of(
      {"a", "b", "c"}, 0, [&](const Input&, LoadContext, Outcome&) { meeting.attend(); }, 32);
  EXPECT_EQ(meeting.attendance(), 3);
}

TEST(Batch, FewerInputsThanThreadsAreReportedInOrder) {
  const std::vector<Input> inputs{{"a", "a"}, {"b", "b"}, {"c", "c"}};
  BatchOptions options;
  options.threads = 4;
  // The threads of b and c join a's loop only when they have ended.
  const Work work = [](const Input& input, LoadContext, Outcome&) {
    if (input.name == "a") threads_that_join(4);
  };
  std::string order;
  run_batch(inputs, options, work, [&](const Input& input, const Outcome&) { order += input.name; });
  EXPECT_EQ(order, "abc");
}

TEST(Batch, IdleThreadsJoinTheInputThatIsStillRunning) {
  for (const size_t count : {2, 100}) {
    std::vector<std::string> names{"long"};
    while (names.size() < count) names.push_back(std::to_string(names.size()));
    size_t joined = 0;
    const Work work = [&](const Input& input, LoadContext, Outcome&) {
      if (input.name == "long") joined = threads_that_join(32);
    };
    outcomes_of(names, 0, work, 32);
    EXPECT_EQ(joined, 32) << count;
  }
}

TEST(Batch, ASmallSceneThatNeedsMuchMemoryRunsBesideFewer) {
  const TempFolder folder;
  std::vector<std::string> paths;
  for (const char* name : {"a.json", "b.json", "c.json", "d.json"}) {
    paths.push_back(folder.path(name));
    // A shadow map of 16 MB.
    folder.write(name, R"({"image": {"width": 8, "height": 8}, "objects": [{"mesh": "box"}],
      "lights": [{"type": "directional", "direction": [0, -1, 0], "shadow": {"size": 2048}}]})");
  }
  const PicturePlan plan{
      .scene = {}, .variants = {{}}, .sequence = {}, .names = {"/dev/null", "", "", ""}, .encode = {}};
  const OutputClaims claims({}, plan);
  const Work work = [&](const Input& input, LoadContext context, Outcome& outcome) {
    SceneSource source(input.path, plan.scene, context);
    make_pictures(input, source, plan, claims, context, outcome);
    outcome.details = {std::to_string(input.memory_share.value_or(0) >> 20)};
  };
  const auto outcomes = outcomes_of(paths, 0, work, 4, 40 << 20);
  for (const std::string& path : paths) EXPECT_THAT(outcomes.at(path).details, ElementsAre("20"));
}

TEST(Batch, AnInputThatRunsOutOfMemoryIsTriedAgainAlone) {
  int tries = 0;
  const auto outcomes =
      outcomes_of({"once", "always", "fine"}, 0, [&](const Input& input, LoadContext, Outcome&) {
        if (input.name == "always" || (input.name == "once" && tries++ == 0)) throw std::bad_alloc();
      });
  EXPECT_EQ(outcomes.at("once").status, Status::ok);
  EXPECT_EQ(outcomes.at("always").error, "always: out of memory");
}

}  // namespace
}  // namespace rastr::testing
