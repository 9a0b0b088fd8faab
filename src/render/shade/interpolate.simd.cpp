#include "render/shade/interpolate.h"

#include "render/simd/functions.h"

HWY_BEFORE_NAMESPACE();
namespace rastr::RASTR_SIMD {
namespace {

// The positions' homogeneous coordinate.
void interpolate_w(const Interpolants& in, const Barycentrics& barycentrics, LaneArray& out) {
  in.for_each_vector(in.draw->mesh->w.data(), [&](int i, const Corners3& corners) RASTR_INLINE {
    out.set(i, corners.at(barycentrics, i).x);
  });
}

}  // namespace

void interpolate_positions(const Interpolants& in, const Barycentrics& barycentrics, LaneArray3& out) {
  const Mesh& mesh = *in.draw->mesh;
  const Mat4 matrix = in.draw->view_from_mesh;
  const bool projective = glm::transpose(matrix)[3] != Vec4(0, 0, 0, 1);
  if (mesh.w.empty() && !projective && in.draw->transforms_corners) {
    const auto prepare = [&](const Quads& a, const Quads& b, const Quads& c, int /*i*/) RASTR_INLINE {
      const Corners3 p = corners_from(xyz_of(a), xyz_of(b), xyz_of(c));
      return Corners3{transform_point(matrix, p.first), transform_vector(matrix, p.to_second),
                      transform_vector(matrix, p.to_third)};
    };
    in.for_each_vector(mesh.positions.data(), prepare, [&](int i, const Corners3& corners) RASTR_INLINE {
      out.set(i, corners.at(barycentrics, i));
    });
    return;
  }
  if (mesh.w.empty() && !projective) {
    in.for_each_vector(mesh.positions.data(), [&](int i, const Corners3& corners) RASTR_INLINE {
      out.set(i, transform_point(matrix, corners.at(barycentrics, i)));
    });
    return;
  }
  LaneArray homogeneous;
  if (!mesh.w.empty()) interpolate_w(in, barycentrics, homogeneous);
  in.for_each_vector(mesh.positions.data(), [&](int i, const Corners3& corners) RASTR_INLINE {
    const Float3 p = corners.at(barycentrics, i);
    const Float w = mesh.w.empty() ? splat(1) : homogeneous.at(i);
    const Float3 view{row_times_point(matrix, 0, p, w), row_times_point(matrix, 1, p, w),
                      row_times_point(matrix, 2, p, w)};
    out.set(i, view * (1.0F / max(row_times_point(matrix, 3, p, w), splat(1e-12F))));
  });
}

void interpolate_normals(const Interpolants& in, const Barycentrics& barycentrics, LaneArray3& out) {
  const Mat3 matrix = in.draw->view_from_normal;
  if (!in.draw->transforms_corners) {
    in.for_each_vector(in.draw->mesh->normals.data(), [&](int i, const Corners3& corners) RASTR_INLINE {
      out.set(i, normalize(transform_vector(matrix, corners.at(barycentrics, i))));
    });
    return;
  }
  struct NormalCorners {
    Corners3 corners;
    bool flat;
    Float3 of_flat_face;
  };
  const auto prepare = [&](const Quads& a, const Quads& b, const Quads& c, int /*i*/) RASTR_INLINE {
    const auto unit = [&](const Quads& normal)
                          RASTR_INLINE { return normalize(transform_vector(matrix, xyz_of(normal))); };
    const Float3 first = unit(a);
    if (all(is_zero((a.a ^ b.a) | (a.b ^ b.b) | (a.c ^ b.c) | (a.a ^ c.a) | (a.b ^ c.b) | (a.c ^ c.c)))) {
      return NormalCorners{corners_from(first, first, first), true, normalize(first)};
    }
    return NormalCorners{corners_from(first, unit(b), unit(c)), false, first};
  };
  in.for_each_vector(
      in.draw->mesh->normals.data(), prepare, [&](int i, const NormalCorners& normals) RASTR_INLINE {
        out.set(i, normals.flat ? normals.of_flat_face : normalize(normals.corners.at(barycentrics, i)));
      });
}

void face_normals(const Interpolants& in, LaneArray3& out) {
  const Draw& draw = *in.draw;
  const auto prepare = [&](const Quads& a, const Quads& b, const Quads& c, int i) RASTR_INLINE {
    const auto edge = [&](const Float3& along)
                          RASTR_INLINE { return transform_vector(draw.view_from_mesh, along); };
    const Corners3 p = corners_from(xyz_of(a), xyz_of(b), xyz_of(c));
    Float3 normal = cross(edge(p.to_second), edge(p.to_third));
    if (!draw.mesh->w.empty()) {  // the plane through three homogeneous points
      const auto w = [&](int corner) RASTR_INLINE {
        return as_float(load_quads(draw.mesh->w.data(), in.vertices[corner].values + i).a);
      };
      const Float3 corners[3] = {edge(xyz_of(a)), edge(xyz_of(b)), edge(xyz_of(c))};
      normal = cross(corners[1], corners[2]) * w(0) + cross(corners[2], corners[0]) * w(1) +
               cross(corners[0], corners[1]) * w(2);
    }
    return normalize(
        normal * splat(draw.clockwise ? -1024 : 1024));  // scaled, so that a tiny face's square is in range
  };
  in.for_each_vector(draw.mesh->positions.data(), prepare,
                     [&](int i, const Float3& normal) RASTR_INLINE { out.set(i, normal); });
}

void interpolate_mesh_positions(const Interpolants& in, Gradient3& out) {
  const Mesh& mesh = *in.draw->mesh;
  in.for_each_vector(mesh.positions.data(), [&](int i, const Corners3& corners) RASTR_INLINE {
    out.at.set(i, corners.at(in.barycentrics, i));
    out.per_x.set(i, corners.change(in.per_x, i));
    out.per_y.set(i, corners.change(in.per_y, i));
  });
  if (mesh.w.empty()) return;
  in.for_each_vector(mesh.w.data(), [&](int i, const Corners3& homogeneous) RASTR_INLINE {
    const Float inverse = 1.0F / max(homogeneous.at(in.barycentrics, i).x, splat(1e-12F));
    const Float3 at = out.at.at(i) * inverse;
    out.at.set(i, at);
    out.per_x.set(i, (out.per_x.at(i) - at * homogeneous.change(in.per_x, i).x) * inverse);
    out.per_y.set(i, (out.per_y.at(i) - at * homogeneous.change(in.per_y, i).x) * inverse);
  });
}

void multiply_by_vertex_colors(const Interpolants& in, Rgba& color) {
  struct ColorCorners {
    Corners3 rgb, alpha;
  };
  const auto prepare = [](const Quads& a, const Quads& b, const Quads& c, int /*i*/) RASTR_INLINE {
    const auto alpha = [](const Quads& corner) RASTR_INLINE {
      return Float3{as_float(corner.d), splat(0), splat(0)};
    };
    return ColorCorners{corners_from(xyz_of(a), xyz_of(b), xyz_of(c)),
                        corners_from(alpha(a), alpha(b), alpha(c))};
  };
  const bool decodes = in.draw->decodes_colors;
  in.for_each_vector(in.draw->colors, prepare, [&](int i, const ColorCorners& corners) RASTR_INLINE {
    Float3 mixed = corners.rgb.at(in.barycentrics, i);
    if (decodes) mixed = {decode_srgb(mixed.x), decode_srgb(mixed.y), decode_srgb(mixed.z)};
    color.set_rgb(i, color.rgb(i) * mixed);
    color.channels[3].set(i, color.channels[3].at(i) * corners.alpha.at(in.barycentrics, i).x);
  });
}

}  // namespace rastr::RASTR_SIMD
HWY_AFTER_NAMESPACE();
