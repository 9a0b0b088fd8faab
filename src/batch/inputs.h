#pragma once

#include <cstdint>
#include <functional>
#include <map>
#include <string>
#include <string_view>
#include <vector>

#include "picture/input.h"
#include "platform/limits.h"

namespace rastr {

struct InputSearch {
  // Whether to leave out a folder's JSON files that are clearly not scenes, such as a library's metadata.
  bool skip_other_json = false;
  std::vector<std::string> skipped_folders{};  // output folders; searched only when named as an input
  std::vector<std::string> skipped_files{};
  std::string root{};  // when set, a link in a folder must lead to a file inside it
  Limits limits{};     // for looking into zip archives
  std::string base{};  // when set, each input is named by its path below this folder
  // When set, a model in a folder is an input only if this returns true.
  std::function<bool(const Input&)> takes_model{};
};

// How many 3D files a folder search passed over, by extension.
using UnreadFiles = std::map<std::string, uint64_t>;

// Such as "passed over 3 3D files that rastr can't read: 2 .fbx, 1 .step".
std::string describe_unread(const UnreadFiles& unread);

// Files stay in the order given, and a folder's follow in the byte order of their names. Hidden files,
// links to folders and zip archives with no model are passed over. A missing path is kept, and fails when it
// is read.
std::vector<Input> find_inputs(const std::vector<std::string>& paths, const InputSearch& search,
                               UnreadFiles* unread = nullptr);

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
  bool holds(const Input& input) const { return stable_hash(input.name) % count == index - 1; }
};

}  // namespace rastr
