#include "render/plan/albedo_tables.h"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <vector>

#include "math/elementary.h"
#include "platform/parallel.h"
#include "render/data/surface.h"

namespace rastr {
namespace {

float view_cosine_at(int column, int size) {
  return std::max(static_cast<float>(column) / static_cast<float>(size - 1), 0.01F);
}

// Samples the visible normals, as spherical caps (Dupuy and Benyoub, 2023).
Vec4 ggx_albedo(float n_v, float alpha, const std::vector<Vec3>& spiral) {
  const Vec3 view(std::sqrt(1 - n_v * n_v), 0, n_v);
  const Vec3 stretch(alpha, alpha, 1);
  const Vec3 stretched = glm::normalize(view * stretch);
  const auto masking = [&](float cosine) {
    return std::sqrt(cosine * cosine * (1 - alpha * alpha) + alpha * alpha);
  };
  Vec4 sum(0);
  for (const Vec3& point : spiral) {
    const float z = point.z * (1 + stretched.z) - stretched.z;
    const Vec3 half = glm::normalize((Vec3(Vec2(point) * std::sqrt(1 - z * z), z) + stretched) * stretch);
    const float v_h = glm::dot(view, half);
    const float n_l = 2 * v_h * half.z - n_v;
    if (n_l <= 0) continue;
    const float unshadowed = n_l * (n_v + masking(n_v)) / (n_l * masking(n_v) + n_v * masking(n_l));
    const float grazing = (1 - v_h) * (1 - v_h) * (1 - v_h) * (1 - v_h) * (1 - v_h);
    sum += Vec4(1 - grazing, grazing, 0, 0) * unshadowed;
  }
  return sum / static_cast<float>(spiral.size());
}

Pyramid make_ggx_table() {
  constexpr int size = 32;
  constexpr int samples = 96;
  std::vector<Vec3> spiral(samples);
  for (int i = 0; i < samples; ++i)
    spiral[i] = {cos_degrees(i * golden_angle_degrees), sin_degrees(i * golden_angle_degrees),
                 (i + 0.5) / samples};
  Pyramid table;
  table.add_level(size, size);
  parallel_for(size, [&](size_t y, int /*worker*/) {
    const float roughness = std::max(static_cast<float>(y) / (size - 1), 0.01F);
    for (int x = 0; x < size; ++x)
      table.row(0, static_cast<int>(y))[x] =
          ggx_albedo(view_cosine_at(x, size), roughness * roughness, spiral);
  });
  return table;
}

double sheen_lambda(double cosine, double alpha) {
  const double smooth = (1 - alpha) * (1 - alpha);
  const auto term = [&](int i) {
    return rough_sheen_fit[i] + (smooth_sheen_fit[i] - rough_sheen_fit[i]) * smooth;
  };
  const auto fit = [&](double x) {
    return term(0) / (1 + term(1) * portable_pow(x, term(2))) + term(3) * x + term(4);
  };
  return portable_exp2(std::numbers::log2e * (cosine < 0.5 ? fit(cosine) : 2 * fit(0.5) - fit(1 - cosine)));
}

Pyramid make_sheen_table() {
  constexpr int size = 16;
  constexpr int rings = 16;
  constexpr int spokes = 8;
  std::array<double, spokes> around{};
  for (int i = 0; i < spokes; ++i) around[i] = cos_degrees((i + 0.5) * 180 / spokes);
  Pyramid table;
  table.add_level(size, size);
  for (int y = 0; y < size; ++y) {
    const double roughness = std::max<double>(y / (size - 1.0), min_sheen_roughness);
    const double alpha = roughness * roughness;
    std::array<double, rings> lambdas{};
    for (int i = 0; i < rings; ++i) lambdas[i] = sheen_lambda((i + 0.5) / rings, alpha);
    for (int x = 0; x < size; ++x) {
      const double n_v = view_cosine_at(x, size);
      const double view_lambda = sheen_lambda(n_v, alpha);
      double sum = 0;
      for (int i = 0; i < rings; ++i) {
        const double n_l = (i + 0.5) / rings;
        const double level = std::sqrt((1 - n_l * n_l) * (1 - n_v * n_v));
        for (const double turn : around) {
          const double cos_squared = (n_l + n_v) * (n_l + n_v) / (2 + 2 * (n_l * n_v + level * turn));
          sum += portable_pow(1 - cos_squared, 0.5 / alpha) / (1 + view_lambda + lambdas[i]);
        }
      }
      table.row(0, y)[x] =
          Vec4(static_cast<float>(std::min(1.0, sum * (2 + 1 / alpha) / (4 * n_v * rings * spokes))));
    }
  }
  return table;
}

}  // namespace

const Pyramid& ggx_albedo_table() {
  static const Pyramid table = make_ggx_table();
  return table;
}

const Pyramid& sheen_albedo_table() {
  static const Pyramid table = make_sheen_table();
  return table;
}

}  // namespace rastr
