#include "mesh/weld.h"

#include <array>
#include <numeric>

#include "mesh/key_set.h"

namespace rastr {
namespace {

template <class KeyOf>
Weld weld_by(size_t count, const KeyOf& key_of) {
  Weld weld;
  IndexTable table;
  table.reset(count);
  for (uint32_t vertex = 0; vertex < count; ++vertex) {
    uint32_t& first = table.slot(key_of(vertex), key_of);
    if (first == no_index) {
      first = vertex;
      continue;
    }
    if (weld.first.empty()) {
      weld.first.resize(count);
      std::iota(weld.first.begin(), weld.first.end(), 0);
    }
    weld.first[vertex] = first;
  }
  return weld;
}

}  // namespace

Weld weld_positions(const Mesh& mesh, std::span<const uint32_t> groups) {
  const size_t count = mesh.positions.size();
  Weld weld = weld_by(count, [&](uint32_t vertex) { return weld_key(mesh.positions[vertex]); });
  if (weld.first.empty() || (groups.empty() && mesh.w.empty())) return weld;
  return weld_by(count, [&](uint32_t vertex) {
    return std::array{weld(vertex), groups.empty() ? 0 : groups[vertex],
                      mesh.w.empty() ? 0 : std::bit_cast<uint32_t>(mesh.w[vertex])};
  });
}

}  // namespace rastr
