#pragma once

#include <cstdint>
#include <numeric>
#include <span>

#include "mesh/faces.h"
#include "platform/buffer.h"

namespace rastr {

// The numbers below a count, sorted into buckets by a counting sort. Each bucket is in rising order.
class Buckets {
 public:
  // bucket_of(item) gives no_index for an item to leave out.
  template <class BucketOf>
  Buckets(size_t item_count, size_t bucket_count, const BucketOf& bucket_of) : starts_(bucket_count + 2, 0) {
    for (size_t item = 0; item < item_count; ++item) {
      if (const uint32_t bucket = bucket_of(item); bucket != no_index) ++starts_[bucket + 2];
    }
    std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
    items_.resize(starts_.back());
    // Filling a bucket moves its cursor to its end, which is the start of the next.
    for (size_t item = 0; item < item_count && !items_.empty(); ++item) {
      if (const uint32_t bucket = bucket_of(item); bucket != no_index) items_[starts_[bucket + 1]++] = item;
    }
  }

  size_t size() const { return starts_.size() - 2; }
  std::span<const uint32_t> operator[](size_t bucket) const {
    return {items_.data() + starts_[bucket], items_.data() + starts_[bucket + 1]};
  }

 private:
  Buffer<uint32_t> starts_;
  Buffer<uint32_t> items_;
};

}  // namespace rastr
