#pragma once

#include <cstdint>
#include <functional>
#include <string>
#include <string_view>
#include <vector>

#include "batch/inputs.h"
#include "formats/files/load_context.h"
#include "picture/outcome.h"
#include "platform/simd_level.h"

namespace rastr {

// FNV-1a, whose low bits are weak, and then SplitMix64's finaliser. Shards depend on it: it must never
// change.
constexpr uint64_t stable_hash(std::string_view text) {
  uint64_t x = 0xcbf29ce484222325;
  for (const char c : text) x = (x ^ static_cast<uint8_t>(c)) * 0x100000001b3;
  x = (x ^ (x >> 30)) * 0xbf58476d1ce4e5b9;
  x = (x ^ (x >> 27)) * 0x94d049bb133111eb;
  return x ^ (x >> 31);
}

// The `index`-th of `count` disjoint parts of the inputs, from 1.
struct Shard {
  uint64_t index = 1;
  uint64_t count = 1;

  // Depends on the input's name alone, so it is the same on every machine and as other files come and go.
  bool holds(const Input& input) const;
};

enum class Messages { none, errors, all };

struct BatchOptions {
  int threads = 1;
  SimdLevel simd = SimdLevel::baseline;  // for the work to render with
  Shard shard;
  Limits limits;
  std::string root;
  double timeout_seconds = 0;  // for each input; 0 is none
  uint64_t memory_budget = 0;  // in bytes; 0 is half of what the process may use
  std::string stats_path;
  bool progress = false;  // draw a bar on standard error
  Messages messages = Messages::all;
};

// Does one input, and throws when it fails. It runs on any thread beside other inputs, and under a timeout in
// a child process: it prints nothing, and returns everything in the Outcome.
using Work = std::function<void(const Input&, LoadContext&, Outcome&)>;

// Called for each input as it ends, failed ones too: one at a time, in this process, in no fixed order.
using Done = std::function<void(const Input&, const Outcome&)>;

struct BatchTotals {
  size_t differing = 0;
  size_t failed = 0;  // inputs, and a --stats file that could not be written
};

// Does the shard's inputs. It prints their errors and warnings, draws the progress bar and writes the stats.
// No parallel loop may run before it: the children that it may fork could not start their own.
BatchTotals run_batch(const std::vector<Input>& inputs, const BatchOptions& options, const Work& work,
                      const Done& done = {});

}  // namespace rastr
