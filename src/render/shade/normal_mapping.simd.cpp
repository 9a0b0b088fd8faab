#include "render/shade/sampling.h"

HWY_BEFORE_NAMESPACE();
namespace rastr::RASTR_SIMD {
namespace {

// The surface's steps in view space for a pixel across and a pixel up.
struct Steps {
  Float3 across, up;
};

HWY_INLINE Steps steps_at(const Mat4& view_from_mesh, const Gradient3& mesh_positions, int i) {
  return {transform_vector(view_from_mesh, mesh_positions.per_x.at(i)),
          transform_vector(view_from_mesh, mesh_positions.per_y.at(i))};
}

HWY_INLINE Mask is_usable(const Float3& tangent) {
  return less(splat(1e-6F), dot(tangent, tangent));
}

// The mesh's own tangents, in view space, with the bitangent's side in `sides`. Returns whether all are
// usable.
bool interpolate_tangents(const Interpolants& in, LaneArray3& tangents, LaneArray& sides) {
  const Mat3 matrix(in.draw->view_from_mesh);
  const float handedness = glm::determinant(matrix) < 0 ? -1 : 1;
  const auto prepare = [&](int entry) RASTR_INLINE {
    const auto corner = [&](int k)
                            RASTR_INLINE { return in.fetch(in.draw->mesh->tangents.data(), k, entry); };
    const auto unit = [&](const Quads& tangent)
                          RASTR_INLINE { return normalize(transform_vector(matrix, xyz_of(tangent))); };
    const Quads first = corner(0);
    return PrimitiveValues<1>{corners_from(unit(first), unit(corner(1)), unit(corner(2))),
                              {all_three(as_float(first.d) * handedness)}};
  };
  Mask usable = splat_mask(true);
  in.for_each_vector(prepare, [&](int i, const PrimitiveValues<1>& values) RASTR_INLINE {
    const Float3 tangent = values.corners.at(in.barycentrics, i);
    tangents.set(i, tangent);
    sides.set(i, values.extras[0].x);
    usable = usable & is_usable(tangent);
  });
  return all(usable);
}

// The directions in the surface in which u and v grow. With `keeps_own`, only where the mesh has no tangent.
// Each fragment is then left with either a side or a direction for v, and 0 for the other.
void derive_tangents(const Sampler& sampler, MapReader& maps, bool keeps_own, LaneArray3& tangents,
                     LaneArray3& along_vs, LaneArray& sides) {
  const Gradient3& uv = maps.coordinates(sampler);
  const Gradient3& mesh_positions = maps.mesh_positions();
  const Mat4 view_from_mesh = maps.interpolants().draw->view_from_mesh;
  for (int i = 0, count = maps.interpolants().count; i < count; i += lanes) {
    const Steps steps = steps_at(view_from_mesh, mesh_positions, i);
    const Float area = uv.per_x.x.at(i) * uv.per_y.y.at(i) - uv.per_y.x.at(i) * uv.per_x.y.at(i);
    const Float inverse_area = where(less(splat(1e-30F), abs(area)), 1.0F / area);
    Float3 along_u = (steps.across * uv.per_y.y.at(i) - steps.up * uv.per_x.y.at(i)) * inverse_area;
    Float3 along_v = (steps.up * uv.per_x.x.at(i) - steps.across * uv.per_y.x.at(i)) * inverse_area;
    if (keeps_own) {
      const Mask has_own = is_usable(tangents.at(i));
      along_u = select(has_own, tangents.at(i), along_u);
      along_v = select(has_own, splat(Vec3(0)), along_v);
      sides.set(i, where(has_own, sides.at(i)));
    }
    tangents.set(i, along_u);
    along_vs.set(i, along_v);
  }
}

// The height's change for a pixel across and a pixel up. It is measured over at least a texel, because a
// magnified texture's change from one pixel to the next is lost in its rounding.
void height_slopes(const Sampler& sampler, Gradient3& uv, int count, LaneArray& per_x, LaneArray& per_y) {
  const Mipmaps* mipmaps = sampler.frames[0];
  const Vec3 texel = mipmaps != nullptr
                         ? 1.0F / Vec3(mipmaps->width[0], mipmaps->height[0], mipmaps->depth[0])
                         : Vec3(1e-4F);
  const auto channel = static_cast<int>(sampler.texture->channel);
  for (int i = 0; i < count; i += lanes) {
    per_x.set(i, splat(0));
    per_y.set(i, splat(0));
  }
  LaneArray LaneArray3::*const axes[3] = {&LaneArray3::x, &LaneArray3::y, &LaneArray3::z};
  for (int axis = 0; axis < (sampler.is_solid() ? 3 : 2); ++axis) {
    LaneArray& at = uv.at.*axes[axis];
    const LaneArray& across = uv.per_x.*axes[axis];
    const LaneArray& up = uv.per_y.*axes[axis];
    const LaneArray center = at;
    const auto step = [&](int i) RASTR_INLINE {
      return max(max(abs(across.at(i)), abs(up.at(i))), splat(texel[axis]));
    };
    Rgba heights[2];
    for (int side = 0; side < 2; ++side) {
      for (int i = 0; i < count; i += lanes) at.set(i, center.at(i) + step(i) * (side == 0 ? -0.5F : 0.5F));
      sample_texture(sampler, uv, count, heights[side]);
    }
    at = center;
    for (int i = 0; i < count; i += lanes) {
      const Float slope = (heights[1].channels[channel].at(i) - heights[0].channels[channel].at(i)) / step(i);
      per_x.set(i, per_x.at(i) + slope * across.at(i));
      per_y.set(i, per_y.at(i) + slope * up.at(i));
    }
  }
}

void apply_bump_map(MapReader& maps, LaneArray3& normals) {
  const Interpolants& in = maps.interpolants();
  const Gradient3& mesh_positions = maps.mesh_positions();
  const Surface& surface = *in.draw->surface;
  Gradient3 uv;
  map_coordinates(*surface.bump_map, maps, uv);
  LaneArray per_x;
  LaneArray per_y;
  height_slopes(*surface.bump_map, uv, in.count, per_x, per_y);
  const bool solid = surface.bump_map->is_solid();
  for (int i = 0; i < in.count; i += lanes) {
    const Steps steps = steps_at(in.draw->view_from_mesh, mesh_positions, i);
    const auto change = [&](const LaneArray3& of) RASTR_INLINE {
      return Float3{of.x.at(i), of.y.at(i), solid ? of.z.at(i) : splat(0)};
    };
    const Float3 normal = normals.at(i);
    const Float3 face = cross(steps.across, steps.up);
    const Float3 texture_face = cross(change(uv.per_x), change(uv.per_y));
    // The surface's length for one unit of the texture, from the two areas that the pixel covers.
    const Float unit = sqrt(sqrt(dot(face, face)) * inverse_length(dot(texture_face, texture_face)));
    // The surface gradient (Mikkelsen, 2010), from the height's changes along two directions in the surface.
    const Float area = dot(face, normal);
    const Float3 gradient =
        (cross(steps.up, normal) * per_x.at(i) + cross(normal, steps.across) * per_y.at(i)) *
        where(less(splat(1e-30F), abs(area)), unit / area);
    normals.set(i, normalize(normal - gradient * splat(surface.material->bump_scale)));
  }
}

}  // namespace

void find_tangent_frames(const Sampler& sampler, MapReader& maps, const LaneArray3& normals,
                         TangentFrames& out) {
  const Interpolants& in = maps.interpolants();
  const bool given = !in.draw->mesh->tangents.empty() && sampler.texture->mapping == Mapping::uv;
  LaneArray sides;
  const bool derived = !given || !interpolate_tangents(in, out.tangent, sides);
  if (derived) derive_tangents(sampler, maps, given, out.tangent, out.bitangent, sides);
  for (int i = 0, count = in.count; i < count; i += lanes) {
    const Float3 normal = normals.at(i);
    const Float3 along_u = out.tangent.at(i);
    const Float3 tangent = normalize(along_u - normal * dot(normal, along_u));
    const Float3 side = cross(normal, tangent);
    Mask is_mirrored = splat_mask(false);
    if (given) is_mirrored = less(sides.at(i), splat(0));
    if (derived) is_mirrored = is_mirrored | less(dot(side, out.bitangent.at(i)), splat(0));
    out.tangent.set(i, tangent);
    out.bitangent.set(i, side * select(is_mirrored, splat(-1), splat(1)));
  }
}

void apply_normal_map(const Sampler& map, float scale, MapReader& maps, LaneArray3& normals) {
  TangentFrames frames;
  find_tangent_frames(map, maps, normals, frames);
  const Rgba& texels = maps.texels(map);
  for (int i = 0, count = maps.interpolants().count; i < count; i += lanes) {
    const Float3 tilt = texels.rgb(i) * splat(2) - splat(Vec3(1));
    normals.set(
        i, normalize(frames.tangent.at(i) * (tilt.x * scale) + frames.bitangent.at(i) * (tilt.y * scale) +
                     normals.at(i) * max(tilt.z, splat(1e-3F))));
  }
}

void apply_normal_maps(MapReader& maps, LaneArray3& normals) {
  const Surface& surface = *maps.interpolants().draw->surface;
  if (surface.normal_map)
    apply_normal_map(*surface.normal_map, surface.material->normal_scale, maps, normals);
  if (surface.bump_map) apply_bump_map(maps, normals);
}

}  // namespace rastr::RASTR_SIMD
HWY_AFTER_NAMESPACE();
