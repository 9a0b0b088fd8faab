#include "render/shade/sampling.h"
#include "render/simd/functions.h"

HWY_BEFORE_NAMESPACE();
namespace rastr::RASTR_SIMD {
namespace {

HWY_INLINE Float3 coordinates_at(const LaneArray3& planes, int i, bool solid) {
  return {planes.x.at(i), planes.y.at(i), solid ? planes.z.at(i) : splat(0)};
}

HWY_INLINE Float3 size_in_texels(const Mipmaps& mipmaps) {
  return splat(Vec3(mipmaps.width[0], mipmaps.height[0], mipmaps.depth[0]));
}

HWY_INLINE Float detail_for(Float squared_texels, float bias) {
  return rough_log2(clamp(squared_texels, 1e-30F, 1e30F)) * 0.5F + bias;
}

void sample_isotropic(const Sampler& sampler, const Mipmaps& mipmaps, const Gradient3& in, int count,
                      Rgba& out) {
  const Float3 size = size_in_texels(mipmaps);
  const bool solid = mipmaps.depth[0] > 1;
  const float bias = sampler.texture->lod_bias;
  LaneArray lod;
  for (int i = 0; i < count; i += lanes) {
    const Float3 across = coordinates_at(in.per_x, i, solid) * size;
    const Float3 up = coordinates_at(in.per_y, i, solid) * size;
    lod.set(i, detail_for(max(dot(across, across), dot(up, up)), bias));
  }
  probe_texture(sampler, mipmaps, in.at, lod, count, out);
}

// The pixel's footprint is an ellipse. Probes as wide as its short axis are spread along its long one.
void sample_anisotropic(const Sampler& sampler, const Mipmaps& mipmaps, const Gradient3& in, int count,
                        Rgba& out) {
  const Float3 size = size_in_texels(mipmaps);
  const bool solid = mipmaps.depth[0] > 1;
  LaneArray lod;
  LaneArray probes;
  LaneArray3 axis;
  int most_probes = 1;
  for (int i = 0; i < count; i += lanes) {
    const Float3 across = coordinates_at(in.per_x, i, solid);
    const Float3 up = coordinates_at(in.per_y, i, solid);
    // The squares of the axes are the eigenvalues of [e f; f g].
    const Float e = dot(across * size, across * size);
    const Float f = dot(across * size, up * size);
    const Float g = dot(up * size, up * size);
    const Float spread_apart = sqrt((e - g) * (e - g) * 0.25F + f * f);
    const Float major = (e + g) * 0.5F + spread_apart;
    const Float minor = max((e + g) * 0.5F - spread_apart, splat(0.25F));
    const Float3 direction =
        normalize(select(less(g, e), {major - g, f, splat(0)}, {f, major - e, splat(0)}));
    const Float n =
        clamp(-floor(-sqrt(major / minor)), 1, static_cast<float>(sampler.texture->max_anisotropy));
    axis.set(i, across * direction.x + up * direction.y);
    probes.set(i, n);
    lod.set(i, detail_for(major / (n * n), sampler.texture->lod_bias));
    most_probes = std::max(most_probes, largest_of(nearest_int(n)));
    for (LaneArray& channel : out.channels) channel.set(i, splat(0));
  }

  if (count <= 0) return;  // or g++ 14 takes `at` for unset
  LaneArray3 at;
  Rgba probe;
  for (int k = 0; k < most_probes; ++k) {
    for (int i = 0; i < count; i += lanes) {
      at.set(i, coordinates_at(in.at, i, solid) +
                    axis.at(i) * ((static_cast<float>(k) + 0.5F) / probes.at(i) - 0.5F));
    }
    probe_texture(sampler, mipmaps, at, lod, count, probe);
    for (int i = 0; i < count; i += lanes) {
      const Float share = where(less(splat(static_cast<float>(k)), probes.at(i)), 1.0F / probes.at(i));
      for (int c = 0; c < 4; ++c)
        out.channels[c].set(i, out.channels[c].at(i) + probe.channels[c].at(i) * share);
    }
  }
}

}  // namespace

void sample_texture(const Sampler& sampler, const Gradient3& coordinates, int count, Rgba& out) {
  if (sampler.texture->procedural) {
    sample_procedural(sampler, coordinates, count, out);
    return;
  }
  const auto sample_frame =
      sampler.texture->filter == Filter::anisotropic ? sample_anisotropic : sample_isotropic;
  sample_frame(sampler, *sampler.frames[0], coordinates, count, out);
  if (sampler.frames[1] != nullptr) {
    Rgba later;
    sample_frame(sampler, *sampler.frames[1], coordinates, count, later);
    for (int c = 0; c < 4; ++c) {
      for (int i = 0; i < count; i += lanes) {
        out.channels[c].set(i,
                            mix(out.channels[c].at(i), later.channels[c].at(i), splat(sampler.later_share)));
      }
    }
  }
  for (int i = 0; sampler.premultiplied && i < count; i += lanes) {
    out.set_rgb(i, out.rgb(i) * (1.0F / max(out.channels[3].at(i), splat(1e-9F))));
  }
}

}  // namespace rastr::RASTR_SIMD
HWY_AFTER_NAMESPACE();
