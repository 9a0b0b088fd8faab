#pragma once

#include <cstdint>
#include <functional>
#include <string>
#include <vector>

#include "platform/limits.h"
#include "scene/model.h"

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

}  // namespace rastr
