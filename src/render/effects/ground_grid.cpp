#include <stb/stb_easy_font.h>

#include <algorithm>
#include <cmath>
#include <string>

#include "mesh/build.h"
#include "platform/number_text.h"
#include "render/effects/ground.h"
#include "render/plan/outlines.h"

namespace rastr {
namespace {

constexpr double max_cells = 1000;  // to each side

// 1, 2 or 5 times a power of ten, for about 5 to 12 cells across.
double round_spacing(double extent) {
  double power = 1;
  while (power * 10 <= extent / 5) power *= 10;
  while (power > extent / 5) power /= 10;
  return power * (extent / 5 >= 5 * power ? 5 : extent / 5 >= 2 * power ? 2 : 1);
}

// In units of one cell.
Mesh grid_lines(glm::ivec2 cells) {
  Mesh mesh;
  for (int x = -cells.x; x <= cells.x; ++x)
    mesh.positions.insert(mesh.positions.end(), {Vec3(x, 0, -cells.y), Vec3(x, 0, cells.y)});
  for (int z = -cells.y; z <= cells.y; ++z)
    mesh.positions.insert(mesh.positions.end(), {Vec3(-cells.x, 0, z), Vec3(cells.x, 0, z)});
  mesh.primitive = Primitive::lines;
  for (uint32_t i = 0; i < mesh.positions.size(); ++i) mesh.indices.push_back(i);
  return mesh;
}

// One unit high, hanging from the origin, and centred on it.
Mesh lettering(std::string text) {
  struct Corner {
    float x, y, z;
    uint32_t color;
  };
  std::replace_if(
      text.begin(), text.end(), [](char c) { return c < ' ' || c > '~'; }, '?');
  std::vector<Corner> corners(64 * text.size());
  const int quads = stb_easy_font_print(0, 0, text.data(), nullptr, corners.data(),
                                        static_cast<int>(corners.size() * sizeof(Corner)));
  const float middle = static_cast<float>(stb_easy_font_width(text.data())) / 2;
  Mesh mesh;
  for (uint32_t i = 0; i < 4U * quads; ++i) {
    mesh.positions.emplace_back((corners[i].x - middle) / 7, -corners[i].y / 7, 0);
    if (i % 4 == 3) append_primitives(mesh, Topology::triangle_fan, std::array{i, i - 1, i - 2, i - 3});
  }
  return mesh;
}

std::string caption(double spacing, const std::string& unit) {
  return "grid " + significant_text(spacing, 6) + (unit.empty() ? "" : " " + unit);
}

}  // namespace

void add_ground_grid(const Ground& ground, const Floor& floor, const Basis& camera, Arena& arena,
                     Items& scenery) {
  const double extent = std::max({floor.size.x, floor.size.z, floor.size.y / 2});
  const double spacing = ground.grid_spacing.value_or(round_spacing(extent));
  const DVec2 covered = glm::max(DVec2(floor.size.x, floor.size.z), extent / 2);
  const DVec2 cells = glm::clamp(glm::ceil(covered * (0.52 / spacing)), 1.0, max_cells);
  const DMat4 world_from_floor = floor.world_from_floor();
  const Material material = line_material(ground.grid_color);
  scenery.push_back(scenery_item(
      grid_lines(cells), material, {},
      world_from_floor * translation({0, -0.001 * floor.span(), 0}) * scaling(DVec3(spacing)), arena));

  // The caption faces the camera, and hangs from the grid's lowest point in the picture, or else its front.
  const DVec3 down = DMat3(glm::inverse(world_from_floor)) * (camera.back * 0.1 - camera.up);
  const auto side = [](double along) { return std::abs(along) < 0.05 ? 0 : along > 0 ? 1 : -1; };
  const double height = 0.042 * std::max(floor.span(), 2 * spacing * glm::length(cells));
  DVec3 anchor =
      transform_point(world_from_floor, DVec3(side(down.x) * cells.x, 0, side(down.z) * cells.y) * spacing);
  anchor -= camera.right * glm::dot(anchor - floor.origin, camera.right) + camera.up * (height / 2);
  scenery.push_back(scenery_item(lettering(caption(spacing, ground.unit)), material, {},
                                 glm::inverse(camera.local_from_world(anchor)) * scaling(DVec3(height)),
                                 arena));
}

}  // namespace rastr
