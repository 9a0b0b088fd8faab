#include "platform/cpu_claims.h"

#include <gtest/gtest.h>
#include <sched.h>

#include <thread>

namespace rastr::testing {
namespace {

cpu_set_t allowed_cpus() {
  cpu_set_t allowed;
  EXPECT_EQ(sched_getaffinity(0, sizeof allowed, &allowed), 0);
  return allowed;
}

// Each claim after the first finds the thread's CPU taken, until all are.
void expect_claims_to_leave_the_affinity() {
  const cpu_set_t before = allowed_cpus();
  CpuClaims claims;
  for (int i = 0; i < CPU_COUNT(&before) + 2; ++i) {
    claims.claim_one();
    const cpu_set_t after = allowed_cpus();
    EXPECT_TRUE(CPU_EQUAL(&before, &after)) << "claim " << i;
  }
}

TEST(CpuClaims, LeaveAThreadFreeToRunWhereItCouldBefore) {
  expect_claims_to_leave_the_affinity();
}

TEST(CpuClaims, KeepAThreadOnTheOneCpuThatItWasGiven) {
  std::thread([] {
    const int cpu = sched_getcpu();
    cpu_set_t one;
    CPU_ZERO(&one);
    CPU_SET(cpu, &one);
    ASSERT_EQ(sched_setaffinity(0, sizeof one, &one), 0);
    expect_claims_to_leave_the_affinity();
    EXPECT_EQ(sched_getcpu(), cpu);
  }).join();
}

}  // namespace
}  // namespace rastr::testing
