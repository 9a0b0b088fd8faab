#include "platform/resources.h"

#include <omp.h>
#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <cmath>
#include <vector>

#include "platform/file_bytes.h"
#include "platform/number_text.h"
#include "platform/path_text.h"
#include "platform/strings.h"

namespace rastr {
namespace {

// Empty when there is none.
std::string read_setting(const std::string& path) {
  const std::string content = read_to_end(path).value_or("");
  return content.substr(0, content.find_last_not_of('\n') + 1);
}

struct Group {
  std::string folder;
  bool version_2;
};

// Each line is "id:controllers:path". A container may have its own group mounted in place of the top one,
// so that the path leads nowhere; walking up from it finds the top either way.
std::vector<Group> control_groups(const std::string& root, const std::string& controller) {
  std::vector<Group> groups;
  for (const std::string& line : split(read_setting(root + "proc/self/cgroup"), '\n')) {
    const std::vector<std::string> fields = split(line, ':');
    if (fields.size() < 3) continue;
    const bool version_2 = fields[1].empty();
    if (!version_2 && ("," + fields[1] + ",").find("," + controller + ",") == std::string::npos) continue;
    const std::string top = root + "sys/fs/cgroup" + (version_2 ? "" : "/" + controller);
    std::string path = line.substr(fields[0].size() + fields[1].size() + 2);
    for (; path.size() > 1; path = folder_of(path)) groups.push_back({top + path, version_2});
    groups.push_back({top, version_2});
  }
  return groups;
}

// "No limit" is written as "max" or -1.
void tighten(std::optional<double>& limit, double value) {
  if (value > 0 && std::isfinite(value)) limit = std::min(value, limit.value_or(value));
}

}  // namespace

std::optional<double> cgroup_cpu_quota(const std::string& root) {
  std::optional<double> cores;
  for (const auto& [folder, version_2] : control_groups(root, "cpu")) {
    const std::vector<std::string> words =
        split(read_setting(folder + (version_2 ? "/cpu.max" : "/cpu.cfs_quota_us")), ' ');
    const double quota = number_from_text(words.front()).value_or(0);
    if (quota <= 0) continue;
    const std::string period = version_2 ? words.back() : read_setting(folder + "/cpu.cfs_period_us");
    tighten(cores, quota / number_from_text(period).value_or(-1));
  }
  return cores;
}

std::optional<double> cgroup_memory_limit(const std::string& root) {
  std::optional<double> bytes;
  for (const auto& [folder, version_2] : control_groups(root, "memory")) {
    const std::string text = read_setting(folder + (version_2 ? "/memory.max" : "/memory.limit_in_bytes"));
    tighten(bytes, number_from_text(text).value_or(0));
  }
  return bytes;
}

int usable_cores() {
  const double cores = omp_get_num_procs();
  return static_cast<int>(std::min(cores, std::ceil(cgroup_cpu_quota().value_or(cores))));
}

std::optional<uint64_t> address_space_limit() {
  rlimit space{RLIM_INFINITY, RLIM_INFINITY};
  rlimit data = space;
  getrlimit(RLIMIT_AS, &space);
  getrlimit(RLIMIT_DATA, &data);
  const rlim_t limit = std::min(space.rlim_cur, data.rlim_cur);
  if (limit == RLIM_INFINITY) return std::nullopt;
  return limit;
}

uint64_t usable_memory() {
  double bytes = static_cast<double>(sysconf(_SC_PHYS_PAGES)) * static_cast<double>(sysconf(_SC_PAGESIZE));
  bytes = std::min(bytes, cgroup_memory_limit().value_or(bytes));
  return std::min(static_cast<uint64_t>(bytes), address_space_limit().value_or(UINT64_MAX));
}

}  // namespace rastr
