#include "image/png/deflate.h"

#include <algorithm>
#include <array>

#include "image/png/format.h"

namespace rastr::png {
namespace {

constexpr uint32_t word = 4;
constexpr uint32_t window = 32768;
constexpr int hash_bits = 12;

// The shortest match. Filtered smooth shading codes to a bit or two a byte, so shorter matches save almost
// nothing, and each costs several mispredicted branches.
struct Key {
  uint64_t a, b, c, d;

  bool operator==(const Key& other) const {
    return ((a ^ other.a) | (b ^ other.b) | (c ^ other.c) | (d ^ other.d)) == 0;
  }
  size_t hash() const { return ((a + 9 * b + 73 * c + 585 * d) * 0x9e3779b97f4a7c15) >> (64 - hash_bits); }
};

// Grows a match of one Key at `at` both ways, within `first` and `last`.
Match grow(const uint8_t* data, uint32_t at, uint32_t distance, uint32_t first, uint32_t last) {
  const auto repeats = [&]<class T>(T /*unit*/, uint32_t i) {
    return load_unaligned<T>(data + i) == load_unaligned<T>(data + i - distance);
  };
  uint32_t start = at;
  while (start >= std::max(first, distance) + word && repeats(uint32_t{}, start - word)) start -= word;
  uint32_t end = at + sizeof(Key);
  while (end + sizeof(Key) <= last && repeats(Key{}, end)) end += sizeof(Key);
  while (end + word <= last && repeats(uint32_t{}, end)) end += word;
  return {start, end - start, distance};
}

}  // namespace

void find_matches(std::span<const uint8_t> rows, size_t row_bytes, std::vector<Match>& matches) {
  matches.clear();
  const uint8_t* data = rows.data();
  std::array<uint32_t, size_t{1} << hash_bits> last_seen{};
  uint32_t random = 0;
  for (uint32_t row = 0; row < rows.size(); row += row_bytes) {
    const uint32_t last = row + row_bytes;
    uint32_t first = row + 1;
    for (uint32_t at = first + word; at + sizeof(Key) <= last;) {
      const Key key = load_unaligned<Key>(data + at);
      uint32_t distance = word;
      if (key != load_unaligned<Key>(data + at - word)) {
        uint32_t& seen = last_seen[key.hash()];
        distance = at - seen;
        seen = at;
        if (key != load_unaligned<Key>(data + at - distance) || distance > window) {
          // Only a few positions are hashed. The stride varies, so that they line up with a repeat of any
          // period sooner or later.
          random = random * 1664525 + 1013904223;
          at += word * (2 + (random >> 29));
          continue;
        }
      }
      const Match& match = matches.emplace_back(grow(data, at, distance, first, last));
      at = first = match.start + match.length;
    }
  }
}

}  // namespace rastr::png
