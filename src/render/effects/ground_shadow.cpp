// The shadow on the ground, as a blended picture of it. Without a sky that casts one, it is what an overcast
// sky would leave: the subject's height over each spot, seen from below, and blurred.

#include <algorithm>

#include "math/elementary.h"
#include "mesh/build.h"
#include "render/effects/ground.h"

namespace rastr {
namespace {

constexpr int map_size = 128;

// Three box filters come close to a Gaussian. Each pass transposes, so six do both directions.
void blur(Raster<float>& map, int radius) {
  const int size = map.width;
  Raster<float> turned(size, size);
  for (int pass = 0; pass < 6; ++pass, std::swap(map, turned)) {
    for (int y = 0; y < size; ++y) {
      const float* row = map.row(y);
      float sum = 0;
      for (int x = -radius; x < size; ++x) {
        if (x + radius < size) sum += row[x + radius];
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
  const int size = shadow.width;
  std::array<DVec2, sides> normals{};
  std::array<double, sides> reaches{};
  reaches.fill(-1);
  for (int i = 0; i < sides; ++i)
    normals[i] = {cos_degrees(i * 360.0 / sides), sin_degrees(i * 360.0 / sides)};
  for (int y = 0; y < size; ++y) {
    for (int x = 0; x < size; ++x) {
      const DVec2 at = DVec2(x + 0.5, size - 0.5 - y) / static_cast<double>(size) - 0.5;
      for (int i = 0; i < sides && shadow.at(x, y).a != 0; ++i)
        reaches[i] = std::max(reaches[i], glm::dot(at, normals[i]) + 1.0 / size);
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

void add_shadow_picture(Image shadow, const Floor& floor, DVec2 center, double side, Arena& arena,
                        Items& scenery) {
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
  const DMat4 just_below = translation({center.x, -0.002 * floor.span(), center.y}) * scaling(DVec3(side));
  scenery.push_back(scenery_item(std::move(mesh), std::move(material), std::move(state),
                                 floor.world_from_floor() * just_below, arena));
}

}  // namespace

void add_ground_shadow(const Ground& ground, const Floor& floor, const Items& items, DepthMaps& depth_maps,
                       Arena& arena, Items& scenery) {
  const double blur_reach = floor.span() * (0.02 + 0.16 * ground.softness);
  const double side = std::max(floor.size.x, floor.size.z) + 2.5 * blur_reach;
  const int radius = std::max(1, static_cast<int>(blur_reach / side * map_size / 3));
  Items casters = shadow_casters(items);
  std::erase_if(casters, [](const Item& item) { return !item.object->framed; });
  const Raster<float> depth = depth_maps.draw(casters, view_from_below(floor, side), Sides::both).depth;
  const Raster<float> contact = darkness(depth, 0.06F, std::max(1, radius / 4));
  const Raster<float> broad = darkness(depth, 0.7F, radius);

  Image shadow(map_size, map_size);
  for (size_t i = 0; i < shadow.pixels.size(); ++i) {
    const float light = (1 - 0.8F * contact.pixels[i]) * (1 - 0.9F * broad.pixels[i]);
    shadow.pixels[i] = {
        0, 0, 0, static_cast<uint8_t>(std::clamp((0.99F - light) * ground.shadow * 255, 0.0F, 255.0F))};
  }
  add_shadow_picture(std::move(shadow), floor, DVec2(0), side, arena, scenery);
}

void add_sky_ground_shadow(const Ground& ground, const Floor& floor, const SkyShadows& sky, Arena& arena,
                           Items& scenery) {
  // A real shadow has no end. This one fades out around the subject's footprint, swept along the shadow of
  // each sun.
  const DMat4 world_from_floor = floor.world_from_floor();
  const double fade = floor.span() * (0.06 + 0.3 * ground.softness);
  const DVec2 half(floor.size.x / 2, floor.size.z / 2);
  std::vector<DVec2> sweeps{DVec2(0)};
  for (const DVec3& to_sun : sky.suns()) {
    const DVec3 local = glm::transpose(DMat3(world_from_floor)) * to_sun;
    if (local.y > 0) sweeps.push_back(DVec2(local.x, local.z) * (-floor.size.y / std::max(local.y, 0.25)));
  }
  Bounds box;
  for (const DVec2 sweep : sweeps) box.add({DVec3(sweep - half - fade, 0), DVec3(sweep + half + fade, 0)});
  const DVec2 center(box.center());
  const double side = std::max(box.size().x, box.size().y);
  const int size = sweeps.size() > 1 ? 3 * map_size : 96;
  const auto place_of = [&](int x, int y) {
    return center + (DVec2(x + 0.5, size - 0.5 - y) / static_cast<double>(size) - 0.5) * side;
  };

  const DMat4 local_from_floor = sky.local_from_world() * world_from_floor;
  const Vec3 up(floor.axes.up);
  SkyReceivers receivers;
  receivers.resize(static_cast<size_t>(size) * size);
  for (int i = 0; i < size * size; ++i) {
    const DVec2 place = place_of(i % size, i / size);
    // A little below the subject, since receivers are lifted off their surface.
    const DVec3 at = transform_point(local_from_floor, {place.x, -0.006 * floor.span(), place.y});
    receivers.set(i, at, up, up, 1, i / size % 3 * 3 + i % size % 3);
  }
  const Buffer<Vec4> visibility = sky.visibility_of(receivers, static_cast<size_t>(size) * size, true);
  Raster<float> dark(size, size);
  for (size_t i = 0; i < dark.pixels.size(); ++i) dark.pixels[i] = 1 - visibility[i].x;
  // The faint parts are far from what casts them, so they can take a wider blur, which hides the
  // separate cones.
  Raster<float> wide = dark;
  blur(dark, 1);
  blur(wide, size / 32);
  for (size_t i = 0; i < dark.pixels.size() && sweeps.size() == 1; ++i)
    dark.pixels[i] = glm::mix(wide.pixels[i], dark.pixels[i],
                              glm::smoothstep(0.25F, 0.7F, std::max(wide.pixels[i], dark.pixels[i])));

  Image shadow(size, size);
  for (int i = 0; i < size * size; ++i) {
    const DVec2 place = place_of(i % size, i / size);
    double beyond = fade;
    for (const DVec2 sweep : sweeps) {
      const double along =
          std::clamp(glm::dot(place, sweep) / std::max(glm::dot(sweep, sweep), 1e-300), 0.0, 1.0);
      // The footprint's corners are rounded, as few subjects fill them.
      const double rounding = 0.6 * std::min(half.x, half.y);
      beyond = std::min(
          beyond, glm::length(glm::max(glm::abs(place - sweep * along) - half + rounding, 0.0)) - rounding);
    }
    const double faded = dark.pixels[i] * (1 - glm::smoothstep(-0.2 * fade, fade, beyond));
    // The faintest part of the shadow is cut to 0. Otherwise a fitted camera would leave room for a fringe
    // that nobody can see.
    const double opacity = ground.shadow * faded * glm::smoothstep(0.0, 0.2, faded);
    shadow.pixels[i] = {0, 0, 0, static_cast<uint8_t>(std::clamp(opacity * 255, 0.0, 255.0))};
  }
  add_shadow_picture(std::move(shadow), floor, center, side, arena, scenery);
}

}  // namespace rastr
