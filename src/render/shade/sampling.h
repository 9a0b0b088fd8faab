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

// Tilts the front side's unit normals by the surface's normal map and bump map. The tangents come from how
// the position and the texture coordinates change over the screen, so a mesh needs none of its own.
void apply_normal_maps(const Interpolants& in, const Gradient3& mesh_positions, LaneArray3& normals);

}  // namespace rastr::RASTR_SIMD
HWY_AFTER_NAMESPACE();
