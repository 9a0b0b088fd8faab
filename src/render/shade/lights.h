#pragma once

#include "render/data/fragments.h"
#include "render/data/plan.h"
#include "render/data/surface.h"

HWY_BEFORE_NAMESPACE();
namespace rastr::RASTR_SIMD {

// A batch's surface in view space, with its maps applied.
struct SurfacePoints {
  int count;
  const Surface* surface;
  LaneArray3 position;
  LaneArray3 normal;     // of unit length, on the side that is seen
  LaneArray3 to_viewer;  // of unit length
  Rgba base;
  Varying3 specular, emissive;
  Varying roughness, metalness;
  Varying ambient_occlusion;  // the share of ambient and environment light that arrives
  // The shares of a sky that objects leave: of its diffuse light, of all directions alike, and of its
  // reflection.
  Varying sky_diffuse, sky_open, sky_specular;
  float brightest_blocker;  // a bound on the albedo of those objects
};

// The values of a material's PbrLayers at each point, with their maps applied.
struct LayerPoints {
  Varying specular_strength;
  Varying3 specular_tint;
  Varying clearcoat, clearcoat_roughness;
  LaneArray3 clearcoat_normal;
  Varying3 sheen;
  Varying sheen_roughness;
  Varying transmission;
  Varying thickness;  // in view units
  Varying iridescence, iridescence_thickness;
  Varying anisotropy;
  LaneArray3 anisotropy_direction;
  Varying diffuse_transmission;
  Varying3 diffuse_transmission_color;
};

// The colour is emissive + base * diffuse + specular * gloss.
struct Reflected {
  LaneArray3 diffuse, gloss;
};

// One light as a batch receives it.
struct Incoming {
  const PunctualLight* light;
  LaneArray3 directions;
  int index_mask;    // 0 for parallel light, which sets only the first vector of `directions`; otherwise -1
  Varying strength;  // attenuation, cone and shadow

  // Of unit length.
  HWY_INLINE Float3 to_light(int i) const { return directions.at(i & index_mask); }
};

void receive(const PunctualLight& light, const SurfacePoints& points, Incoming& out);

// The shading models. Each starts from the ambient light, and adds the lights.
void reflect_blinn_phong(const Lighting& lighting, const SurfacePoints& points, Reflected& out);
void reflect_metallic_roughness(const Lighting& lighting, const SurfacePoints& points, Reflected& out);

// Blinn-Phong straight to a colour from 0 to 1, for one or two lights on a surface whose only map is its
// base colour.
bool is_plain_blinn_phong(const Lighting& lighting, const SurfacePoints& points);
void shade_plain_blinn_phong(const Lighting& lighting, const SurfacePoints& points, Rgba& color);

// glTF's whole material model. It serves surfaces with layers, and all under a sky. The base colour is
// already in the diffuse term. `clearness` gets, for glass, the share of each colour that comes from beyond
// an empty background.
void reflect_layered(const Shot& shot, const LayerPoints& layers, SurfacePoints& points, Reflected& out,
                     LaneArray3& clearness);

// The sky's light at a vector of points, less what objects block, and with what they pass on in its place.
Float3 sky_diffuse_light(const Lighting& lighting, const SurfacePoints& points, int i, const Float3& normal);
Float3 sky_specular_light(const Lighting& lighting, const SurfacePoints& points, int i,
                          const Float3& radiance);

// Sets the points' three shares of the sky.
void apply_sky_visibility(const Lighting& lighting, const Fragments& fragments, SurfacePoints& points);

// Multiplies points.ambient_occlusion by the ambient occlusion at each fragment.
void apply_ssao(const Lighting& lighting, const Fragments& fragments, SurfacePoints& points);

}  // namespace rastr::RASTR_SIMD
HWY_AFTER_NAMESPACE();
