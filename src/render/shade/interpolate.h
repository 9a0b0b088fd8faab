#pragma once

#include <span>

#include "render/data/draw.h"
#include "render/data/fragments.h"
#include "render/simd/quads.h"

HWY_BEFORE_NAMESPACE();
namespace rastr::RASTR_SIMD {

// The barycentric coordinates of a primitive's second and third corner. The first has what is left of 1.
struct Barycentrics {
  LaneArray second, third;
};

// A vertex attribute at the three corners of each lane's primitive.
struct Corners3 {
  Float3 first, to_second, to_third;

  HWY_INLINE Float3 change(const Barycentrics& barycentrics, int i) const {
    return to_second * barycentrics.second.at(i) + to_third * barycentrics.third.at(i);
  }
  HWY_INLINE Float3 at(const Barycentrics& barycentrics, int i) const {
    return first + change(barycentrics, i);
  }
};

HWY_INLINE Float3 xyz_of(const Quads& quads) {
  return {as_float(quads.a), as_float(quads.b), as_float(quads.c)};
}

HWY_INLINE Corners3 corners_from(const Float3& a, const Float3& b, const Float3& c) {
  return {a, b - a, c - a};
}

// Where each fragment lies in its primitive. The barycentrics come from the whole, unclipped primitive and
// the fragment's position alone, so nothing but an id has to be carried through clipping and rasterising.
struct Interpolants {
  const Draw* draw;
  int count;
  IntLaneArray vertices[3];  // a line repeats its second, and a point its only one
  // Vectors in a row that have the same primitives. Only the first of them has its `vertices` set.
  struct Group {
    int begin, end;
    bool one_primitive;
  };
  Group groups[batch_size / lanes];
  int group_count;
  Barycentrics barycentrics;
  Barycentrics per_x, per_y;  // their change from one shaded point to the next; only for a surface with maps
  LaneArray coverage;         // only for a smooth draw

  // Calls body(i, prepare(first, second, third)) for each vector, with the array's 16 bytes at each corner.
  // Over a large triangle the corners are fetched and prepared once.
  template <class T, class Prepare, class Body>
  HWY_INLINE void for_each_vector(const T* array, const Prepare& prepare, const Body& body) const {
    for (const Group group : std::span(groups, group_count)) {
      const auto corner = [&](int k) RASTR_INLINE {
        const int32_t* indices = vertices[k].values + group.begin;
        return group.one_primitive ? splat_quad(array + static_cast<uint32_t>(indices[0]))
                                   : load_quads(array, indices);
      };
      const auto corners = prepare(corner(0), corner(1), corner(2), group.begin);
      for (int i = group.begin; i < group.end; i += lanes) body(i, corners);
    }
  }

  // The same for an attribute of up to three numbers.
  template <class T, class Body>
  HWY_INLINE void for_each_vector(const T* array, const Body& body) const {
    for_each_vector(
        array,
        [](const Quads& a, const Quads& b, const Quads& c, int /*i*/)
            RASTR_INLINE { return corners_from(xyz_of(a), xyz_of(b), xyz_of(c)); },
        body);
  }
};

// `spacing` is the distance between shaded points, in pixels.
void locate_fragments(const Draw& draw, const Fragments& fragments, Interpolation interpolation,
                      float spacing, Interpolants& out);

// In view space.
void interpolate_positions(const Interpolants& in, const Barycentrics& barycentrics, LaneArray3& out);
// In view space, of unit length, on the front side.
void interpolate_normals(const Interpolants& in, const Barycentrics& barycentrics, LaneArray3& out);
void face_normals(const Interpolants& in, LaneArray3& out);

// The position in the mesh, and its change along the screen's axes.
struct Gradient3 {
  LaneArray3 at, per_x, per_y;
};
void interpolate_mesh_positions(const Interpolants& in, Gradient3& out);

void multiply_by_vertex_colors(const Interpolants& in, Rgba& color);

}  // namespace rastr::RASTR_SIMD
HWY_AFTER_NAMESPACE();
