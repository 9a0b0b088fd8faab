#pragma once

#include <cstdint>
#include <optional>
#include <string>

namespace rastr {

struct Input {
  std::string path;  // "-" is standard input
  // Its path below the folder that it was found in, or else its file name: "chairs/stool.stl". When two would
  // share a name, all are named by their paths below the folder that holds them all.
  std::string name;
  // What its outputs are called, before their extension: `name`, less ".json". No two inputs share one.
  std::string output_name{};
  uint64_t bytes = 0;
  std::string error{};  // why it can't be read, when the search already knows
  // The bytes that it may use while others run beside it. A batch sets this for each attempt.
  std::optional<uint64_t> memory_share{};
};

// Thrown for an input that turns out not to fit its memory_share. The batch tries it again beside fewer.
struct NeedsMoreMemory {
  uint64_t bytes;
};

// What messages call an input.
inline std::string display_name(const std::string& path) {
  return path == "-" ? "standard input" : path;
}

}  // namespace rastr
