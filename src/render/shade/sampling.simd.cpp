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

// Probes as wide as the longer of a pixel's two sides in the texture, which is OpenGL's rule.
template <bool Solid>
void choose_isotropic_levels(const Texture& texture, const Mipmaps& mipmaps, const Gradient3& in, int count,
                             Probes& probes) {
  if (mipmaps.levels == 1) {
    choose_first_level(count, probes);
    return;
  }
  const Float3 size = size_in_texels(mipmaps);
  const auto squared_length = [&](const LaneArray3& step, int i) RASTR_INLINE {
    const Float3 side = coordinates_at(step, i, Solid) * size;
    return Solid ? dot(side, side) : side.x * side.x + side.y * side.y;
  };
  LaneArray squared_widths;
  Float widest = splat(0);
  for (int i = 0; i < count; i += lanes) {
    const Float squared = max(squared_length(in.per_x, i), squared_length(in.per_y, i));
    squared_widths.set(i, squared);
    widest = max(squared, widest);
  }
  // The margin is for the logarithm's error.
  if (texture.lod_bias <= 0 && all(less(widest, splat(0.99F)))) {
    choose_first_level(count, probes);
  } else {
    choose_levels(texture, mipmaps, squared_widths, count, probes);
  }
}

void probe_at(const Sampler& sampler, const Mipmaps& mipmaps, const LaneArray3& at, Probes& probes,
              Rgba& out) {
  place_probes(*sampler.texture, mipmaps, at, probes);
  if (mipmaps.depth[0] > 1) {
    fetch_volume_probes(sampler, mipmaps, probes, at.z, out);
  } else {
    fetch_probes(mipmaps, probes, {}, out);
  }
}

void sample_isotropic(const Sampler& sampler, const Mipmaps& mipmaps, const Gradient3& in, int count,
                      Rgba& out) {
  Probes probes;
  const auto choose = mipmaps.depth[0] > 1 ? choose_isotropic_levels<true> : choose_isotropic_levels<false>;
  choose(*sampler.texture, mipmaps, in, count, probes);
  probe_at(sampler, mipmaps, in.at, probes, out);
}

// The pixel's footprint is an ellipse. Probes as wide as its short axis are spread along its long one.
void sample_anisotropic(const Sampler& sampler, const Mipmaps& mipmaps, const Gradient3& in, int count,
                        Rgba& out) {
  const Float3 size = size_in_texels(mipmaps);
  const bool solid = mipmaps.depth[0] > 1;
  LaneArray squared_widths;
  LaneArray probe_counts;
  LaneArray3 axis;
  int max_probes = 1;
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
    probe_counts.set(i, n);
    squared_widths.set(i, major / (n * n));
    max_probes = std::max(max_probes, largest_of(nearest_int(n)));
    for (LaneArray& channel : out.channels) channel.set(i, splat(0));
  }

  if (count <= 0) return;  // or g++ 14 takes `at` for unset
  Probes probes;
  choose_levels(*sampler.texture, mipmaps, squared_widths, count, probes);
  LaneArray3 at;
  Rgba probe;
  for (int k = 0; k < max_probes; ++k) {
    for (int i = 0; i < count; i += lanes) {
      at.set(i, coordinates_at(in.at, i, solid) +
                    axis.at(i) * ((static_cast<float>(k) + 0.5F) / probe_counts.at(i) - 0.5F));
    }
    probe_at(sampler, mipmaps, at, probes, probe);
    for (int i = 0; i < count; i += lanes) {
      const Float share =
          where(less(splat(static_cast<float>(k)), probe_counts.at(i)), 1.0F / probe_counts.at(i));
      for (int c = 0; c < 4; ++c)
        out.channels[c].set(i, out.channels[c].at(i) + probe.channels[c].at(i) * share);
    }
  }
}

// Whether the texture is one flat image, read by one probe for each fragment.
bool takes_one_probe(const Sampler& map) {
  return !map.is_solid() && map.frames[1] == nullptr && map.texture->filter != Filter::anisotropic;
}

