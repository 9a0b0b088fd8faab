#pragma once

#include <atomic>
#include <cstdint>

#include "platform/limits.h"

namespace rastr {

// Counts all that is decompressed from one input file, nested archives included, against the limit. Threads
// may share it.
class DecompressionBudget {
 public:
  DecompressionBudget(const Limit& limit, uint64_t input_bytes) : limit_(limit), input_bytes_(input_bytes) {}

  const Limit& limit() const { return limit_; }

  // For a compressed file that the input refers to.
  void add_input(uint64_t bytes) { input_bytes_ += bytes; }

  // Throws if `size` more bytes, made from `compressed_size`, would pass the limit or look like a zip bomb.
  void check(uint64_t size, uint64_t compressed_size) const {
    // Real models deflate about tenfold. Data that does far better gets only a share of the limit.
    constexpr uint64_t plausible_ratio = 100;
    const Limit bomb{limit_.max / 64, limit_.flag,
                     "bytes after decompression from what looks like a zip bomb", limit_.kind};
    limit_.check(size);
    const uint64_t total = spent_ + size;
    limit_.check(total);
    if (size / plausible_ratio > compressed_size) bomb.check(size);
    // Entries can overlap or nest, so the file as a whole is held to the ratio too.
    if (total / plausible_ratio > input_bytes_) bomb.check(total);
  }

  // Checks them, and counts them.
  void spend(uint64_t size, uint64_t compressed_size) {
    check(size, compressed_size);
    spent_ += size;
  }

 private:
  Limit limit_;
  std::atomic<uint64_t> input_bytes_;
  std::atomic<uint64_t> spent_ = 0;
};

}  // namespace rastr
