#pragma once

#include "render/data/fragments.h"
#include "render/data/lighting.h"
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
};

// The colour is emissive + base * diffuse + specular * gloss.
struct Reflected {
  LaneArray3 diffuse, gloss;
};

// One light as a batch receives it.
struct Incoming {
  const PunctualLight* light;
  LaneArray3 directions;
  bool parallel;     // then only the first vector of `directions` is set
  Varying strength;  // attenuation, cone and shadow

  // Of unit length.
  HWY_INLINE Float3 to_light(int i) const { return directions.at(parallel ? 0 : i); }
};

void receive(const PunctualLight& light, const SurfacePoints& points, Incoming& out);

// The shading models. Each starts from the ambient light, and adds the lights.
void reflect_blinn_phong(const Lighting& lighting, const SurfacePoints& points, Reflected& out);
void reflect_metallic_roughness(const Lighting& lighting, const SurfacePoints& points, Reflected& out);

// Multiplies points.ambient_occlusion by the ambient occlusion at each fragment.
void apply_ssao(const SsaoMap& map, const Fragments& fragments, SurfacePoints& points);

}  // namespace rastr::RASTR_SIMD
HWY_AFTER_NAMESPACE();
