#pragma once

#include <cstdint>
#include <functional>
#include <string>
#include <vector>

#include "math/vectors.h"
#include "platform/limits.h"
#include "scene/part.h"

namespace rastr {

struct AssemblyLink {
  size_t node;
  DMat4 parent_from_child{1};
};

// A glTF node or a 3MF object. Several parents may share it.
struct AssemblyNode {
  std::vector<AssemblyLink> children;
  uint64_t instances = 0;   // the pieces that it draws itself
  uint64_t primitives = 0;  // in all of those
  std::string name{};
};

using AssemblyVisit = std::function<void(size_t node, const DMat4& model_from_node, const PartPtr& part)>;

// Visits each placing of a node that draws something, parents first, with a part of its own. Before
// the first call it refuses cycles, and what is over the limits once shared nodes are multiplied out.
// Links are in range.
void walk_assembly(const std::vector<AssemblyNode>& nodes, const std::vector<AssemblyLink>& roots,
                   const Limits& limits, const AssemblyVisit& visit);

// Shared nodes can repeat a long chain of groups above every piece. After this many repeats, a group that
// draws nothing itself keeps its last Part, so that memory stays in proportion to the pieces.
constexpr uint64_t max_group_repeats(uint64_t pieces) {
  return 65536 + 2 * pieces;
}

// Throws unless every number of the matrix is finite.
void require_finite(const DMat4& transform);

}  // namespace rastr
