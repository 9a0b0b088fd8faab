#pragma once

#include <map>
#include <optional>
#include <tuple>

#include "mesh/contours.h"
#include "render/data/item.h"
#include "render/data/view.h"
#include "render/plan/arena.h"

namespace rastr {

// Whether an object's edges are left to the Outliner.
inline bool needs_outliner(const EdgeLines& lines) {
  return lines.silhouette || lines.hidden || lines.clean;
}

// Unlit, and blended unless the colour is opaque.
Material line_material(Color color);

// Makes the edge lines that depend on the view: silhouettes, and the dashes of hidden edges.
class Outliner {
 public:
  explicit Outliner(Arena& arena) : arena_(arena) {}

  // What to draw after the items of a pass. `items` are those that the view may see.
  const Items& outline(const std::vector<const Item*>& items, const View& view);

 private:
  struct MeshEdges {
    EdgeList features;
    std::optional<ContourFinder> contours;
  };

  MeshEdges& edges_of(const Mesh& mesh, const EdgeLines& lines);
  // `style` has the lines' object, place and state.
  void add_visible(const std::vector<LineSegment>& segments, const Item& style, Items& items);
  void add_hidden(const std::vector<LineSegment>& segments, const Item& style, const View& view,
                  Items& items);
  void add_item(Mesh mesh, const Item& style, State state, Color color, Items& items);

  Arena& arena_;
  std::map<std::tuple<const Mesh*, double, bool>, MeshEdges> edges_;
  std::map<std::array<float, 4>, const Material*> materials_;
};

}  // namespace rastr
