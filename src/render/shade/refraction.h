#pragma once

#include "render/shade/lights.h"
#include "render/shade/pyramid_sampling.h"

HWY_BEFORE_NAMESPACE();
namespace rastr::RASTR_SIMD {

// The light that reaches a vector of points on glass from behind, in `rgb`. `alpha` is the share of that view
// which something fills.
Float4 refracted_light(const Backdrop& backdrop, const LayerPoints& layers, const SurfacePoints& points,
                       int i);

// The share of each colour that crosses the volume, by Beer's law.
Float3 transmittance(const SurfaceLayers& surface, Float world_thickness);

// A rough surface scatters less of what passes through it than of what it reflects, and nothing at an index
// of 1.
inline float refraction_spread(float ior) {
  return std::min(2 * (ior - 1), 1.0F);
}

}  // namespace rastr::RASTR_SIMD
HWY_AFTER_NAMESPACE();
