#pragma once

#include <algorithm>
#include <bit>
#include <cstdint>
#include <numeric>
#include <span>

#include "mesh/faces.h"
#include "platform/buffer.h"
#include "platform/parallel.h"

namespace rastr {

// The numbers below a count, sorted into buckets by a counting sort. Each bucket is in rising order.
class Buckets {
 public:
  // bucket_of(item) gives no_index for an item to leave out. It is called from several threads.
  template <class BucketOf>
  Buckets(size_t item_count, size_t bucket_count, const BucketOf& bucket_of) : starts_(bucket_count + 2, 0) {
    // The sort is serial, and often of few items, so all threads find those first.
    Buffer<uint64_t> included((item_count + 63) / 64);
    parallel_ranges(included.size(), mesh_grain / 8, [&](size_t begin, size_t end) {
      for (size_t word = begin; word < end; ++word) {
        uint64_t bits = 0;
        const size_t count = std::min<size_t>(64, item_count - 64 * word);
#pragma GCC unroll 4
        for (size_t bit = 0; bit < count; ++bit)
          bits |= uint64_t{bucket_of(64 * word + bit) != no_index} << bit;
        included[word] = bits;
      }
    });
    const auto for_each_item = [&](const auto& visit) {
      for (size_t word = 0; word < included.size(); ++word) {
        for (uint64_t bits = included[word]; bits != 0; bits &= bits - 1)
          visit(64 * word + std::countr_zero(bits));
      }
    };
    for_each_item([&](size_t item) { ++starts_[bucket_of(item) + 2]; });
    std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
    items_.resize(starts_.back());
    // Filling a bucket moves its cursor to its end, which is the start of the next.
    for_each_item([&](size_t item) { items_[starts_[bucket_of(item) + 1]++] = item; });
  }

  size_t size() const {
    return starts_.size() - 2;
  }
  std::span<const uint32_t> operator[](size_t bucket) const {
    return {items_.data() + starts_[bucket], items_.data() + starts_[bucket + 1]};
  }

 private:
  Buffer<uint32_t> starts_;
  Buffer<uint32_t> items_;
};

}  // namespace rastr
