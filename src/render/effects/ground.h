#pragma once

#include "render/effects/sky_shadow.h"

namespace rastr {

// The floor under a subject: its axes, and the subject's extent along them from `origin`, which lies on it.
struct Floor {
  Basis axes;
  DVec3 origin;
  DVec3 size;  // the subject reaches size / 2 to each side, and size.y up

  double span() const { return glm::length(size); }
  DMat4 world_from_floor() const { return glm::inverse(axes.local_from_world(origin)); }
};

// The scenery that the pass's `ground` asks for, under `items` or else under the pass's sequence_extent. With
// `sky`, the shadow is that sky's.
Items make_ground(const Pass& pass, const Items& items, const SkyShadows* sky, DepthMaps& depth_maps,
                  Arena& arena);

// What a fitted camera keeps in view over a sequence of frames: the pass's sequence_extent, with room for its
// shadow on the ground. Empty outside a sequence.
Items sequence_subject(const Pass& pass, Arena& arena);

// The parts of make_ground().
void add_ground_shadow(const Ground& ground, const Floor& floor, const Items& items, DepthMaps& depth_maps,
                       Arena& arena, Items& scenery);
void add_sky_ground_shadow(const Ground& ground, const Floor& floor, const SkyShadows& sky, Arena& arena,
                           Items& scenery);
void add_ground_grid(const Ground& ground, const Floor& floor, const Basis& camera, Arena& arena,
                     Items& scenery);

// An unlit item of scenery.
Item scenery_item(Mesh mesh, Material material, State state, const DMat4& world_from_mesh, Arena& arena);

}  // namespace rastr
