#pragma once

#include "render/shade/interpolate.h"

HWY_BEFORE_NAMESPACE();
namespace rastr::RASTR_SIMD {

// The texture coordinates of a batch. Their third is set only for a procedural or a volume.
// `mesh_positions` is read when the surface maps by position.
void map_coordinates(const Sampler& sampler, const Interpolants& in, const Gradient3& mesh_positions,
                     Gradient3& out);

// The texture's working colour, with straight alpha, filtered over each fragment's footprint.
void sample_texture(const Sampler& sampler, const Gradient3& coordinates, int count, Rgba& out);

// Its part for a texture without texels.
void sample_procedural(const Sampler& sampler, const Gradient3& coordinates, int count, Rgba& out);

// One filtered fetch for each fragment, at a level of detail that is not yet clamped.
void probe_texture(const Sampler& sampler, const Mipmaps& mipmaps, const LaneArray3& at, const LaneArray& lod,
                   int count, Rgba& out);

// Calls use(map, texels) with the map's colours at a batch's fragments, if there is such a map.
template <class Use>
HWY_INLINE void with_map(const std::optional<Sampler>& map, const Interpolants& in,
                         const Gradient3& mesh_positions, const Use& use) {
  if (!map) return;
  Gradient3 coordinates;
  Rgba texels;
  map_coordinates(*map, in, mesh_positions, coordinates);
  sample_texture(*map, coordinates, in.count, texels);
  use(*map, texels);
}

HWY_INLINE const LaneArray& channel_of(const Sampler& map, const Rgba& texels) {
  return texels.channels[static_cast<int>(map.texture->channel)];
}

// Unit vectors along u and v, square to the normal.
struct TangentFrames {
  LaneArray3 tangent, bitangent;
};

// From the mesh's tangents. Without those it goes by how the position and `uv` change over the screen.
void find_tangent_frames(const Sampler& sampler, const Interpolants& in, const Gradient3& mesh_positions,
                         const Gradient3& uv, const LaneArray3& normals, TangentFrames& out);

// Tilt the front side's unit normals: by one map, or by the surface's normal map and bump map.
void apply_normal_map(const Sampler& map, float scale, const Interpolants& in,
                      const Gradient3& mesh_positions, LaneArray3& normals);
void apply_normal_maps(const Interpolants& in, const Gradient3& mesh_positions, LaneArray3& normals);

}  // namespace rastr::RASTR_SIMD
HWY_AFTER_NAMESPACE();