bool have_same_coordinates(const Sampler& a, const Sampler& b) {
  return a.texture->mapping == b.texture->mapping && a.texture->axis == b.texture->axis &&
         a.texture->uv_set == b.texture->uv_set && a.transform == b.transform && a.is_solid() == b.is_solid();
}

bool have_same_probes(const Sampler& a, const Sampler& b) {
  if (!takes_one_probe(a) || !takes_one_probe(b)) return false;
  const Texture& first = *a.texture;
  const Texture& second = *b.texture;
  return a.frames[0]->width[0] == b.frames[0]->width[0] && a.frames[0]->height[0] == b.frames[0]->height[0] &&
         a.frames[0]->levels == b.frames[0]->levels && first.filter == second.filter &&
         first.lod_bias == second.lod_bias && first.wrap_u == second.wrap_u &&
         first.wrap_v == second.wrap_v && have_same_coordinates(a, b);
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
  const TexelScale straight{.straightens = true};
  for (int i = 0; sampler.premultiplied && i < count; i += lanes)
    straight.write(out.rgb(i), out.channels[3].at(i), i, out);
}

const Gradient3& MapReader::mesh_positions() {
  if (!has_mesh_positions_) interpolate_mesh_positions(in_, mesh_positions_);
  has_mesh_positions_ = true;
  return mesh_positions_;
}

const Gradient3& MapReader::coordinates(const Sampler& map) {
  if (mapped_ == nullptr || !have_same_coordinates(*mapped_, map)) map_coordinates(map, *this, coordinates_);
  mapped_ = &map;
  return coordinates_;
}

const Rgba& MapReader::texels(const Sampler& map) {
  const bool is_at_hand = fetched_ != nullptr && fetched_->frames == map.frames &&
                          fetched_->premultiplied == map.premultiplied && have_same_probes(*fetched_, map);
  if (!is_at_hand) read(map, Vec4(1), texels_);
  fetched_ = &map;
  return texels_;
}

void MapReader::place(const Sampler& map) {
  const int count = in_.count;
  const Mipmaps& mipmaps = *map.frames[0];
  const bool is_placed = probed_ != nullptr && have_same_probes(*probed_, map);
  if (!is_placed) choose_isotropic_levels<false>(*map.texture, mipmaps, coordinates(map), count, probes_);
  if (!is_placed || probed_->frames[0]->lazy_levels != mipmaps.lazy_levels) {
    place_probes(*map.texture, mipmaps, coordinates(map).at, probes_);
  } else if (!mipmaps.has_addresses_of(*probed_->frames[0])) {
    page_probes(mipmaps, probes_);
  }
  probed_ = &map;
}

void MapReader::touch(const std::optional<Sampler>& map) {
  if (!map || map->frames[0] == nullptr) return;
  if (!takes_one_probe(*map)) {
    texels(*map);
  } else if (map->frames[0]->lazy_levels > 0) {
    place(*map);
  }
}

void MapReader::read(const Sampler& map, const Vec4& factor, Rgba& out) {
  const int count = in_.count;
  if (!takes_one_probe(map)) {
    sample_texture(map, coordinates(map), count, out);
    const TexelScale scale{false, factor};
    for (int i = 0; factor != Vec4(1) && i < count; i += lanes)
      scale.write(out.rgb(i), out.channels[3].at(i), i, out);
    return;
  }
  place(map);
  fetch_probes(*map.frames[0], probes_, {map.premultiplied, factor}, out);
}

void MapReader::apply(const std::optional<Sampler>& map, Varying& term) {
  if (!map) return;
  const LaneArray& factors = channel(*map);
  term.multiply(in_.count, [&](int i) RASTR_INLINE { return factors.at(i); });
}

}  // namespace rastr::RASTR_SIMD
HWY_AFTER_NAMESPACE();
