#pragma once

#include <algorithm>
#include <atomic>
#include <string_view>
#include <thread>
#include <vector>

#include "platform/file_bytes.h"
#include "platform/parallel.h"

// Reading a file on several threads, with the result that one would give.

namespace rastr {

// Cuts `bytes` about every `step` bytes. next_start(rest) gives the offset in `rest` where a chunk may start.
template <class NextStart>
std::vector<std::string_view> split_into_chunks(std::string_view bytes, size_t step,
                                                const NextStart& next_start) {
  std::vector<std::string_view> chunks;
  while (!bytes.empty()) {
    const size_t size =
        bytes.size() <= step ? step : step + std::min(next_start(bytes.substr(step)), bytes.size());
    chunks.push_back(bytes.substr(0, size));
    bytes.remove_prefix(chunks.back().size());
  }
  return chunks;
}

// Waits until the chunks before this one are done, and returns false if one has failed. Chunks are handed out
// in order, so each of those is already in some thread's hands.
inline bool wait_for_turn(const std::atomic<size_t>& done, size_t chunk, const std::atomic<bool>& failed) {
  while (done != chunk && !failed) std::this_thread::yield();
  return !failed;
}

// Runs read(bytes, scratch) on the chunks in parallel, and merge(scratch) on one at a time, in their order.
// Each thread reuses one Scratch, so that memory stays small and warm whatever the file's size.
template <class Scratch, class Read, class Merge>
void read_chunks(const std::vector<std::string_view>& chunks, const Read& read, const Merge& merge) {
  struct alignas(128) Padded {
    Scratch scratch;
  };
  std::vector<Padded> workers(chunks.size() > 1 ? worker_count() : 1);
  std::atomic<size_t> merged = 0;
  std::atomic<bool> failed = false;
  parallel_for(chunks.size(), [&](size_t index, int worker) {
    try {
      read(chunks[index], workers[worker].scratch);
      release_file_pages(chunks[index]);
      if (!wait_for_turn(merged, index, failed)) return;
      merge(workers[worker].scratch);
      ++merged;
    } catch (...) {
      failed = true;
      throw;
    }
  });
}

// The same for chunks that come from a stream, on up to `threads` threads. fetch(scratch) gets the next chunk
// or returns false, and like merge(scratch) runs on one thread at a time. So one chunk is fetched while
// others are read and merged.
template <class Scratch, class Fetch, class Read, class Merge>
void stream_chunks(size_t threads, const Fetch& fetch, const Read& read, const Merge& merge) {
  std::atomic<size_t> claimed = 0;
  std::atomic<size_t> fetched = 0;
  std::atomic<size_t> merged = 0;
  std::atomic<bool> failed = false;
  parallel_for(threads, [&](size_t /*index*/, int /*worker*/) {
    try {
      for (Scratch scratch;; ++merged) {
        const size_t chunk = claimed++;
        if (!wait_for_turn(fetched, chunk, failed)) return;
        const bool exists = fetch(scratch);
        ++fetched;
        if (!exists) return;
        read(scratch);
        if (!wait_for_turn(merged, chunk, failed)) return;
        merge(scratch);
      }
    } catch (...) {
      failed = true;
      throw;
    }
  });
}

}  // namespace rastr
