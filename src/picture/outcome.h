#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "render/render.h"

namespace rastr {

enum class Status { ok, skipped, differs, error };

// What became of one input.
struct Outcome {
  // Plain numbers, so that a worker process can send them as bytes.
  struct Measurements {
    uint64_t triangles = 0;
    double load_ms = 0;
    double render_ms = 0;  // of one render of each picture: the median, when they are repeated
    double write_ms = 0;
    int repeat = 1;
    double render_total_ms = 0;  // of all the repeats
    RenderStats counts;
    // Set when it failed for want of memory: how much it needs, or all there is when that is not known.
    uint64_t needed_bytes = 0;
  };

  Status status = Status::ok;
  std::string error;
  std::vector<std::string> outputs;  // the main picture first
  Measurements measurements;
  std::string report;                // printed on standard output as it is, when the input ends
  std::vector<std::string> details;  // anything more that a command needs of its work

  // The batch fills these from the LoadLog.
  std::vector<std::string> warnings;
  std::vector<std::string> files_read;
  std::vector<std::string> files_missing;
};

// An Outcome as bytes, for another process of the same program.
std::string pack_outcome(const Outcome& outcome);
// Nothing when the bytes are damaged.
std::optional<Outcome> unpack_outcome(std::string_view bytes);

}  // namespace rastr
