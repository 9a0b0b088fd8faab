#pragma once

#include "render/data/pyramid.h"

namespace rastr {

// What a lobe reflects of a white sky, by the view's cosine across and the roughness down. The first and last
// texels of each are at 0 and 1. Each table is made on first use.

// GGX with Schlick's Fresnel term reflects f0 * red + f90 * green: the split sum of Karis (2013).
const Pyramid& ggx_albedo_table();

// The red channel holds the directional albedo of the sheen of Estevez and Kulla (2017).
const Pyramid& sheen_albedo_table();

}  // namespace rastr
