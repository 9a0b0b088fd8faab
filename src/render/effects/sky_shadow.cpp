#include "render/effects/sky_shadow.h"

#include <algorithm>
#include <cmath>
#include <map>

#include "math/elementary.h"
#include "mesh/simplify.h"
#include "platform/parallel.h"
#include "render/effects/shadow_map.h"
#include "render/plan/sky_filter.h"

namespace rastr {
namespace {

Bounds bounds_of_items(const Items& items, const DMat4& from_world) {
  Bounds box;
  for (const Item& item : items) box.add(item.mesh->bounds.transformed(from_world * item.world_from_mesh));
  return box;
}

// Dozens of maps are drawn, so detail finer than their texels is first taken out of dense meshes.
Items simplified(Items casters, double world_cell, Arena& arena) {
  constexpr size_t min_primitives = 2000;
  using MeshAtScale = std::pair<const Mesh*, int>;
  std::map<MeshAtScale, Mesh*> made;
  for (Item& item : casters) {
    const bool is_plain = item.cut_out == 0 && item.material->alpha_mode == AlphaMode::opaque &&
                          !item.state->alpha_test && item.mesh->primitive == Primitive::triangles &&
                          item.mesh->w.empty();
    if (!is_plain || item.mesh->primitive_count() < min_primitives) continue;
    const DMat3 placed(item.world_from_mesh);
    const double cell =
        world_cell / std::max({glm::length(placed[0]), glm::length(placed[1]), glm::length(placed[2])});
    if (!(cell > 1e-30 && cell < 1e30)) continue;
    // In quarters of an octave, so that instances of about one size share a mesh.
    Mesh*& mesh = made[{item.mesh, static_cast<int>(std::floor(4 * portable_log2(cell)))}];
    if (mesh == nullptr) mesh = arena.add(Mesh());
    item.mesh = mesh;
  }
  const std::vector<std::pair<MeshAtScale, Mesh*>> wanted(made.begin(), made.end());
  parallel_for(wanted.size(), [&](size_t i, int /*worker*/) {
    const auto [source, quarters] = wanted[i].first;
    *wanted[i].second = cluster_vertices(*source, portable_exp2(quarters / 4.0));
  });
  std::erase_if(casters, [](const Item& item) { return item.mesh->indices.empty(); });
  return casters;
}

// The map spans `subject`, and its depths all of `casters`.
void draw_cone_map(ConeMap& map, const Items& casters, const Items& subject, const DMat4& local_from_world,
                   int size, DepthMaps& depth_maps) {
  const Basis axes = look_along(map.toward, {0, 1, 0});
  const DMat4 cone_from_world = axes.local_from_world(DVec3(0)) * local_from_world;
  const Bounds box = bounds_of_items(subject, cone_from_world);
  const Bounds all = subject.size() == casters.size() ? box : bounds_of_items(casters, cone_from_world);
  const double texel = std::max({box.size().x, box.size().y, 1e-6}) / (size - 2);
  const DVec3 corner(DVec2(box.center()) - texel * size / 2, all.max.z + 0.01);
  const double range = all.size().z + 0.02;

  View view;
  view.parallel = true;
  view.viewport = {0, 0, size, size};
  view.unit = 1 / local_from_world[0][0];
  view.view_from_world = translation(-corner) * cone_from_world;
  view.window_from_view = scaling({1 / texel, 1 / texel, -1 / range});
  map.right = axes.right;
  map.up = axes.up;
  map.corner = corner;
  map.texel = static_cast<float>(texel);
  map.middle = static_cast<float>(box.center().z - corner.z);
  map.depth_range = static_cast<float>(range);
  map.depth = depth_maps.draw(casters, view, Sides::as_seen).depth;
}

}  // namespace

void SkyReceivers::resize(size_t count) {
  for (int axis = 0; axis < 3; ++axis) {
    for (Buffer<float>* values : {&position[axis], &normal[axis], &mirrored[axis]})
      values->assign(count + 16, 0);
  }
  for (Buffer<float>* values : {&roughness, &jitter[0], &jitter[1]}) values->assign(count + 16, 0);
}

void SkyReceivers::set(size_t i, Vec3 at, Vec3 unit_normal, Vec3 to_viewer, float its_roughness, int cell) {
  static const std::array<Vec2, 9> disc = [] {
    std::array<Vec2, 9> places{};
    for (int k = 0; k < 9; ++k)
      places[k] = DVec2(cos_degrees(k * golden_angle_degrees), sin_degrees(k * golden_angle_degrees)) *
                  std::sqrt((k + 0.5) / 9);
    return places;
  }();
  const float alpha = its_roughness * its_roughness;
  const Vec3 lobe =
      glm::normalize(glm::mix(glm::reflect(-to_viewer, unit_normal), unit_normal, alpha) + 1e-9F);
  for (int axis = 0; axis < 3; ++axis) {
    position[axis][i] = at[axis];
    normal[axis][i] = unit_normal[axis];
    mirrored[axis][i] = lobe[axis];
  }
  roughness[i] = its_roughness;
  jitter[0][i] = disc[cell].x;
  jitter[1][i] = disc[cell].y;
}

SkyShadows::SkyShadows(const Light& light, const DMat3& world_from_sky, const Items& items, int picture_size,
                       bool with_suns, DepthMaps& depth_maps)
    : depth_maps_(depth_maps) {
  Items casters = shadow_casters(items, Blockers::mostly_opaque);
  const Light from_above{.type = LightType::directional, .direction = -world_from_sky[1]};
  const Items subject = without_floors_and_walls(casters, from_above);
  const Bounds box = bounds_of_items(subject, DMat4(1));
  const double diagonal = glm::length(box.size());
  if (!(diagonal > 0) || std::isinf(diagonal)) return;
  local_from_world_ = scaling(DVec3(1 / diagonal)) * translation(-box.center());

  const PrefilteredSky& sky = prefilter(*light.sky);
  const auto add = [&](const SkyCone& cone, bool is_sun) {
    ConeMap& map = cones_.emplace_back();
    map.toward = world_from_sky * DVec3(cone.direction);
    map.power = sky_luminance(cone.power);
    map.radius = cone.radius;
    map.is_sun = is_sun;
  };
  for (const SkyCone& cone : sky_cones(sky, light.shadow->directions)) add(cone, false);
  for (size_t i = 0; with_suns && i < sky.suns.size(); ++i) add(sky.suns[i], true);

  const int size = std::min(light.shadow->size, std::clamp(picture_size / 2, 128, 320));
  Arena arena;
  casters = simplified(std::move(casters), 1.4 * diagonal / size, arena);
  parallel_for(cones_.size(), [&](size_t i, int /*worker*/) {
    draw_cone_map(cones_[i], casters, subject, local_from_world_, cones_[i].is_sun ? 2 * size : size,
                  depth_maps);
  });
}

std::vector<DVec3> SkyShadows::suns() const {
  std::vector<DVec3> directions;
  for (const ConeMap& cone : cones_) {
    if (cone.is_sun) directions.emplace_back(cone.toward);
  }
  return directions;
}

Buffer<Vec4> SkyShadows::visibility_of(const SkyReceivers& receivers, size_t count, bool with_suns) const {
  Buffer<Vec4> visibility(count + 16);
  const SkyVisibilityJob job{std::span(cones_).first(cones_.size() - (with_suns ? 0 : suns().size())),
                             receivers, visibility.data()};
  parallel_ranges(count, 256, [&](size_t begin, size_t end) {
    depth_maps_.kernels().find_sky_visibility(job, begin, end);
  });
  return visibility;
}

SkyVisibilityMap SkyShadows::visibility_map(const Items& items, const View& view, int largest) const {
  constexpr float nowhere = -1e9F;
  const Rect from = view.viewport;
  const View small = reduced_view(view, largest);
  const int width = small.viewport.width;
  const int height = small.viewport.height;
  const Frame g_buffer =
      depth_maps_.draw(solid_items(items, Blockers::mostly_opaque), small, Sides::as_seen, Product::g_buffer);

  // Numbers the texels that show a surface; the others hold -1. Like the map, it has a border of one texel.
  Raster<int32_t> numbers(width + 2, height + 2, -1);
  int32_t count = 0;
  for (int y = 0; y < height; ++y) {
    for (int x = 0; x < width; ++x)
      numbers.at(x + 1, y + 1) = g_buffer.depth.at(x, height - 1 - y) < 1 ? count++ : -1;
  }
  SkyReceivers receivers;
  receivers.resize(count);
  Buffer<Vec3> positions(count);  // in view space, like the normals
  Buffer<Vec3> normals(count);
  const Mat4 view_from_window(glm::inverse(small.window_from_view));
  const Mat4 local_from_view(local_from_world_ * glm::inverse(view.view_from_world));
  const Mat3 world_from_view(glm::transpose(DMat3(view.view_from_world)) * view.unit);
  const auto for_each_receiver = [&](const auto& visit) {
    parallel_ranges(height, 4, [&](size_t begin, size_t end) {
      for (auto y = static_cast<int>(begin); y < static_cast<int>(end); ++y) {
        for (int x = 0; x < width; ++x) {
          if (const int32_t i = numbers.at(x + 1, y + 1); i >= 0) visit(x, y, i);
        }
      }
    });
  };
  for_each_receiver([&](int x, int y, int32_t i) {
    const Vec4 homogeneous =
        view_from_window * Vec4(Vec2(x, y) + 0.5F, g_buffer.depth.at(x, height - 1 - y), 1);
    const Vec4 surface = g_buffer.floats.at(x, height - 1 - y);
    positions[i] = Vec3(homogeneous) / homogeneous.w;
    normals[i] = Vec3(surface);
    const Vec3 to_viewer =
        glm::normalize(Vec3(view.viewer) - positions[i] * static_cast<float>(view.viewer.w));
    receivers.set(i, Vec3(local_from_view * Vec4(positions[i], 1)), world_from_view * normals[i],
                  world_from_view * to_viewer, surface.w, y % 3 * 3 + x % 3);
  });
  Buffer<Vec4> visibility = visibility_of(receivers, count, false);
  receivers = {};

  const auto texel_size = static_cast<float>(
      (view.parallel ? 1 : std::abs(view.target_distance) / view.unit) / std::abs(small.pixels_per_unit()));
  SkyVisibilityMap map{Raster<Vec4>(width + 2, height + 2, {1, 1, 1, nowhere}),
                       {Vec2(from.x, from.y), Vec2(width, height) / Vec2(from.width, from.height)},
                       10 * texel_size};
  // Nine neighbours on one surface have looked at nine parts of each cone, so their mean has no pattern left.
  // In a large map the steps between those parts would still show, and an edge-avoiding a-trous filter
  // (Dammertz et al., 2010) evens them out.
  Buffer<Vec4> smoother(visibility.size());
  for (int step = 1; step == 1 || step * 100 < std::max(width, height); step *= 2) {
    const float per_difference = step == 1 ? 0 : 8;
    for_each_receiver([&](int x, int y, int32_t i) {
      Vec4 sum(Vec3(visibility[i]), 1);
      for (const int k : {0, 1, 2, 3, 5, 6, 7, 8}) {
        const int32_t other = numbers.at(std::clamp(x + 1 + (k % 3 - 1) * step, 0, width + 1),
                                         std::clamp(y + 1 + (k / 3 - 1) * step, 0, height + 1));
        if (other < 0 || glm::dot(normals[i], normals[other]) <= 0.6F ||
            std::abs(glm::dot(positions[other] - positions[i], normals[i])) >= 2 * texel_size)
          continue;
        sum += Vec4(Vec3(visibility[other]), 1) *
               std::max(0.0F, 1 - std::abs(visibility[other].x - visibility[i].x) * per_difference);
      }
      smoother[i] = sum / sum.w;
    });
    visibility.swap(smoother);
  }
  for_each_receiver([&](int x, int y, int32_t i) {
    map.texels.at(x + 1, y + 1) = Vec4(Vec3(visibility[i]), -positions[i].z);
  });
  return map;
}

}  // namespace rastr
