#pragma once

#include <algorithm>
#include <string_view>
#include <vector>

#include "platform/file_bytes.h"
#include "platform/pipeline.h"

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

// Runs read(bytes, scratch) on the chunks in parallel, and merge(scratch) on one at a time, in their order.
// A few Scratches are reused, so that memory stays small and warm whatever the file's size.
template <class Scratch, class Read, class Merge>
void read_chunks(const std::vector<std::string_view>& chunks, const Read& read, const Merge& merge) {
  struct alignas(128) Padded {
    Scratch scratch;
  };
  PipelineStages<Padded> stages;
  stages.make = [&](size_t index, size_t /*part*/, int /*worker*/, Padded& item) {
    read(chunks[index], item.scratch);
    release_file_pages(chunks[index]);
  };
  stages.take = [&](Padded& item) { merge(item.scratch); };
  Pipeline<Padded>(std::move(stages), 2 * static_cast<size_t>(worker_count())).run(chunks.size());
}

}  // namespace rastr
