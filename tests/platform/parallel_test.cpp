#include "platform/parallel.h"

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <numeric>
#include <random>
#include <stdexcept>

#include "platform/pipeline.h"
#include "support/threads.h"

namespace rastr::testing {
namespace {

using ::testing::Each;
using ::testing::ElementsAre;

TEST(ParallelLoops, NestedOnesRunEachIndexOnceOnWorkersOfTheirOwn) {
  for (const int threads : {1, 2, 7}) {
    const ThreadCount count(threads);
    std::vector<int> runs(size_t{5} * 9 * 13);
    parallel_for(5, [&](size_t a, int /*worker*/) {
      parallel_for(9, [&](size_t b, int /*worker*/) {
        const std::thread::id caller = std::this_thread::get_id();
        std::vector<std::atomic<int>> users(worker_count());
        parallel_for(13, [&](size_t c, int worker) {
          EXPECT_EQ(++users.at(worker), 1);
          EXPECT_EQ(worker == 0, std::this_thread::get_id() == caller);
          ++runs[(a * 9 + b) * 13 + c];
          --users[worker];
        });
      });
    });
    EXPECT_THAT(runs, Each(1));
  }
}

TEST(ParallelLoops, IdleThreadsJoinAnInnerLoop) {
  const ThreadCount count(32);
  for (const size_t busy : {0, 1, 99}) {
    parallel_for(100, [&](size_t index, int /*worker*/) {
      if (index != busy) return;
      EXPECT_EQ(threads_that_join(32), 32);
    });
  }
}

TEST(ParallelLoops, TheErrorOfTheLowestIndexComesOutOfAnyDepth) {
  const ThreadCount count(5);
  const auto fail = [] {
    parallel_for(4, [](size_t outer, int /*worker*/) {
      parallel_for(50, [&](size_t inner, int /*worker*/) {
        if (outer >= 1 && inner >= 7) throw std::runtime_error(std::to_string(100 * outer + inner));
      });
    });
  };
  for (int run = 0; run < 20; ++run)
    EXPECT_THAT(fail, ::testing::ThrowsMessage<std::runtime_error>(::testing::StrEq("107")));
}

TEST(ParallelLoops, ExpectOnlyTheThreadsThatOuterLoopsLeave) {
  const ThreadCount count(6);
  EXPECT_EQ(likely_worker_count(), 6);
  for (const size_t busy : {2, 6}) {
    Meeting started(busy);
    Meeting asked(busy);
    parallel_for(busy, [&](size_t /*index*/, int /*worker*/) {
      started.attend();
      EXPECT_EQ(worker_count(), 6);
      EXPECT_LE(likely_worker_count(), 6 / busy);
      asked.attend();
    });
  }
}

TEST(ParallelLoops, ARunningLoopTakesUpARaisedAllowance) {
  const ThreadCount count(8);
  for (const int first : {1, 2}) {
    std::atomic<int> allowance = first;
    follow_thread_allowance(&allowance);
    Meeting meeting(5);
    parallel_for(100, [&](size_t index, int worker) {
      EXPECT_LT(worker, allowance);
      if (index == 10) allowance = 5;
      while (index > 10 && allowance != 5) std::this_thread::yield();
      if (index >= 95) meeting.attend();
    });
    follow_thread_allowance(nullptr);
    EXPECT_EQ(meeting.attendance(), 5);
  }
}

TEST(CooperativeMutex, ItsWaitersHelpItsHolder) {
  const ThreadCount count(4);
  CooperativeMutex mutex;
  Meeting all_busy(4);
  std::vector<size_t> joined;
  parallel_for(4, [&](size_t /*index*/, int /*worker*/) {
    all_busy.attend();
    const std::lock_guard lock(mutex);
    joined.push_back(threads_that_join(4));
  });
  EXPECT_THAT(joined, ElementsAre(4, 4, 4, 4));
}

struct Tally {
  std::vector<size_t> parts;
  size_t sum = 0;
  size_t difference = 0;
};

TEST(Pipeline, ItemsPassEachStageInTurnWithinTheWindow) {
  std::mt19937 random(1);
  for (int run = 0; run < 200; ++run) {
    const ThreadCount threads(static_cast<int>(1 + random() % 6));
    const size_t count = random() % 40;
    const size_t parts = 1 + random() % 4;
    const size_t window = 1 + random() % 5;
    std::atomic<size_t> taken = 0;
    std::set<const Tally*> items;
    PipelineStages<Tally> stages;
    stages.start = [&](size_t index, Tally& tally) {
      EXPECT_LT(index, taken + window);
      items.insert(&tally);
      tally = {std::vector<size_t>(parts)};
    };
    stages.parts = parts;
    stages.make = [](size_t index, size_t part, int /*worker*/, Tally& tally) {
      tally.parts.at(part) += (index + 1) * (index + 1);
    };
    stages.join_parts = [](Tally& tally) { tally.sum = std::reduce(tally.parts.begin(), tally.parts.end()); };
    stages.encode = [](Tally& tally, const Tally* previous) {
      tally.difference += tally.sum - (previous != nullptr ? previous->sum : 0);
    };
    // Successive squares differ by the odd numbers.
    stages.take = [&](Tally& tally) { EXPECT_EQ(tally.difference, parts * (2 * taken++ + 1)); };
    Pipeline<Tally>(stages, window).run(count);
    EXPECT_EQ(taken, count);
    EXPECT_LE(items.size(), window + 1);
  }
}

TEST(Pipeline, FetchesInOrderUntilAFetchFails) {
  for (int run = 0; run < 60; ++run) {
    const ThreadCount threads(1 + run % 6);
    size_t fetched = 0;
    size_t taken = 0;
    PipelineStages<size_t> stages;
    stages.fetch = [&](size_t& item) {
      if ((item = fetched++) == 30) throw std::runtime_error("cut off");
    };
    stages.make = [](size_t index, size_t /*part*/, int /*worker*/, size_t& item) { EXPECT_EQ(item, index); };
    stages.take = [&](size_t& item) { EXPECT_EQ(item, taken++); };
    EXPECT_THROW(Pipeline<size_t>(stages, 1 + run % 5).run(40), std::runtime_error);
    EXPECT_EQ(fetched, 31);
    EXPECT_EQ(taken, 30);
  }
}

TEST(Pipeline, MakingEncodingAndTakingOverlap) {
  const ThreadCount count(3);
  Meeting meeting(3);
  const auto meet_at = [&](size_t index, size_t chosen) {
    if (index == chosen) meeting.attend();
  };
  Pipeline<size_t>(
      {.make = [&](size_t index, size_t /*part*/, int /*worker*/, size_t& item) { meet_at(item = index, 6); },
       .encode = [&](size_t& item, const size_t* /*previous*/) { meet_at(item, 4); },
       .take = [&](size_t& item) { meet_at(item, 0); }},
      8)
      .run(10);
  EXPECT_EQ(meeting.attendance(), 3);
}

TEST(Pipeline, TheItemsBeforeTheEarliestFailureAreTaken) {
  const ThreadCount count(4);
  for (const std::string stage : {"make", "encode", "take"}) {
    const auto fail_in = [&](const char* here, size_t index) {
      if (index >= (stage == here ? 5 : 7)) throw std::runtime_error(std::to_string(index));
    };
    std::vector<size_t> taken;
    PipelineStages<size_t> stages;
    stages.make = [&](size_t index, size_t /*part*/, int /*worker*/, size_t& item) {
      fail_in("make", item = index);
    };
    stages.encode = [&](size_t& item, const size_t* /*previous*/) { fail_in("encode", item); };
    stages.take = [&](size_t& item) {
      fail_in("take", item);
      taken.push_back(item);
    };
    EXPECT_THAT([&] { Pipeline<size_t>(stages, 4).run(100); },
                ::testing::ThrowsMessage<std::runtime_error>(::testing::StrEq("5")));
    EXPECT_THAT(taken, ElementsAre(0, 1, 2, 3, 4));
  }
}

}  // namespace
}  // namespace rastr::testing
