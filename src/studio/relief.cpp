#include <algorithm>
#include <cmath>
#include <set>

#include "mesh/faces.h"
#include "scene/census.h"
#include "scene/primitives.h"
#include "studio/viewpoint.h"

namespace rastr {
namespace {

constexpr double level_cosine = 0.97;  // 14 degrees
constexpr double wall_cosine = 0.8;    // 37 degrees

struct Facet {
  ModelPrimitive face;
  DVec3 normal;  // of unit length
  double area;
  double height = 0;
};

// The faces of a thin part that are parallel to it, and face one way.
class Terraces {
 public:
  Terraces(const std::vector<Facet>& facets, DVec3 outward) {
    for (const Facet& facet : facets) {
      if (glm::dot(facet.normal, outward) < level_cosine) continue;
      const auto [a, b, c] = facet.face.triangle();
      facets_.push_back(facet);
      facets_.back().height = glm::dot(a + b + c, outward) / 3;
      area_ += facet.area;
    }
    std::ranges::stable_sort(facets_, {}, &Facet::height);
    double below = 0;
    for (const Facet& facet : facets_) {
      if (below <= area_ / 2) ground_ = facet.height;
      below += facet.area;
    }
  }

  bool empty() const { return facets_.empty(); }
  double ground() const { return ground_; }  // the median height, by area

  // Whether enough of them lie `step` or more above the ground, or below it for a negative step, in a colour
  // that does not already set them apart.
  bool have_relief(double step, bool shows_colors) const {
    std::array<double, 2> areas{};
    std::array<DVec3, 2> colors{DVec3(0), DVec3(0)};
    std::set<const Texture*> textures;
    for (const Facet& facet : facets_) {
      const size_t level = (facet.height - ground_) / step >= 1 ? 1 : 0;
      areas[level] += facet.area;
      if (!shows_colors) continue;
      const Piece& piece = *facet.face.piece;
      if (piece.material && piece.material->texture) textures.insert(piece.material->texture.get());
      Color color = piece.material ? piece.material->color : Color(1);
      if (!piece.mesh->colors.empty()) color *= piece.mesh->colors[facet.face.vertex(0)];
      colors[level] += DVec3(color) * facet.area;
    }
    return areas[1] > 0.002 * area_ && glm::distance(colors[0] / areas[0], colors[1] / areas[1]) < 0.15 &&
           std::ranges::none_of(textures, [](const Texture* texture) { return texture->frames[0]->check(); });
  }

 private:
  std::vector<Facet> facets_;
  double area_ = 0;
  double ground_ = 0;
};

// The direction in which the points spread least leans towards the relief, so the largest faces decide.
DVec3 refined_normal(const std::vector<Facet>& facets, DVec3 front) {
  DVec3 sum(0);
  for (const Facet& facet : facets) {
    const double cosine = glm::dot(facet.normal, front);
    if (std::abs(cosine) >= level_cosine) sum += facet.normal * std::copysign(facet.area, cosine);
  }
  return unit_or_zero(sum);
}

}  // namespace

std::optional<DVec3> side_with_relief(const Model& model, DVec3 front, bool shows_colors) {
  constexpr uint64_t max_facets = 1 << 17;
  std::vector<Facet> facets;
  double area = 0;
  double wall_area = 0;
  const uint64_t step = take_census(model).triangles / max_facets + 1;
  sample_primitives(model, Primitive::triangles, step, [&](ModelPrimitive face) {
    const DVec3 normal = face.area_normal();
    if (!is_positive_finite(glm::length(normal))) return;
    const Facet& facet = facets.emplace_back(Facet{face, glm::normalize(normal), glm::length(normal) / 2});
    area += facet.area;
    if (std::abs(glm::dot(facet.normal, front)) < wall_cosine) wall_area += facet.area;
  });
  // A sheet that is only bent, or has decals over it, has no walls for a tilt to show.
  if (!(wall_area > 1e-4 * area)) return std::nullopt;

  const DVec3 normal = refined_normal(facets, front);
  const Terraces near(facets, normal);
  const Terraces far(facets, -normal);
  // In a solid that is wound inside out, the faces whose normals point one way lie on the other side.
  const bool two_sided = !near.empty() && !far.empty();
  const double thickness = two_sided ? near.ground() + far.ground() : 0;
  const bool inside_out = thickness < 0;
  const double min_step =
      std::max(5e-4 * std::sqrt(area * static_cast<double>(step)), 0.1 * std::abs(thickness));
  // Raised shapes come first, since the buried undersides of letters look like hollows in the other side.
  const double raised = inside_out ? -min_step : min_step;
  for (const double step_to_relief : {raised, -raised}) {
    if ((inside_out ? far : near).have_relief(step_to_relief, shows_colors)) return normal;
    if ((inside_out ? near : far).have_relief(step_to_relief, shows_colors)) return -normal;
  }
  return std::nullopt;
}

}  // namespace rastr
