#pragma once

#include <cstdint>

namespace rastr {

// MurmurHash3's finaliser: each input bit flips about half of the output bits.
constexpr uint32_t mix_bits(uint32_t x) {
  x = (x ^ (x >> 16)) * 0x85ebca6bU;
  x = (x ^ (x >> 13)) * 0xc2b2ae35U;
  return x ^ (x >> 16);
}

constexpr uint32_t hash_combine(uint32_t seed, uint32_t value) {
  return mix_bits(seed + 0x9e3779b9U * (value + 1));
}

}  // namespace rastr
