#include "scene_file/read/cells.h"

namespace rastr::scene_format {
namespace {

constexpr Key cell_keys[] = {
    {"min", three_numbers, "", "Required: the lowest corner of the cell's box in world space."},
    {"max", three_numbers, "", "Required: its highest corner."},
};
constexpr Record cell_record{"cell", cell_keys};

constexpr Key portal_keys[] = {
    {"cells", list_of(a_string, 2, 2), "", "Required: the two cells that it joins."},
    {"points", list_of(three_numbers, 3), "", "Required: the opening's outline in world space."},
};
constexpr Record portal_record{"portal", portal_keys};

Bounds read_box(const Node& node) {
  const Bounds box{node.need("min").as<DVec3>(), node.need("max").as<DVec3>()};
  if (glm::max(box.min, box.max) != box.max) node["max"].fail("max can't be below min on any axis");
  return box;
}

Portal read_portal(const Node& node, const Reading& reading) {
  Portal portal;
  const Node cells = node.need("cells");
  portal.cells = {reading.cell_number(cells.at(0)), reading.cell_number(cells.at(1))};
  if (portal.cells[0] == portal.cells[1]) cells.fail("a portal joins two different cells");
  for (const Node& point : node.need("points").items()) portal.points.push_back(point.as<DVec3>());
  return portal;
}

}  // namespace

constinit const Type a_cell = record_of(cell_record);
constinit const Type a_portal = record_of(portal_record);

void read_cells(const Node& top_level, Reading& reading) {
  Scene& scene = reading.scene;
  for (const auto& [name, node] : top_level["cells"].entries()) {
    reading.cell_numbers.emplace(name, scene.cells.size());
    scene.cells.push_back({std::string(name), read_box(node)});
  }
  for (const Node& node : top_level["portals"].items()) scene.portals.push_back(read_portal(node, reading));
}

}  // namespace rastr::scene_format
