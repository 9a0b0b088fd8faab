#pragma once

#include "math/vectors.h"

namespace rastr::gltf {

struct Metallic {
  Vec4 color;
  float metalness;
};

// The base colour and metalness that best stand for a diffuse and a specular colour. All are linear.
Metallic metallic_from_specular(Vec4 diffuse, Vec3 specular);

}  // namespace rastr::gltf
