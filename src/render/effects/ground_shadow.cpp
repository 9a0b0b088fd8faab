// The shadow that an overcast sky leaves: the subject's height over each spot, seen from below, and blurred.

#include <algorithm>

#include "math/elementary.h"
#include "mesh/build.h"
#include "render/effects/ground.h"

namespace rastr {
namespace {

constexpr int map_size = 128;

// Three box filters come close to a Gaussian. Each pass transposes, so six do both directions.
void blur(Raster<float>& map, int radius) {
  Raster<float> turned(map_size, map_size);
  for (int pass = 0; pass < 6; ++pass, std::swap(map, turned)) {
    for (int y = 0; y < map_size; ++y) {
      const float* row = map.row(y);
      float sum = 0;
      for (int x = -radius; x < map_size; ++x) {
        if (x + radius < map_size) sum += row[x + radius];
        if (x >= 0) turned.at(y, x) = sum / static_cast<float>(2 * radius + 1);
        if (x >= radius) sum -= row[x - radius];
      }
    }
  }
}

// Darkest where the subject touches the floor, and nothing from `reach` up. Both are shares of the depth
// range.
Raster<float> darkness(const Raster<float>& depth, float reach, int blur_radius) {
  Raster<float> dark(map_size, map_size);
  std::transform(depth.pixels.begin(), depth.pixels.end(), dark.pixels.begin(),
                 [&](float height) { return height < 1 ? std::max(0.0F, 1 - height / reach) : 0; });
  blur(dark, blur_radius);
  return dark;
}

// The floor from below, with +x to the right and +z up the map.
View view_from_below(const Floor& floor, double side) {
  Camera camera;
  camera.target = floor.origin;
  camera.eye = floor.origin - floor.axes.up * floor.span();
  camera.up = floor.axes.back;
  camera.projection.type = ProjectionType::orthographic;
  camera.projection.near = 0.999 * floor.span();
  camera.projection.far = 2 * floor.span();
  camera.projection.height = side;
  const Subject nothing;
  return make_view(camera, pose_camera(camera, 1, nothing), {0, 0, map_size, map_size}, nothing);
}

// A polygon just round the texels that show, so that a fitted camera leaves room for no more than the shadow.
Mesh outline_of(const Image& shadow) {
  constexpr int sides = 16;
  std::array<DVec2, sides> normals{};
  std::array<double, sides> reaches{};
  reaches.fill(-1);
  for (int i = 0; i < sides; ++i)
    normals[i] = {cos_degrees(i * 360.0 / sides), sin_degrees(i * 360.0 / sides)};
  for (int y = 0; y < map_size; ++y) {
    for (int x = 0; x < map_size; ++x) {
      const DVec2 at = DVec2(x + 0.5, map_size - 0.5 - y) / double{map_size} - 0.5;
      for (int i = 0; i < sides && shadow.at(x, y).a != 0; ++i)
        reaches[i] = std::max(reaches[i], glm::dot(at, normals[i]) + 1.0 / map_size);
    }
  }
  Mesh mesh;
  std::vector<uint32_t> fan;
  for (int i = sides - 1; i >= 0 && reaches[0] > -1; --i) {
    const int next = (i + 1) % sides;
    const DVec2 corner =
        DVec2(reaches[i], reaches[next]) * glm::inverse(glm::dmat2(normals[i], normals[next]));
    fan.push_back(static_cast<uint32_t>(fan.size()));
    mesh.positions.emplace_back(corner.x, 0, corner.y);
    mesh.normals.emplace_back(0, 1, 0);
    mesh.uvs.emplace_back(corner + 0.5);
  }
  append_primitives(mesh, Topology::triangle_fan, fan);
  return mesh;
}

}  // namespace

void add_ground_shadow(const Ground& ground, const Floor& floor, const Items& items, DepthMaps& depth_maps,
                       Arena& arena, Items& scenery) {
  const double blur_reach = floor.span() * (0.02 + 0.16 * ground.softness);
  const double side = std::max(floor.size.x, floor.size.z) + 2.5 * blur_reach;
  const int radius = std::max(1, static_cast<int>(blur_reach / side * map_size / 3));
  Items casters = shadow_casters(items);
  const Raster<float> depth = depth_maps.draw(casters, view_from_below(floor, side));
  const Raster<float> contact = darkness(depth, 0.06F, std::max(1, radius / 4));
  const Raster<float> broad = darkness(depth, 0.7F, radius);

  Image shadow(map_size, map_size);
  for (size_t i = 0; i < shadow.pixels.size(); ++i) {
    const float light = (1 - 0.8F * contact.pixels[i]) * (1 - 0.9F * broad.pixels[i]);
    shadow.pixels[i] = {
        0, 0, 0, static_cast<uint8_t>(std::clamp((0.99F - light) * ground.shadow * 255, 0.0F, 255.0F))};
  }
  Mesh mesh = outline_of(shadow);
  if (mesh.indices.empty()) return;

  Texture texture;
  texture.frames = {std::make_shared<Bitmap>(std::move(shadow))};
  texture.wrap_u = texture.wrap_v = Wrap::clamp;
  Material material;
  material.texture = std::make_shared<Texture>(std::move(texture));
  material.alpha_mode = AlphaMode::blend;
  State state;
  state.cull = Cull::back;
  const DMat4 just_below = translation({0, -0.002 * floor.span(), 0}) * scaling(DVec3(side));
  scenery.push_back(scenery_item(std::move(mesh), std::move(material), std::move(state),
                                 floor.world_from_floor() * just_below, arena));
}

}  // namespace rastr
