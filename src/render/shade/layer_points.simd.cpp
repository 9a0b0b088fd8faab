#include "render/shade/layer_points.h"

HWY_BEFORE_NAMESPACE();
namespace rastr::RASTR_SIMD {
namespace {

void sample_value(const SampledValue& from, MapReader& maps, Varying& out) {
  out.fill(from.value);
  maps.apply(from.map, out);
}

void sample_color(const SampledColor& from, MapReader& maps, Varying3& out) {
  out.fill(from.color);
  maps.apply(from.map, out);
}

// The coat lies over the base's normal map, and does not follow it.
void find_coat_normals(MapReader& maps, const Fragments& fragments, const SurfacePoints& points,
                       LaneArray3& out) {
  const Interpolants& in = maps.interpolants();
  const Surface& surface = *points.surface;
  const SampledValue& coat = surface.layers->clearcoat_normal;
  if (!coat.map && !surface.normal_map && !surface.bump_map) {
    out = points.normal;
    return;
  }
  interpolate_normals(in, in.barycentrics, out);
  if (coat.map) apply_normal_map(*coat.map, coat.value, maps, out);
  for (int i = 0; i < in.count; i += lanes)
    out.set(i, out.at(i) * select(fragments.back_faces(i), splat(-1), splat(1)));
}

void find_anisotropy(MapReader& maps, const SurfacePoints& points, LayerPoints& out) {
  const Interpolants& in = maps.interpolants();
  const Surface& surface = *points.surface;
  const SurfaceLayers& layers = *surface.layers;
  const std::optional<Sampler>& map = layers.anisotropy.map;
  const Sampler& sampler = map ? *map : surface.normal_map ? *surface.normal_map : layers.plain_uvs;
  Rgba texels;
  LaneArray3 normals;
  TangentFrames frames;
  interpolate_normals(in, in.barycentrics, normals);
  find_tangent_frames(sampler, maps, normals, frames);
  if (map) {
    maps.read(*map, Vec4(1), texels);
    out.anisotropy.multiply(in.count, [&](int i) RASTR_INLINE { return texels.channels[2].at(i); });
  }
  const Vec2 turn = layers.anisotropy_turn;
  for (int i = 0; i < in.count; i += lanes) {
    const Float x = map ? texels.channels[0].at(i) * 2 - 1 : splat(1);
    const Float y = map ? texels.channels[1].at(i) * 2 - 1 : splat(0);
    // The small part gives a direction to a mesh without texture coordinates.
    const Float3 along = frames.tangent.at(i) * (x * turn.x - y * turn.y) +
                         frames.bitangent.at(i) * (x * turn.y + y * turn.x) + splat(Vec3(1e-5F, 1e-7F, 0));
    out.anisotropy_direction.set(i, normalize(along - points.normal.at(i) * dot(points.normal.at(i), along)));
  }
}

}  // namespace

void find_transmission(MapReader& maps, Varying& out) {
  sample_value(maps.interpolants().draw->surface->layers->transmission, maps, out);
}

void find_layer_points(MapReader& maps, const Fragments& fragments, const SurfacePoints& points,
                       LayerPoints& out) {
  if (!points.surface->layers) {
    out.specular_strength.fill(1);
    out.specular_tint.fill(Vec3(1));
    out.transmission.fill(0);
    out.diffuse_transmission.fill(0);
    return;
  }
  const Interpolants& in = maps.interpolants();
  const SurfaceLayers& layers = *points.surface->layers;
  const auto value = [&](const SampledValue& from, Varying& to)
                         RASTR_INLINE { sample_value(from, maps, to); };
  value(layers.specular_strength, out.specular_strength);
  value(layers.clearcoat, out.clearcoat);
  value(layers.clearcoat_roughness, out.clearcoat_roughness);
  value(layers.sheen_roughness, out.sheen_roughness);
  value(layers.transmission, out.transmission);
  value(layers.thickness, out.thickness);
  value(layers.iridescence, out.iridescence);
  value(layers.diffuse_transmission, out.diffuse_transmission);
  sample_color(layers.specular_tint, maps, out.specular_tint);
  sample_color(layers.sheen, maps, out.sheen);
  sample_color(layers.diffuse_transmission_color, maps, out.diffuse_transmission_color);

  const Mat3 placed(in.draw->view_from_mesh);
  const Float scale = splat((glm::length(placed[0]) + glm::length(placed[1]) + glm::length(placed[2])) / 3);
  out.thickness.multiply(in.count, [&](int /*i*/) RASTR_INLINE { return scale; });

  out.iridescence_thickness.fill(layers.iridescence_thickness.value);
  if (layers.iridescence_thickness.map) {
    const LaneArray& shares = maps.channel(*layers.iridescence_thickness.map);
    out.iridescence_thickness.assign(in.count, [&](int i) RASTR_INLINE {
      return mix(splat(layers.given->iridescence_least_thickness), splat(layers.iridescence_thickness.value),
                 shares.at(i));
    });
  }
  if (layers.clearcoat.value > 0) find_coat_normals(maps, fragments, points, out.clearcoat_normal);
  out.anisotropy.fill(layers.anisotropy.value);
  if (layers.anisotropy.value > 0) find_anisotropy(maps, points, out);
}

}  // namespace rastr::RASTR_SIMD
HWY_AFTER_NAMESPACE();
