#include "render/geometry/clip.h"

#include <bit>
#include <cmath>

namespace rastr {
namespace {

struct ClipVertex {
  DVec4 window;
  DVec4 position;  // in the mesh, for the user's planes
  uint32_t outside;
  const ScreenVertex* original;
  int edge;
};

Vec4 mesh_position(const Mesh& mesh, uint32_t index) {
  return {mesh.positions[index], mesh.w.empty() ? 1 : mesh.w[index]};
}

ClipVertex clip_vertex(const VertexJob& job, uint32_t index, int edge) {
  return {DVec4(window_position(*job.draw, index)), DVec4(mesh_position(*job.draw->mesh, index)),
          job.vertices[index].outside & ~outside::viewport, &job.vertices[index], edge};
}

double distance_inside(const VertexJob& job, const ClipVertex& vertex, int bit) {
  const DVec4& p = vertex.window;
  if (bit == outside::near_bit) return p.z;
  if (bit == outside::far_bit) return p.w - p.z;
  if (bit >= outside::user_bit)
    return glm::dot(DVec4(job.draw->clip_planes[bit - outside::user_bit]), vertex.position);
  const int side = bit - outside::guard_bit;
  const double beyond_low = p[side / 2] - p.w * job.guard[side];
  return side % 2 == 0 ? beyond_low : -beyond_low;
}

// Always from the inside vertex outward, and only against the planes that the edge's own ends are outside. So
// the two triangles that share an edge cut it at one point.
ClipVertex cut(const VertexJob& job, const ClipVertex& in, const ClipVertex& out, int bit) {
  const double inside = std::max(0.0, distance_inside(job, in, bit));
  const double beyond = std::max(0.0, -distance_inside(job, out, bit));
  const double t = inside > 0 ? inside / (inside + beyond) : 0;
  ClipVertex vertex{in.window + (out.window - in.window) * t, in.position + (out.position - in.position) * t,
                    0, nullptr, 0};
  for (uint32_t later = (in.outside | out.outside) >> (bit + 1) << (bit + 1); later != 0;
       later &= later - 1) {
    const int other = std::countr_zero(later);
    if (!(distance_inside(job, vertex, other) >= 0)) vertex.outside |= 1U << other;
  }
  return vertex;
}

// False for a vertex that has no place on the screen, which only arithmetic overflow leaves.
bool project(const VertexJob& job, const ClipVertex& vertex, ScreenVertex& screen) {
  if (vertex.original != nullptr) {
    screen = *vertex.original;
    return true;
  }
  const DVec4 p = DVec4(DVec3(vertex.window), 1) / vertex.window.w;
  if (!(vertex.window.w > 1e-30) || !std::isfinite(p.x + p.y + p.z)) return false;
  const auto snap = [](double pixels, double low, double high) {
    return static_cast<int32_t>(std::rint(std::clamp(pixels, low, high) * subpixels));
  };
  screen = {snap(p.x, job.guard[0], job.guard[1]), snap(p.y, job.guard[2], job.guard[3]),
            static_cast<float>(job.draw->depth.from_inverse_w ? p.w : std::clamp(p.z, 0.0, 1.0)), 0};
  return true;
}

Clipped project_all(const VertexJob& job, const ClipVertex* vertices, int count) {
  Clipped clipped;
  for (int i = 0; i < count; ++i) {
    if (!project(job, vertices[i], clipped.vertices[i])) return clipped;
    clipped.edges[i] = vertices[i].edge;
  }
  clipped.count = count;
  return clipped;
}

}  // namespace

Vec4 window_position(const Draw& draw, uint32_t index) {
  const Vec4 p = mesh_position(*draw.mesh, index);
  const Mat4& m = draw.window_from_mesh;
  return m[0] * p.x + m[1] * p.y + m[2] * p.z + m[3] * p.w;
}

// Sutherland-Hodgman clipping, in homogeneous coordinates.
Clipped clip_triangle(const VertexJob& job, const uint32_t* indices) {
  std::array<ClipVertex, Clipped::max_vertices> rings[2];
  ClipVertex* from = rings[0].data();
  ClipVertex* to = rings[1].data();
  int count = 3;
  for (int corner = 0; corner < 3; ++corner) from[corner] = clip_vertex(job, indices[corner], corner);

  for (uint32_t planes = from[0].outside | from[1].outside | from[2].outside; planes != 0;
       planes &= planes - 1) {
    const int bit = std::countr_zero(planes);
    int kept = 0;
    for (int i = 0; i < count && kept + 2 <= Clipped::max_vertices; ++i) {
      const ClipVertex& here = from[i];
      const ClipVertex& next = from[(i + 1) % count];
      const bool here_inside = (here.outside >> bit & 1) == 0;
      if (here_inside) to[kept++] = here;
      if (here_inside == ((next.outside >> bit & 1) == 0)) continue;
      to[kept] = here_inside ? cut(job, here, next, bit) : cut(job, next, here, bit);
      to[kept++].edge = !here_inside               ? here.edge
                        : bit >= outside::user_bit ? Clipped::user_edge
                                                   : Clipped::volume_edge;
    }
    std::swap(from, to);
    count = kept;
  }
  return project_all(job, from, count);
}

Clipped clip_line(const VertexJob& job, uint32_t from, uint32_t to) {
  ClipVertex ends[2] = {clip_vertex(job, from, 0), clip_vertex(job, to, 0)};
  while ((ends[0].outside | ends[1].outside) != 0) {
    if ((ends[0].outside & ends[1].outside) != 0) return project_all(job, ends, 0);
    const int bit = std::countr_zero(ends[0].outside | ends[1].outside);
    const int out = static_cast<int>(ends[1].outside >> bit & 1);
    ends[out] = cut(job, ends[1 - out], ends[out], bit);
  }
  return project_all(job, ends, 2);
}

}  // namespace rastr
