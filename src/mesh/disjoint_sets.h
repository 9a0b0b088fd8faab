#pragma once

#include <algorithm>
#include <cstdint>
#include <numeric>
#include <vector>

namespace rastr {

// Union-find with path halving. A set is named by its least member.
class DisjointSets {
 public:
  explicit DisjointSets(size_t count) : parents_(count) { std::iota(parents_.begin(), parents_.end(), 0); }

  uint32_t find(uint32_t member) {
    while (parents_[member] != member) member = parents_[member] = parents_[parents_[member]];
    return member;
  }
  void join(uint32_t a, uint32_t b) {
    a = find(a);
    b = find(b);
    parents_[std::max(a, b)] = std::min(a, b);
  }

  // The name of each member's set. A parent is never above its child, so one pass resolves them all.
  std::vector<uint32_t> take_names() && {
    for (uint32_t& parent : parents_) parent = parents_[parent];
    return std::move(parents_);
  }

 private:
  std::vector<uint32_t> parents_;
};

}  // namespace rastr
