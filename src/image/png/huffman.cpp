#include <algorithm>
#include <array>

#include "image/png/deflate.h"

namespace rastr::png {
namespace {

using LengthCounts = std::array<int, 16>;

struct Leaves {
  std::array<uint64_t, max_symbols> keys;  // count in the high bits, symbol in the low: no ties
  int size = 0;

  void add(uint32_t count, size_t symbol) { keys[size++] = uint64_t{count} << 16 | symbol; }
  uint64_t count(int leaf) const { return keys[leaf] >> 16; }
  size_t symbol(int leaf) const { return keys[leaf] & 0xffff; }
};

Leaves rarest_first(std::span<const uint32_t> counts) {
  Leaves leaves;
  for (size_t symbol = 0; symbol < counts.size(); ++symbol) {
    if (counts[symbol] > 0) leaves.add(counts[symbol], symbol);
  }
  for (size_t symbol = 0; leaves.size < 2; ++symbol) {
    if (counts[symbol] == 0) leaves.add(0, symbol);
  }
  std::sort(leaves.keys.begin(), leaves.keys.begin() + leaves.size);
  return leaves;
}

// Huffman's algorithm with two queues (van Leeuwen, 1976): inner nodes are created in order of weight, so no
// heap is needed. Leaves deeper than `max_length` are counted at that depth.
LengthCounts count_depths(const Leaves& leaves, int max_length) {
  std::array<uint64_t, 2 * max_symbols> weight;
  std::array<int, 2 * max_symbols> parent;
  for (int leaf = 0; leaf < leaves.size; ++leaf) weight[leaf] = leaves.count(leaf);

  const int root = 2 * leaves.size - 2;
  int next_leaf = 0;
  int next_joined = leaves.size;
  for (int node = leaves.size; node <= root; ++node) {
    weight[node] = 0;
    for (int child = 0; child < 2; ++child) {
      const bool leaf_is_lighter =
          next_leaf < leaves.size && (next_joined == node || weight[next_leaf] <= weight[next_joined]);
      const int lightest = leaf_is_lighter ? next_leaf++ : next_joined++;
      weight[node] += weight[lightest];
      parent[lightest] = node;
    }
  }

  std::array<int, 2 * max_symbols> depth;
  depth[root] = 0;
  LengthCounts counts{};
  for (int node = root - 1; node >= 0; --node) {
    depth[node] = depth[parent[node]] + 1;
    if (node < leaves.size) ++counts[std::min(depth[node], max_length)];
  }
  return counts;
}

// Clamping depths to `max_length` breaks the Kraft inequality. Moving a shallower leaf down one level, with a
// clamped leaf as its sibling, reduces the excess by one.
void make_room(LengthCounts& counts, int max_length) {
  int excess = -(1 << max_length);
  for (int length = 1; length <= max_length; ++length) excess += counts[length] << (max_length - length);
  for (; excess > 0; --excess) {
    int length = max_length - 1;
    while (counts[length] == 0) --length;
    --counts[length];
    counts[length + 1] += 2;
    --counts[max_length];
  }
}

uint16_t reversed(uint32_t bits, int length) {
  bits = (bits & 0x5555) << 1 | (bits >> 1 & 0x5555);
  bits = (bits & 0x3333) << 2 | (bits >> 2 & 0x3333);
  bits = (bits & 0x0f0f) << 4 | (bits >> 4 & 0x0f0f);
  bits = (bits & 0x00ff) << 8 | bits >> 8;
  return bits >> (16 - length);
}

}  // namespace

void build_huffman_code(std::span<const uint32_t> counts, int max_length, std::span<Code> codes) {
  const Leaves leaves = rarest_first(counts);
  LengthCounts of_length = count_depths(leaves, max_length);
  make_room(of_length, max_length);

  std::fill(codes.begin(), codes.end(), Code{});
  int leaf = 0;
  for (int length = max_length; length > 0; --length) {
    for (int i = 0; i < of_length[length]; ++i) codes[leaves.symbol(leaf++)].length = length;
  }

  LengthCounts next{};
  for (int length = 2; length <= max_length; ++length) {
    next[length] = (next[length - 1] + of_length[length - 1]) << 1;
  }
  for (Code& code : codes) {
    if (code.length > 0) code.bits = reversed(next[code.length]++, code.length);
  }
}

}  // namespace rastr::png
