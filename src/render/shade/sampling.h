#pragma once

#include <optional>

#include "render/shade/interpolate.h"
#include "render/shade/texels.h"

HWY_BEFORE_NAMESPACE();
namespace rastr::RASTR_SIMD {

// The texture's working colour, with straight alpha, filtered over each fragment's footprint.
void sample_texture(const Sampler& sampler, const Gradient3& coordinates, int count, Rgba& out);

// Its part for a texture without texels.
void sample_procedural(const Sampler& sampler, const Gradient3& coordinates, int count, Rgba& out);

// Reads a surface's maps at a batch's fragments. A material's maps mostly have the same coordinates and size,
// and often share an image, so each step's result is kept for the next map.
class MapReader {
 public:
  explicit MapReader(const Interpolants& in) : in_(in) {}

  void start_batch() {
    has_mesh_positions_ = false;
    mapped_ = probed_ = fetched_ = nullptr;
  }

  const Interpolants& interpolants() const { return in_; }
  const Gradient3& mesh_positions();

  // These two hold until the next map is read. The third coordinate is set only for a procedural or a volume.
  const Gradient3& coordinates(const Sampler& map);
  const Rgba& texels(const Sampler& map);

  // The map's colours times `factor`.
  void read(const Sampler& map, const Vec4& factor, Rgba& out);

  // Reads no texels. It only pages in the tiles that read() would need or, in a feedback pass, notes them.
  void touch(const std::optional<Sampler>& map);

  // The channel that a scalar map uses.
  const LaneArray& channel(const Sampler& map) {
    return texels(map).channels[static_cast<int>(map.texture->channel)];
  }
  // Multiply by a map, if there is one.
  void apply(const std::optional<Sampler>& map, Varying& term);
  void apply(const std::optional<Sampler>& map, Varying3& term) {
    if (map) term.multiply(in_.count, texels(*map));
  }

 private:
  void place(const Sampler& map);

  const Interpolants& in_;
  bool has_mesh_positions_ = false;
  // The maps that coordinates_, probes_ and texels_ were made for.
  const Sampler* mapped_ = nullptr;
  const Sampler* probed_ = nullptr;
  const Sampler* fetched_ = nullptr;
  Gradient3 coordinates_;
  Probes probes_;
  Rgba texels_;
  Gradient3 mesh_positions_;
};

// The texture coordinates of a batch.
void map_coordinates(const Sampler& sampler, MapReader& maps, Gradient3& out);

// Unit vectors along u and v, square to the normal.
struct TangentFrames {
  LaneArray3 tangent, bitangent;
};

// From the mesh's tangents. Without those it goes by how the position and the map's coordinates change over
// the screen.
void find_tangent_frames(const Sampler& sampler, MapReader& maps, const LaneArray3& normals,
                         TangentFrames& out);

// Tilt the front side's unit normals: by one map, or by the surface's normal map and bump map.
void apply_normal_map(const Sampler& map, float scale, MapReader& maps, LaneArray3& normals);
void apply_normal_maps(MapReader& maps, LaneArray3& normals);

}  // namespace rastr::RASTR_SIMD
HWY_AFTER_NAMESPACE();
