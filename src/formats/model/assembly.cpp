#include "formats/model/assembly.h"

#include <algorithm>

#include "platform/error.h"

namespace rastr {
namespace {

// Of a node and all below it.
struct AssemblyTotals {
  enum class State { unseen, open, done } state = State::unseen;
  uint64_t instances = 0;
  uint64_t primitives = 0;
  uint64_t height = 0;
  std::vector<const AssemblyLink*> drawing;  // the links that lead to something
  PartPtr last_part;
};

uint64_t saturating_sum(uint64_t a, uint64_t b) {
  return a > UINT64_MAX - b ? UINT64_MAX : a + b;
}

class AssemblyWalk {
 public:
  AssemblyWalk(const std::vector<AssemblyNode>& nodes, const Limits& limits)
      : nodes_(nodes), limits_(limits), totals_(nodes.size()) {}

  void run(const std::vector<AssemblyLink>& roots, const AssemblyVisit& visit) {
    add_children(whole_, roots, 0);
    limits_.instances.check(whole_.instances);
    limits_.triangles.check(whole_.primitives);
    descend(whole_, DMat4(1), visit);
  }

 private:
  // `depth` counts the nodes above the children.
  void add_children(AssemblyTotals& sum, const std::vector<AssemblyLink>& children, uint64_t depth) {
    for (const AssemblyLink& link : children) {
      const AssemblyTotals& child = measure(link.node, depth + 1);
      sum.instances = saturating_sum(sum.instances, child.instances);
      sum.primitives = saturating_sum(sum.primitives, child.primitives);
      sum.height = std::max(sum.height, child.height + 1);
      if (child.instances > 0) sum.drawing.push_back(&link);
    }
  }

  void descend(const AssemblyTotals& parent, const DMat4& model_from_parent, const AssemblyVisit& visit) {
    for (const AssemblyLink* link : parent.drawing) {
      const DMat4 model_from_node = model_from_parent * link->parent_from_child;
      const AssemblyNode& node = nodes_[link->node];
      PartPtr& part = totals_[link->node].last_part;
      if (!part || node.instances > 0 || ++group_repeats_ <= max_group_repeats(whole_.instances))
        part = make_part(node.name, parent.last_part);
      if (node.instances > 0) {
        require_finite(model_from_node);
        visit(link->node, model_from_node, part);
      }
      descend(totals_[link->node], model_from_node, visit);
    }
  }

  const AssemblyTotals& measure(size_t node, uint64_t depth) {
    AssemblyTotals& totals = totals_[node];
    if (totals.state == AssemblyTotals::State::open)
      throw Error("the hierarchy has a cycle: part of the model contains itself");
    limits_.nesting.check(depth + totals.height);
    if (totals.state == AssemblyTotals::State::done) return totals;
    totals.state = AssemblyTotals::State::open;
    totals.instances = nodes_[node].instances;
    totals.primitives = nodes_[node].primitives;
    add_children(totals, nodes_[node].children, depth);
    totals.state = AssemblyTotals::State::done;
    return totals;
  }

  const std::vector<AssemblyNode>& nodes_;
  const Limits& limits_;
  std::vector<AssemblyTotals> totals_;
  AssemblyTotals whole_;
  uint64_t group_repeats_ = 0;
};

}  // namespace

void walk_assembly(const std::vector<AssemblyNode>& nodes, const std::vector<AssemblyLink>& roots,
                   const Limits& limits, const AssemblyVisit& visit) {
  AssemblyWalk(nodes, limits).run(roots, visit);
}

}  // namespace rastr
