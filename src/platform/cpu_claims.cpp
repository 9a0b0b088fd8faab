#include "platform/cpu_claims.h"

#include <sched.h>

namespace rastr {

bool CpuClaims::claim(int cpu) {
  if (cpu < 0 || cpu >= max_cpus) return true;
  const uint64_t bit = uint64_t{1} << cpu % 64;
  return (claimed_[cpu / 64].fetch_or(bit) & bit) == 0;
}

void CpuClaims::claim_one() {
  static_assert(max_cpus <= CPU_SETSIZE);
  cpu_set_t allowed;
  if (claim(sched_getcpu()) || sched_getaffinity(0, sizeof allowed, &allowed) != 0) return;
  cpu_set_t unclaimed = allowed;
  for (int cpu = 0; cpu < max_cpus; ++cpu) {
    if (is_claimed(cpu)) CPU_CLR(cpu, &unclaimed);
  }
  if (CPU_COUNT(&unclaimed) == 0 || sched_setaffinity(0, sizeof unclaimed, &unclaimed) != 0) return;
  claim(sched_getcpu());
  sched_setaffinity(0, sizeof allowed, &allowed);
}

}  // namespace rastr
