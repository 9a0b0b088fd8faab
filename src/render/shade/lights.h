#pragma once

#include "render/plan/lighting.h"
#include "render/plan/surface.h"
#include "render/shade/planes.h"

HWY_BEFORE_NAMESPACE();
namespace rastr::RASTR_SIMD {

// A batch's surface in view space, with its maps applied.
struct SurfacePoints {
  int count;
  const Surface* surface;
  Planes3 position;
  Planes3 normal;     // of unit length, on the side that is seen
  Planes3 to_viewer;  // of unit length
  Rgba base;
  Terms3 specular, emissive;
  Term roughness, metalness;
  Term openness;  // the share of ambient and environment light that arrives
};

// The colour is emissive + base * diffuse + specular * gloss.
struct Reflected {
  Planes3 diffuse, gloss;
};

// One lamp as a batch receives it.
struct Incoming {
  const Lamp* lamp;
  Planes3 directions;
  bool parallel;  // then only the first vector of `directions` is set
  Term strength;  // attenuation, cone and shadow

  // Of unit length.
  HWY_INLINE Float3 to_lamp(int i) const { return directions.at(parallel ? 0 : i); }
};

void receive(const Lamp& lamp, const SurfacePoints& points, Incoming& out);

// The shading models. Each starts from the ambient light, and adds the lamps.
void reflect_blinn_phong(const Lighting& lighting, const SurfacePoints& points, Reflected& out);
void reflect_metallic_roughness(const Lighting& lighting, const SurfacePoints& points, Reflected& out);

// Multiplies points.openness by the ambient occlusion at each fragment.
void dim_corners(const OcclusionMap& map, const Fragments& fragments, SurfacePoints& points);

}  // namespace rastr::RASTR_SIMD
HWY_AFTER_NAMESPACE();
