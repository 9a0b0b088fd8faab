#pragma once

#include <cstdint>
#include <string_view>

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

}  // namespace rastr
