#include "formats/gltf/glossiness.h"

#include <algorithm>
#include <cmath>

namespace rastr::gltf {
namespace {

constexpr float dielectric = 0.04F;  // the f0 of a non-metal

float brightness(Vec3 color) {
  return std::sqrt(glm::dot(color * color, Vec3(0.299F, 0.587F, 0.114F)));
}

}  // namespace

// With base colour b and metalness m, the metallic model has
//   specular = dielectric (1 - m) + b m   and   diffuse (1 - max specular) = b (1 - dielectric) (1 - m).
// Eliminating b leaves a quadratic in m. Each equation then gives b, and the better conditioned one leads.
Metallic metallic_from_specular(Vec4 diffuse, Vec3 specular) {
  const Vec3 scattered =
      Vec3(diffuse) * (1 - std::max({specular.r, specular.g, specular.b})) / (1 - dielectric);
  const float reflected = brightness(specular);
  if (reflected <= dielectric) return {Vec4(glm::min(scattered, Vec3(1)), diffuse.a), 0};

  const float linear_term = brightness(scattered) + reflected - 2 * dielectric;
  const float root = std::sqrt(linear_term * linear_term + 4 * dielectric * (reflected - dielectric));
  const float metalness = std::clamp((root - linear_term) / (2 * dielectric), 0.0F, 1.0F);
  const Vec3 from_diffuse = scattered / std::max(1 - metalness, 1e-4F);
  const Vec3 from_specular = (specular - dielectric * (1 - metalness)) / std::max(metalness, 1e-4F);
  const Vec3 color = glm::mix(from_diffuse, from_specular, metalness * metalness);
  return {Vec4(glm::clamp(color, 0.0F, 1.0F), diffuse.a), metalness};
}

}  // namespace rastr::gltf
