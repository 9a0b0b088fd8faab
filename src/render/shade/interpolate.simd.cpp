#include "render/shade/interpolate.h"

#include "render/simd/functions.h"

HWY_BEFORE_NAMESPACE();
namespace rastr::RASTR_SIMD {
namespace {

// Where positions have a homogeneous coordinate, or their matrix is projective.
void interpolate_homogeneous_positions(const Interpolants& in, const Barycentrics& barycentrics,
                                       LaneArray3& out) {
  const Mesh& mesh = *in.draw->mesh;
  const Mat4& matrix = in.draw->view_from_mesh;
  LaneArray homogeneous;
  fill(homogeneous, in.count, splat(1));
  if (!mesh.w.empty()) {
    in.interpolate(mesh.w.data(), [&](int i, const Corners3& corners)
                                      RASTR_INLINE { homogeneous.set(i, corners.at(barycentrics, i).x); });
  }
  in.interpolate_position([&](int i, const Corners3& corners)
                              RASTR_INLINE { out.set(i, corners.at(barycentrics, i)); });
  for (int i = 0; i < in.count; i += lanes) {
    const Float3 p = out.at(i);
    const Float w = homogeneous.at(i);
    const Float3 view{row_times_point(matrix, 0, p, w), row_times_point(matrix, 1, p, w),
                      row_times_point(matrix, 2, p, w)};
    out.set(i, view * (1.0F / max(row_times_point(matrix, 3, p, w), splat(1e-12F))));
  }
}

// Each corner's normal is made a unit vector in view space first.
void interpolate_unit_normals(const Interpolants& in, const Barycentrics& barycentrics, LaneArray3& out) {
  const Mat3 matrix = in.draw->view_from_normal;
  const Vec3* normals = in.draw->mesh->normals.data();
  bool flat = true;  // of every primitive so far; its extra is then its one normal
  const auto prepare = [&](int entry) RASTR_INLINE {
    const auto unit = [&](const Quads& normal)
                          RASTR_INLINE { return normalize(transform_vector(matrix, xyz_of(normal))); };
    const Quads a = in.fetch(normals, 0, entry);
    const Quads b = in.fetch(normals, 1, entry);
    const Quads c = in.fetch(normals, 2, entry);
    const Float3 first = unit(a);
    if (all(is_zero((a.a ^ b.a) | (a.b ^ b.b) | (a.c ^ b.c) | (a.a ^ c.a) | (a.b ^ c.b) | (a.c ^ c.c))))
      return PrimitiveValues<1>{corners_from(first, first, first), {normalize(first)}};
    flat = false;
    return PrimitiveValues<1>{corners_from(first, unit(b), unit(c)), {first}};
  };
  in.for_each_vector(prepare, [&](int i, const PrimitiveValues<1>& values) RASTR_INLINE {
    out.set(i, flat ? values.extras[0] : normalize(values.corners.at(barycentrics, i)));
  });
}

}  // namespace

void interpolate_positions(const Interpolants& in, const Barycentrics& barycentrics, LaneArray3& out) {
  const Mat4 matrix = in.draw->view_from_mesh;
  if (!in.draw->mesh->w.empty() || glm::transpose(matrix)[3] != Vec4(0, 0, 0, 1)) {
    interpolate_homogeneous_positions(in, barycentrics, out);
  } else if (in.draw->transforms_corners) {
    const auto prepare = [&](int entry) RASTR_INLINE {
      const Corners3 p = in.position_corners(entry);
      return PrimitiveValues<>{{transform_point(matrix, p.first), transform_vector(matrix, p.to_second),
                                transform_vector(matrix, p.to_third)}};
    };
    in.for_each_vector(prepare, [&](int i, const PrimitiveValues<>& values)
                                    RASTR_INLINE { out.set(i, values.corners.at(barycentrics, i)); });
  } else {
    in.interpolate_position([&](int i, const Corners3& corners) RASTR_INLINE {
      out.set(i, transform_point(matrix, corners.at(barycentrics, i)));
    });
  }
}

void interpolate_normals(const Interpolants& in, const Barycentrics& barycentrics, LaneArray3& out) {
  if (in.draw->transforms_corners) {
    interpolate_unit_normals(in, barycentrics, out);
    return;
  }
  const Mat3 matrix = in.draw->view_from_normal;
  in.interpolate(in.draw->mesh->normals.data(), [&](int i, const Corners3& corners) RASTR_INLINE {
    out.set(i, transform_vector(matrix, corners.at(barycentrics, i)));
  });
  // In a loop of its own, several square roots and divisions are under way at once.
  for (int i = 0, count = in.count; i < count; i += lanes) out.set(i, normalize(out.at(i)));
}

void face_normals(const Interpolants& in, LaneArray3& out) {
  const Draw& draw = *in.draw;
  const auto prepare = [&](int entry) HWY_ATTR {
    const auto edge = [&](const Float3& along)
                          RASTR_INLINE { return transform_vector(draw.view_from_mesh, along); };
    const Corners3 p = in.position_corners(entry);
    Float3 normal = cross(edge(p.to_second), edge(p.to_third));
    if (!draw.mesh->w.empty()) {  // the plane through three homogeneous points
      const auto w = [&](int k) RASTR_INLINE { return as_float(in.fetch(draw.mesh->w.data(), k, entry).a); };
      const auto corner = [&](int k) RASTR_INLINE { return edge(in.positions[k].at(entry)); };
      normal = cross(corner(1), corner(2)) * w(0) + cross(corner(2), corner(0)) * w(1) +
               cross(corner(0), corner(1)) * w(2);
    }
    // The normal is scaled up first, so that its squared length does not underflow for a tiny face.
    normal = normalize(normal * splat(draw.clockwise ? -1024 : 1024));
    return PrimitiveValues<>{corners_from(normal, normal, normal)};
  };
  in.for_each_vector(prepare, [&](int i, const PrimitiveValues<>& values)
                                  RASTR_INLINE { out.set(i, values.corners.first); });
}

void interpolate_mesh_positions(const Interpolants& in, Gradient3& out) {
  const Mesh& mesh = *in.draw->mesh;
  in.interpolate_position([&](int i, const Corners3& corners) RASTR_INLINE {
    out.at.set(i, corners.at(in.barycentrics, i));
    out.per_x.set(i, corners.change(in.per_x, i));
    out.per_y.set(i, corners.change(in.per_y, i));
  });
  if (mesh.w.empty()) return;
  in.interpolate(mesh.w.data(), [&](int i, const Corners3& homogeneous) RASTR_INLINE {
    const Float inverse = 1.0F / max(homogeneous.at(in.barycentrics, i).x, splat(1e-12F));
    const Float3 at = out.at.at(i) * inverse;
    out.at.set(i, at);
    out.per_x.set(i, (out.per_x.at(i) - at * homogeneous.change(in.per_x, i).x) * inverse);
    out.per_y.set(i, (out.per_y.at(i) - at * homogeneous.change(in.per_y, i).x) * inverse);
  });
}

void multiply_by_vertex_colors(const Interpolants& in, Rgba& color) {
  // The extra is alpha: its value at the first corner, and its changes towards the other two.
  const auto prepare = [&](int entry) RASTR_INLINE {
    const Quads a = in.fetch(in.draw->colors, 0, entry);
    const Quads b = in.fetch(in.draw->colors, 1, entry);
    const Quads c = in.fetch(in.draw->colors, 2, entry);
    const Float first = as_float(a.d);
    return PrimitiveValues<1>{corners_from(xyz_of(a), xyz_of(b), xyz_of(c)),
                              {Float3{first, as_float(b.d) - first, as_float(c.d) - first}}};
  };
  const bool decodes = in.draw->decodes_colors;
  const Barycentrics& barycentrics = in.barycentrics;
  in.for_each_vector(prepare, [&](int i, const PrimitiveValues<1>& values) RASTR_INLINE {
    Float3 mixed = values.corners.at(barycentrics, i);
    if (decodes) mixed = {decode_srgb(mixed.x), decode_srgb(mixed.y), decode_srgb(mixed.z)};
    color.set_rgb(i, color.rgb(i) * mixed);
    const Float3& alpha = values.extras[0];
    const Float change = alpha.y * barycentrics.second.at(i) + alpha.z * barycentrics.third.at(i);
    color.channels[3].set(i, color.channels[3].at(i) * (alpha.x + change));
  });
}

}  // namespace rastr::RASTR_SIMD
HWY_AFTER_NAMESPACE();
