#pragma once

#include <cstdint>
#include <optional>
#include <string>

namespace rastr {

// By CPU affinity and a container's quota.
int usable_cores();

// In bytes: the least of the machine's memory, a container's limit, `ulimit -v` and `ulimit -d`.
uint64_t usable_memory();

// The lesser of `ulimit -v` and `ulimit -d`. They count reserved address space, whether it is resident or
// not.
std::optional<uint64_t> address_space_limit();

// The tightest limits of this process's control groups and those above them, in version 1 or 2.
// `root` is the folder that holds proc/ and sys/. The quota is in cores.
std::optional<double> cgroup_cpu_quota(const std::string& root = "/");
std::optional<double> cgroup_memory_limit(const std::string& root = "/");

}  // namespace rastr
