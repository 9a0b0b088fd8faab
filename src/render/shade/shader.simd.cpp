#include "render/shade/shader.h"

#include <algorithm>

#include "render/shade/layer_points.h"
#include "render/shade/tone_map.h"
#include "render/simd/compare.h"
#include "render/simd/functions.h"

HWY_BEFORE_NAMESPACE();
namespace rastr::RASTR_SIMD {

Shader::Shader(const BandJob& job, const Shot& shot)
    : job_(job),
      shot_(shot),
      spacing_(job.grid.shades_samples() ? 1 / std::sqrt(static_cast<float>(job.grid.samples())) : 1) {}

void Shader::find_base_color() {
  const Surface& surface = *draw_->surface;
  const int count = points_.count;
  Rgba& base = points_.base;
  if (surface.color_map) {
    maps_.read(*surface.color_map, surface.color, base);
  } else {
    for (int c = 0; c < 4; ++c) fill(base.channels[c], count, splat(surface.color[c]));
  }
  if (draw_->colors != nullptr) multiply_by_vertex_colors(interpolants_, base);
  if (!surface.opacity_map) return;
  const LaneArray& opacity = maps_.channel(*surface.opacity_map);
  for (int i = 0; i < count; i += lanes) base.channels[3].set(i, base.channels[3].at(i) * opacity.at(i));
}

void Shader::settle_alpha() {
  const Material& material = *draw_->surface->material;
  const State& state = *draw_->state;
  const bool own_alpha = draw_->own_alpha;
  const int count = points_.count;
  if (!draw_->smooth && !draw_->discards) {
    for (int i = 0; i < count; i += lanes)
      color_.channels[3].set(i, own_alpha ? saturate(points_.base.channels[3].at(i)) : splat(1));
    return;
  }
  for (int i = 0; i < count; i += lanes) {
    const Float alpha = saturate(points_.base.channels[3].at(i));
    const Float coverage = draw_->smooth ? interpolants_.coverage.at(i) : splat(1);
    color_.channels[3].set(i, own_alpha ? alpha * coverage : coverage);
    if (!draw_->discards) continue;
    Mask kept = is_positive(coverage);
    if (material.alpha_mode == AlphaMode::mask) kept = kept & at_most(splat(material.alpha_cutoff), alpha);
    if (draw_->item->cut_out > 0 && material.alpha_mode == AlphaMode::blend)
      kept = kept & at_most(splat(draw_->item->cut_out), alpha);
    if (state.alpha_test)
      kept = kept & compare(state.alpha_test->func, alpha * coverage, splat(state.alpha_test->ref));
    kept_.set(i, where(kept, splat(1)));
  }
}

void Shader::cut_out_glass() {
  const Surface& surface = *draw_->surface;
  find_transmission(maps_, layers_.transmission);
  points_.metalness.fill(surface.material->metalness);
  maps_.apply(surface.metalness_map, points_.metalness);
  for (int i = 0; i < points_.count; i += lanes)
    kept_.set(i, where(at_most(layers_.transmission.at(i) * (1.0F - points_.metalness.at(i)), splat(0.5F)),
                       kept_.at(i)));
}

void Shader::find_geometry(const Barycentrics& barycentrics) {
  const Mesh& mesh = *draw_->mesh;
  const Surface& surface = *draw_->surface;
  interpolate_positions(interpolants_, barycentrics, points_.position);
  if (mesh.normals.empty()) {
    for (int i = 0; i < points_.count; i += lanes) points_.normal.set(i, splat(Vec3(0, 0, 1)));
    return;
  }
  if (surface.material->shading == Shading::flat && mesh.primitive == Primitive::triangles) {
    face_normals(interpolants_, points_.normal);
  } else {
    interpolate_normals(interpolants_, barycentrics, points_.normal);
  }
  if ((surface.normal_map || surface.bump_map) && job_.plan.product != Product::g_buffer)
    apply_normal_maps(maps_, points_.normal);
  face_the_viewer();
}

// Finds the direction to the viewer where that is needed, and turns the normals to the side that is seen.
void Shader::face_the_viewer() {
  const Surface& surface = *draw_->surface;
  const bool unoriented = draw_->mesh->normals_unoriented;
  const int count = points_.count;
  if (surface.material->shading == Shading::pbr || surface.specular != Vec3(0) || unoriented) {
    const Vec4 viewer = shot_.view.viewer;
    for (int i = 0; i < count; i += lanes)
      points_.to_viewer.set(i, normalize(splat(Vec3(viewer)) - points_.position.at(i) * splat(viewer.w)));
  }
  if (!unoriented && !interpolants_.has_back_faces) return;
  for (int i = 0; i < count; i += lanes) {
    const Float3 normal = points_.normal.at(i);
    const Mask turned =
        unoriented ? less(dot(normal, points_.to_viewer.at(i)), splat(0)) : fragments_->back_faces(i);
    points_.normal.set(i, normal * select(turned, splat(-1), splat(1)));
  }
}

void Shader::find_material() {
  const Surface& surface = *draw_->surface;
  const Material& material = *surface.material;
  const int count = points_.count;
  points_.specular.fill(material.shading == Shading::pbr ? Vec3(1) : surface.specular);
  points_.roughness.fill(material.roughness);
  points_.metalness.fill(material.metalness);
  points_.ambient_occlusion.fill(1);
  maps_.apply(surface.specular_map, points_.specular);
  maps_.apply(surface.roughness_map, points_.roughness);
  maps_.apply(surface.metalness_map, points_.metalness);
  if (surface.occlusion_map) {
    const LaneArray& open = maps_.channel(*surface.occlusion_map);
    const float strength = material.occlusion_strength;
    points_.ambient_occlusion.assign(count,
                                     [&](int i) RASTR_INLINE { return (open.at(i) - 1) * strength + 1; });
  }
  if (shot_.lighting.ssao != nullptr) apply_ssao(shot_.lighting, *fragments_, points_);
  points_.brightest_blocker = draw_->is_slab ? 0.2F : 0.85F;
  if (shot_.lighting.sky_visibility != nullptr) apply_sky_visibility(shot_.lighting, *fragments_, points_);
}

// Gouraud shading: each fragment mixes the light at its primitive's three corners.
void Shader::light_corners() {
  Reflected corners[3];
  Barycentrics at_corner;
  for (int corner = 0; corner < 3; ++corner) {
    for (int i = 0; i < points_.count; i += lanes) {
      at_corner.second.set(i, splat(corner == 1 ? 1 : 0));
      at_corner.third.set(i, splat(corner == 2 ? 1 : 0));
    }
    find_geometry(at_corner);
    reflect_blinn_phong(shot_.lighting, points_, corners[corner]);
  }
  for (LaneArray3 Reflected::*term : {&Reflected::diffuse, &Reflected::gloss}) {
    for (int i = 0; i < points_.count; i += lanes) {
      const Corners3 light =
          corners_from((corners[0].*term).at(i), (corners[1].*term).at(i), (corners[2].*term).at(i));
      (reflected_.*term).set(i, light.at(interpolants_.barycentrics, i));
    }
  }
  find_geometry(interpolants_.barycentrics);
}

void Shader::light() {
  switch (draw_->surface->material->shading) {
    case Shading::gouraud:
      light_corners();
      break;
    case Shading::pbr:
      if (layered_) {
        find_layer_points(maps_, *fragments_, points_, layers_);
        reflect_layered(shot_, layers_, points_, reflected_, clearness_);
      } else {
        reflect_metallic_roughness(shot_.lighting, points_, reflected_);
      }
      break;
    case Shading::flat:
    case Shading::phong:
      reflect_blinn_phong(shot_.lighting, points_, reflected_);
      break;
    case Shading::unlit:
      break;
  }
}

void Shader::find_emission() {
  points_.emissive.fill(draw_->surface->emissive);
  maps_.apply(draw_->surface->emissive_map, points_.emissive);
}

bool Shader::maps_tones() const {
  const ToneMap& tone_map = job_.plan.image.tone_map;
  return job_.plan.product == Product::radiance || tone_map.curve != ToneCurve::none ||
         tone_map.exposure != 1;
}

// Further colour buffers may ask for the terms that one step leaves out.
bool Shader::shades_in_one_step() const {
  const Shading shading = draw_->surface->material->shading;
  return (shading == Shading::phong || shading == Shading::flat) && job_.band.colors.size() == 1 &&
         !maps_tones() && is_plain_blinn_phong(shot_.lighting, points_);
}

void Shader::combine() {
  if (layered_ || maps_tones()) {
    combine_and_tone_map();
    return;
  }
  const bool lit = lit_;
  for (int i = 0, count = points_.count; i < count; i += lanes) {
    const Float3 base = points_.base.rgb(i);
    const Float3 surface =
        lit ? base * reflected_.diffuse.at(i) + points_.specular.at(i) * reflected_.gloss.at(i) : base;
    color_.set_rgb(i, saturate(points_.emissive.at(i) + surface));
  }
}

void Shader::combine_and_tone_map() {
  const bool is_glass = layered_ && is_transmissive(*draw_->surface->material);
  const bool is_scenery = draw_->item->object == nullptr;
  const bool stores_straight_alpha = draw_->own_alpha || job_.plan.image.color_space == ColorSpace::raw;
  for (int i = 0; i < points_.count; i += lanes) {
    Float3 light = points_.base.rgb(i);
    if (lit_)
      light = (layered_ ? reflected_.diffuse.at(i) : light * reflected_.diffuse.at(i)) +
              points_.specular.at(i) * reflected_.gloss.at(i);
    light = light + points_.emissive.at(i);
    Float3 color = is_scenery ? saturate(light) : displayed(job_.plan, light);
    if (is_glass) {
      // Tinted glass passes more of some colours than of others, but there is only one alpha. Alpha follows
      // the colour that passes least. The excess of the others is added, as if a white page lay behind.
      const Float3 clearness = clearness_.at(i);
      const Float clear = smallest_of(clearness);
      color = color + clearness - all_three(clear);
      if (job_.plan.product == Product::picture) color = saturate(color);
      const Float alpha =
          job_.plan.product == Product::picture ? max(1.0F - clear, largest_of(color)) : 1.0F - clear;
      if (stores_straight_alpha) color = color * (1.0F / max(alpha, splat(1e-6F)));
      color_.channels[3].set(i, color_.channels[3].at(i) * alpha);
    }
    color_.set_rgb(i, color);
  }
}

void Shader::write_g_buffer() {
  const Material& material = *draw_->surface->material;
  find_geometry(interpolants_.barycentrics);
  points_.roughness.fill(material.shading == Shading::pbr
                             ? material.roughness
                             : std::sqrt(std::sqrt(2 / (material.shininess + 2))));
  maps_.apply(draw_->surface->roughness_map, points_.roughness);
  for (int i = 0; i < points_.count; i += lanes) {
    color_.set_rgb(i, points_.normal.at(i));
    color_.channels[3].set(i, saturate(points_.roughness.at(i)));
  }
}

void Shader::add_fog() {
  constexpr float log2_e = 1.44269504F;
  const Fog& fog = *draw_->state->fog;
  const Float3 fog_color = splat(draw_->fog_color);
  for (int i = 0; i < points_.count; i += lanes) {
    const Float distance = abs(points_.position.z.at(i)) * static_cast<float>(shot_.view.unit);
    const Float thickness = distance * fog.density;
    const Float clear = fog.mode == FogMode::linear
                            ? (fog.end - distance) / splat(fog.end - fog.start)
                            : exp2((fog.mode == FogMode::exp ? thickness : thickness * thickness) * -log2_e);
    color_.set_rgb(i, fog_color + (color_.rgb(i) - fog_color) * saturate(clear));
  }
}

// A feedback pass needs only the places of the maps' fetches, and which fragments are kept. Returns false for
// a surface that takes all of the shading to find those.
bool Shader::shade_for_feedback() {
  const Surface& surface = *draw_->surface;
  if (surface.layers || surface.bump_map || job_.band.has_pixel_outputs() || !job_.plan.targets.empty())
    return false;
  if (draw_->deferred) {
    fill(color_.channels[3], points_.count, splat(1));
  } else {
    find_base_color();
    settle_alpha();
  }
  for (int c = 0; c < 3; ++c) fill(color_.channels[c], points_.count, splat(0));
  for (const auto* map :
       {&surface.color_map, &surface.opacity_map, &surface.emissive_map, &surface.normal_map,
        &surface.specular_map, &surface.roughness_map, &surface.metalness_map, &surface.occlusion_map})
    maps_.touch(*map);
  return true;
}

void Shader::shade(const Draw& draw, const Fragments& fragments) {
  draw_ = &draw;
  fragments_ = &fragments;
  points_.count = fragments.count;
  points_.surface = draw.surface;
  lit_ = draw.surface->material->shading != Shading::unlit && !draw.mesh->normals.empty();

  if (draw.state->interpolation == Interpolation::affine && !job_.band.distances.empty()) {
    locate_fragments(draw, fragments, Interpolation::perspective, spacing_, interpolants_);
    interpolate_positions(interpolants_, interpolants_.barycentrics, true_position_);
  }
  locate_fragments(draw, fragments, draw.state->interpolation, spacing_, interpolants_);
  maps_.start_batch();
  const bool is_g_buffer = job_.plan.product == Product::g_buffer;
  if (draw.surface->awaits_texels && !is_g_buffer && !job_.plan.depth_only() && shade_for_feedback()) return;
  if (!is_g_buffer || draw.discards) {
    find_base_color();
    settle_alpha();
  }
  if (draw.item->cut_out > 0 && is_transmissive(*draw.surface->material)) cut_out_glass();
  if (is_g_buffer) write_g_buffer();
  if (is_g_buffer || job_.plan.depth_only()) return;
  layered_ = lit_ && draw.surface->material->shading == Shading::pbr &&
             (draw.surface->layers || shot_.lighting.sky.sky != nullptr);
  find_emission();
  if (lit_ || draw.state->fog || job_.band.has_pixel_outputs()) find_geometry(interpolants_.barycentrics);
  if (lit_) find_material();
  if (lit_ && shades_in_one_step()) {
    shade_plain_blinn_phong(shot_.lighting, points_, color_);
  } else {
    if (lit_) light();
    combine();
  }
  if (draw.state->fog) add_fog();
}

const Rgba& Shader::color(size_t buffer) {
  if (buffer == 0) return color_;
  const std::optional<Vec4>& given = draw_->surface->target_colors[buffer - 1];
  const TargetSource source = job_.plan.targets[buffer - 1].source;
  for (int i = 0; i < points_.count; i += lanes) {
    Float3 rgb = splat(Vec3(given.value_or(Vec4(0))));
    if (!given && source == TargetSource::color) rgb = color_.rgb(i);
    if (!given && source == TargetSource::base) rgb = points_.base.rgb(i);
    if (!given && source == TargetSource::emissive) rgb = points_.emissive.at(i);
    if (!given && source == TargetSource::specular && lit_)
      rgb = points_.specular.at(i) * reflected_.gloss.at(i);
    target_color_.set_rgb(i, saturate(rgb));
    // A target that blends on its own takes the surface's alpha, even where the picture takes 1.
    const bool blends = !draw_->deferred && draw_->targets[buffer].blend && !draw_->smooth;
    const Float alpha = blends ? saturate(points_.base.channels[3].at(i)) : color_.channels[3].at(i);
    target_color_.channels[3].set(i, given ? splat(given->a) : alpha);
  }
  return target_color_;
}

void Shader::write_pixel_outputs(int i, int pixel) const {
  Band& band = job_.band;
  if (!band.distances.empty() && draw_->writes_depth) {
    const LaneArray3& position =
        draw_->state->interpolation == Interpolation::affine ? true_position_ : points_.position;
    const float distance = -position.z.values[i] * static_cast<float>(shot_.view.unit);
    band.distances[pixel] = std::isnan(distance) ? 0 : distance;
  }
  if (draw_->state->color_mask == ColorMask{}) return;
  if (!band.object_ids.empty()) band.object_ids[pixel] = draw_->item->object_id;
  const auto byte = [i](const LaneArray& axis) {
    return static_cast<uint8_t>(std::min(255.0F, std::max(0.0F, axis.values[i] * 127.5F + 128)));
  };
  if (!band.normals.empty())
    band.normals[pixel] = {byte(points_.normal.x), byte(points_.normal.y), byte(points_.normal.z), 255};
}

}  // namespace rastr::RASTR_SIMD
HWY_AFTER_NAMESPACE();
