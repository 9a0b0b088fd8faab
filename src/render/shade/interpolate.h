#pragma once

#include <array>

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

// What is worked out once for a primitive: three vectors for its corners, and as many more as needed.
template <size_t Extras = 0, class Corners = Corners3>
struct PrimitiveValues {
  Corners corners;
  std::array<Float3, Extras> extras{};
};

// Where each fragment lies in its primitive. The barycentrics come from the whole, unclipped primitive and
// the fragment's position alone, so nothing but an id has to be carried through clipping and rasterising.
struct Interpolants {
  // How the batch's list of primitives goes with its fragments.
  enum class Sharing {
    all,         // one primitive has every fragment
    neighbours,  // fragments that follow each other in the same primitive share its entry
    none,        // entry i is fragment i's
  };

  const Draw* draw;
  int count;
  bool has_back_faces;

  Sharing sharing;
  int primitive_count;
  IntLaneArray vertices[3];  // for each entry; a line repeats its second, and a point its only one
  LaneArray3 positions[3];   // of those vertices, in mesh space
  // Only for Sharing::neighbours: the entry of each vector's first fragment, and each fragment's entry
  // relative to that.
  int first_entries[batch_size / lanes];
  IntLaneArray entry_offsets;

  Barycentrics barycentrics;
  Barycentrics per_x, per_y;  // their change from one shaded point to the next; only for a surface with maps
  LaneArray coverage;         // only for a smooth draw

  // The array's 16 bytes at one corner of a vector of entries.
  template <class T>
  HWY_INLINE Quads fetch(const T* array, int corner, int entry) const {
    const int32_t* indices = vertices[corner].values + entry;
    return sharing == Sharing::all ? splat_quad(array + static_cast<uint32_t>(indices[0]))
                                   : load_quads(array, indices);
  }
  template <class T>
  HWY_INLINE Corners3 corners_of(const T* array, int entry) const {
    return corners_from(xyz_of(fetch(array, 0, entry)), xyz_of(fetch(array, 1, entry)),
                        xyz_of(fetch(array, 2, entry)));
  }
  HWY_INLINE Corners3 position_corners(int entry) const {
    return corners_from(positions[0].at(entry), positions[1].at(entry), positions[2].at(entry));
  }

  // Calls body(i, values) for each vector of fragments. prepare(entry) gives the PrimitiveValues of a vector
  // of entries, so it runs far less often than the body wherever primitives cover several pixels.
  template <class Prepare, class Body>
  HWY_INLINE void for_each_vector(const Prepare& prepare, const Body& body) const {
    const int fragments = count;
    if (sharing == Sharing::all) {
      const auto values = prepare(0);
      for (int i = 0; i < fragments; i += lanes) body(i, values);
    } else if (sharing == Sharing::none) {
      for (int i = 0; i < fragments; i += lanes) body(i, prepare(i));
    } else {
      share_between_neighbours(prepare, body);
    }
  }

  // The same for an attribute of up to three numbers, as the mesh has it. The body gets its Corners3.
  template <class T, class Body>
  HWY_INLINE void interpolate(const T* array, const Body& body) const {
    for_each_vector([&](int entry) RASTR_INLINE { return PrimitiveValues<>{corners_of(array, entry)}; },
                    [&](int i, const PrimitiveValues<>& values) RASTR_INLINE { body(i, values.corners); });
  }
  template <class Body>
  HWY_INLINE void interpolate_position(const Body& body) const {
    for_each_vector([&](int entry) RASTR_INLINE { return PrimitiveValues<>{position_corners(entry)}; },
                    [&](int i, const PrimitiveValues<>& values) RASTR_INLINE { body(i, values.corners); });
  }

 private:
  template <class Prepare, class Body>
  HWY_INLINE void share_between_neighbours(const Prepare& prepare, const Body& body) const {
    using Values = decltype(prepare(0));
    constexpr size_t extras = std::tuple_size_v<decltype(Values::extras)>;
    LaneArray3 table[3 + extras];
    const auto each_part = [&](Values& values, const auto& visit) RASTR_INLINE {
      auto& [a, b, c] = values.corners;
      visit(a, table[0]);
      visit(b, table[1]);
      visit(c, table[2]);
      for (size_t k = 0; k != extras; ++k) visit(values.extras[k], table[3 + k]);
    };
    int entry = 0;
    for (const int entries = primitive_count; entry < entries; entry += lanes) {
      Values values = prepare(entry);
      each_part(values,
                [&](const Float3& part, LaneArray3& column) RASTR_INLINE { column.set(entry, part); });
    }
    for (int i = 0, fragments = count; i < fragments; i += lanes) {
      const int first = first_entries[static_cast<unsigned>(i) / lanes];
      const Int offsets = entry_offsets.at(i);
      Values values;
      each_part(values, [&](Float3& part, const LaneArray3& column) RASTR_INLINE {
        part = each_of(column.at(first), [&](Float from) RASTR_INLINE { return spread(from, offsets); });
      });
      body(i, values);
    }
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
