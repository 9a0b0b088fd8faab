#include "image/png/matches.h"

#include <array>

#include "image/png/format.h"

namespace rastr::png {
namespace {

constexpr uint32_t step = 4;
constexpr uint32_t window = 32768;

// A far match takes about 24 bits, and shorter ones than this are seldom worth that.
constexpr uint32_t min_far_length = 16;
// A shorter run saves a few bits at best, and costs a mispredicted branch here and two in the encoder.
constexpr uint32_t min_run_length = 16;

constexpr int hash_bits = 12;

struct Key {
  uint64_t low, high;
  bool operator==(const Key& other) const { return ((low ^ other.low) | (high ^ other.high)) == 0; }
};
static_assert(sizeof(Key) == min_far_length && sizeof(Key) == min_run_length);

size_t hash(Key key) {
  return (key.low * 0x9e3779b97f4a7c15 + key.high * 0xc2b2ae3d27d4eb4f) >> (64 - hash_bits);
}

uint32_t match_end(const uint8_t* data, uint32_t at, uint32_t end, uint32_t distance) {
  while (at + sizeof(Key) <= end && load<Key>(data + at) == load<Key>(data + at - distance))
    at += sizeof(Key);
  while (at + step <= end && load<uint32_t>(data + at) == load<uint32_t>(data + at - distance)) at += step;
  return at;
}

}  // namespace

void find_matches(std::span<const uint8_t> rows, size_t row_bytes, std::vector<Match>& matches) {
  matches.clear();
  const uint8_t* data = rows.data();
  std::array<uint32_t, size_t{1} << hash_bits> last_seen{};
  for (uint32_t row = 0; row < rows.size(); row += row_bytes) {
    const uint32_t end = row + row_bytes;
    for (uint32_t at = row + 1 + step; at + sizeof(Key) <= end;) {
      const Key key = load<Key>(data + at);
      uint32_t distance = step;
      if (key != load<Key>(data + at - step)) {
        uint32_t& seen = last_seen[hash(key)];
        distance = at - seen;
        seen = at;
        if (key != load<Key>(data + at - distance) || distance > window) {
          at += step;
          continue;
        }
      }
      const uint32_t stop = match_end(data, at + sizeof(Key), end, distance);
      matches.push_back({at, stop - at, distance});
      at = stop;
    }
  }
}

}  // namespace rastr::png
