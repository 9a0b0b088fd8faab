
#include <algorithm>

#include "render/shade/sampling.h"
#include "render/simd/functions.h"

HWY_BEFORE_NAMESPACE();
namespace rastr::RASTR_SIMD {
namespace {

// corners_at(entry) gives the coordinates at the corners of a vector of primitives.
template <bool HasThird, class CornersAt>
HWY_INLINE void interpolate_coordinates(const Mat4& matrix, const Interpolants& in,
                                        const CornersAt& corners_at, Gradient3& out) {
  const auto prepare = [&](int entry) RASTR_INLINE {
    const Corners3 uv = corners_at(entry);
    const auto flat = [&](const Float3& v) RASTR_INLINE {
      const Float3 mapped = splat(Vec3(matrix[0])) * v.x + splat(Vec3(matrix[1])) * v.y;
      return Float3{mapped.x, mapped.y, HasThird ? mapped.z : splat(0)};
    };
    return PrimitiveValues<>{
        {flat(uv.first) + splat(Vec3(matrix[3])), flat(uv.to_second), flat(uv.to_third)}};
  };
  in.for_each_vector(prepare, [&](int i, const PrimitiveValues<>& values) RASTR_INLINE {
    const auto put = [&](LaneArray3& to, const Float3& v) RASTR_INLINE {
      to.x.set(i, v.x);
      to.y.set(i, v.y);
      if (HasThird) to.z.set(i, v.z);
    };
    put(out.at, values.corners.at(in.barycentrics, i));
    put(out.per_x, values.corners.change(in.per_x, i));
    put(out.per_y, values.corners.change(in.per_y, i));
  });
}

// A triangle is half a quad, whose diagonal is its longest edge. The two halves run along that edge in
// opposite directions, which tells them apart.
Corners3 face_corners(const Float3& a, const Float3& b, const Float3& c) {
  const Float3 edges[3] = {normalize(c - b), normalize(a - c), normalize(b - a)};
  // The longest edge faces the widest angle.
  const Float cosines[3] = {dot(edges[1], edges[2]), dot(edges[2], edges[0]), dot(edges[0], edges[1])};
  const Mask at_first = at_most(max(cosines[1], cosines[2]), cosines[0]);
  const Mask at_second = but_not(at_most(cosines[2], cosines[1]), at_first);
  const Float3 diagonal = select(at_first, edges[0], select(at_second, edges[1], edges[2]));
  const Float upper = where(is_positive(diagonal.y + diagonal.x * 0.01F - diagonal.z * 0.0001F), splat(1));
  const Float lower = 1.0F - upper;
  const Float3 apex{lower, upper, splat(0)};
  const Float3 next{lower, lower, splat(0)};
  const Float3 last{upper, upper, splat(0)};
  return corners_from(select(at_first, apex, select(at_second, last, next)),
                      select(at_first, next, select(at_second, apex, last)),
                      select(at_first, last, select(at_second, next, apex)));
}

// From mesh space to the space that a mapping works in: the model's box from -0.5 to 0.5, with `axis` as y.
Mat4 mapping_from_mesh(const Texture& texture, const Item& item) {
  const DMat4 model_from_mesh = item.piece != nullptr ? item.piece->model_from_mesh : DMat4(1);
  if (texture.mapping == Mapping::object) return Mat4(model_from_mesh);
  const Bounds& box = *item.model_bounds;
  if (box.empty()) return Mat4(model_from_mesh);
  const double longest = std::max({box.size().x, box.size().y, box.size().z, 1e-30});
  const bool stretched = texture.mapping == Mapping::planar || texture.mapping == Mapping::bounds;
  DVec3 size = stretched ? glm::max(box.size(), longest * 1e-6) : DVec3(longest);
  if (texture.mapping == Mapping::cylindrical) {
    size[static_cast<int>(texture.axis)] =
        std::max(box.size()[static_cast<int>(texture.axis)], longest * 1e-6);
  }
  const DMat4 unit_from_mesh = scaling(1.0 / size) * translation(-box.center()) * model_from_mesh;
  if (texture.mapping == Mapping::bounds) return Mat4(translation(DVec3(0.5)) * unit_from_mesh);
  if (texture.axis == Axis::y || texture.mapping == Mapping::box) return Mat4(unit_from_mesh);
  const DMat4 facing = texture.axis == Axis::x ? rotation({0, 1, 0}, -90) : DMat4(1);
  return Mat4(rotation({1, 0, 0}, -90) * facing * unit_from_mesh);
}

// Each side is upright as seen from outside.
HWY_INLINE Float3 box_coordinates(const Float3& p, const Float3& normal) {
  const Mask along_y = at_most(max(abs(normal.x), abs(normal.z)), abs(normal.y));
  const Mask along_x = less(abs(normal.z), abs(normal.x));
  const Float u =
      select(along_x, select(is_positive(normal.x), -p.z, p.z), select(is_positive(normal.z), p.x, -p.x));
  return {select(along_y, p.x, u) + 0.5F,
          select(along_y, select(is_positive(normal.y), -p.z, p.z), p.y) + 0.5F, splat(0)};
}

Float3 project(Mapping mapping, const Float3& p, const Float3& normal) {
  if (mapping == Mapping::object || mapping == Mapping::bounds) return p;
  if (mapping == Mapping::planar) return {p.x + 0.5F, 0.5F - p.z, splat(0)};
  if (mapping == Mapping::box) return box_coordinates(p, normal);
  const Float radius = sqrt(p.x * p.x + p.z * p.z);
  const Float from_top = atan2_turns(radius, p.y);
  if (mapping == Mapping::shrink_wrap) {
    const Float scale = from_top / max(radius, splat(1e-20F));
    return {p.x * scale + 0.5F, 0.5F - p.z * scale, splat(0)};
  }
  return {atan2_turns(p.x, p.z) + 0.5F, mapping == Mapping::cylindrical ? p.y + 0.5F : 1.0F - from_top * 2,
          splat(0)};
}

// Each fragment is mapped on its own, so no triangle straddles a seam or a pole.
void project_positions(const Sampler& sampler, const Interpolants& in, const Gradient3& positions,
                       Gradient3& out) {
  const Mapping mapping = sampler.texture->mapping;
  const Mat4 matrix = mapping_from_mesh(*sampler.texture, *in.draw->item);
  const bool wraps = mapping == Mapping::cylindrical || mapping == Mapping::spherical;
  const Buffer<Vec3>& normals = in.draw->mesh->normals;
  LaneArray3 normal;
  if (mapping == Mapping::box && !normals.empty()) {
    const Mat3 turn(normal_matrix(DMat3(matrix)));
    in.interpolate(normals.data(), [&](int i, const Corners3& corners) RASTR_INLINE {
      normal.set(i, transform_vector(turn, corners.at(in.barycentrics, i)));
    });
  }
  for (int i = 0; i < in.count; i += lanes) {
    const Float3 facing = mapping == Mapping::box && !normals.empty() ? normal.at(i) : splat(Vec3(0, 0, 1));
    const Float3 p = transform_point(matrix, positions.at.at(i));
    const Float3 at = project(mapping, p, facing);
    const auto change = [&](const LaneArray3& step) RASTR_INLINE {
      Float3 moved = project(mapping, p + transform_vector(matrix, step.at(i)), facing) - at;
      if (wraps) moved.x = moved.x - round(moved.x);  // the short way round
      return transform_vector(sampler.transform, moved);
    };
    out.at.set(i, transform_point(sampler.transform, at));
    out.per_x.set(i, change(positions.per_x));
    out.per_y.set(i, change(positions.per_y));
  }
}

}  // namespace

void map_coordinates(const Sampler& sampler, MapReader& maps, Gradient3& out) {
  const Interpolants& in = maps.interpolants();
  const Mesh& mesh = *in.draw->mesh;
  const Texture& texture = *sampler.texture;
  const Buffer<Vec2>& uvs = texture.uv_set == 1 && !mesh.second_uvs.empty() ? mesh.second_uvs : mesh.uvs;
  const auto on_faces = [&](int entry) RASTR_INLINE {
    return face_corners(in.positions[0].at(entry), in.positions[1].at(entry), in.positions[2].at(entry));
  };
  const auto as_given = [&](int entry) RASTR_INLINE { return in.corners_of(uvs.data(), entry); };
  if (texture.mapping == Mapping::face) {
    interpolate_coordinates<true>(sampler.transform, in, on_faces, out);
  } else if (texture.mapping != Mapping::uv) {
    project_positions(sampler, in, maps.mesh_positions(), out);
  } else if (!uvs.empty() && sampler.is_solid()) {
    interpolate_coordinates<true>(sampler.transform, in, as_given, out);
  } else if (!uvs.empty()) {
    interpolate_coordinates<false>(sampler.transform, in, as_given, out);
  } else {
    for (int i = 0; i < in.count; i += lanes) {
      out.at.set(i, splat(Vec3(sampler.transform[3])));
      out.per_x.set(i, splat(Vec3(0)));
      out.per_y.set(i, splat(Vec3(0)));
    }
  }
}

}  // namespace rastr::RASTR_SIMD
HWY_AFTER_NAMESPACE();
