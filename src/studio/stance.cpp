#include <algorithm>
#include <array>
#include <cmath>

#include "math/elementary.h"
#include "math/hash.h"
#include "render/camera/basis.h"
#include "scene/census.h"
#include "studio/viewpoint.h"

namespace rastr {
namespace {

constexpr int sample_count = 6000;

// Calls visit(a, b, c) for every `step`-th triangle, in model space and with its front counter-clockwise.
template <class Visit>
void for_some_triangles(const Model& model, uint64_t step, const Visit& visit) {
  uint64_t next = 0;
  for (const Piece& piece : model.pieces) {
    const Mesh& mesh = *piece.mesh;
    if (mesh.primitive != Primitive::triangles) continue;
    const bool mirrored = glm::determinant(DMat3(piece.model_from_mesh)) < 0;
    for (; next < mesh.primitive_count(); next += step) {
      const auto corner = [&](int k) {
        return transform_point(piece.model_from_mesh, DVec3(mesh.positions[mesh.indices[3 * next + k]]));
      };
      visit(corner(0), corner(mirrored ? 2 : 1), corner(mirrored ? 1 : 2));
    }
    next -= mesh.primitive_count();
  }
}

struct Support {
  double margin =
      0;  // how far the centre of mass lies inside what touches the floor, as a share of the height
  bool rolls = false;    // it rests on a round side, as a bottle that lies down does
  double flat_area = 0;  // of what lies flat on the floor, as a share of the whole surface
};

Support support_for(const SurfaceSample& sample, DVec3 up) {
  constexpr int directions = 12;
  const Basis axes = front_basis(up);
  Bounds box;
  DVec3 mean(0);
  for (const SurfaceSample::Point& point : sample.points) {
    box.add(DVec3(glm::dot(DVec3(point.position), up)));
    mean += DVec3(point.position) / static_cast<double>(sample.points.size());
  }
  std::array<DVec3, directions> around{};
  for (int i = 0; i < directions; ++i)
    around[i] = axes.to_world({cos_degrees(i * 30), 0, sin_degrees(i * 30)});
  std::array<double, directions> reach{};
  reach.fill(-1);
  Support support;
  std::array<int, 2> near_floor{};
  for (const SurfaceSample::Point& point : sample.points) {
    const double height = (glm::dot(DVec3(point.position), up) - box.min.x) / box.size().x;
    if (height > 0.025) continue;
    // On a round side, every point faces straight away from an axis at the height of the centre of mass.
    const double tilt = 1 - std::abs(glm::dot(DVec3(point.normal), up));
    const double round_tilt = height * box.size().x / (glm::dot(mean, up) - box.min.x);
    ++near_floor[height > 0.002 && std::abs(tilt - round_tilt) < 0.025 ? 1 : 0];
    for (int i = 0; i < directions; ++i)
      reach[i] = std::max(reach[i], glm::dot(DVec3(point.position) - mean, around[i]));
    if (std::abs(glm::dot(DVec3(point.normal), up)) > 0.99)
      support.flat_area += 1.0 / static_cast<double>(sample.points.size());
  }
  support.rolls = near_floor[1] > near_floor[0];
  support.margin = std::ranges::min(reach) / std::max(box.size().x, 0.05);
  return support;
}

// The area that is seen, weighted by how finely its author modelled it, times the entropy of its normals
// (after Vazquez et al., 2001): a blank face scores low however large it is.
double interest_of(const SurfaceSample& sample, const Basis& view) {
  constexpr int side = 32;
  const Mat3 view_from_model(glm::transpose(DMat3(view.right, view.up, view.back)));
  std::array<float, size_t{side} * side> depths{};
  std::array<const SurfaceSample::Point*, size_t{side} * side> nearest{};
  for (const SurfaceSample::Point& point : sample.points) {
    const Vec3 at = view_from_model * point.position + 0.5F;
    const glm::ivec2 cell = glm::clamp(glm::ivec2(Vec2(at) * float{side}), 0, side - 1);
    const int index = cell.y * side + cell.x;
    if (at.z + 1 <= depths[index]) continue;
    depths[index] = at.z + 1;
    nearest[index] = &point;
  }
  std::array<double, 49> normals{};
  double seen = 0;
  double detail = 0;
  for (const SurfaceSample::Point* point : nearest) {
    if (point == nullptr) continue;
    const Vec3 normal = view_from_model * point->normal;
    const glm::ivec2 bin =
        glm::clamp(glm::ivec2((Vec2(normal) * (normal.z < 0 ? -1.0F : 1.0F) + 1.0F) * 3.5F), 0, 6);
    ++normals[bin.y * 7 + bin.x];
    ++seen;
    detail += point->detail;
  }
  double entropy = 0;
  for (const double count : normals) entropy -= count > 0 ? count / seen * portable_log2(count / seen) : 0;
  return std::sqrt(detail) * (entropy + 1);
}

}  // namespace

SurfaceSample::SurfaceSample(const Model& model) {
  // Large faces are few, and must not be skipped, so only very dense meshes are thinned out.
  const uint64_t step = take_census(model).triangles / 200'000 + 1;
  double total = 0;
  double triangles = 0;
  Bounds box;
  for_some_triangles(model, step, [&](DVec3 a, DVec3 b, DVec3 c) {
    ++triangles;
    total += glm::length(glm::cross(b - a, c - a));
    box.add({glm::min(a, glm::min(b, c)), glm::max(a, glm::max(b, c))});
  });
  if (!(total > 0) || std::isinf(total)) return;
  const double scale = 1 / glm::length(box.size());
  double due = 0.5;
  for_some_triangles(model, step, [&](DVec3 a, DVec3 b, DVec3 c) {
    const DVec3 normal = glm::cross(b - a, c - a);
    for (due += glm::length(normal) / total * sample_count; due >= 1; due -= 1) {
      const uint32_t bits = hash_combine(0, static_cast<uint32_t>(points.size()));
      DVec2 place = DVec2(bits & 0xffff, bits >> 16) / 65536.0;
      if (place.x + place.y > 1) place = 1.0 - place;
      points.push_back(
          {Vec3((a + (b - a) * place.x + (c - a) * place.y - box.center()) * scale),
           Vec3(glm::normalize(normal)),
           static_cast<float>(std::min(std::sqrt(total / triangles / glm::length(normal)), 4.0))});
    }
  });
}

bool lacks_fixed_axes(const Model& model) {
  return model.format == "obj" || model.format == "stl" || model.format == "ply" || model.format == "off";
}

DVec3 standing_axis(const SurfaceSample& sample, DVec3 usual) {
  constexpr double steady_margin = 0.07;
  if (sample.points.empty()) return usual;
  const Support given = support_for(sample, usual);
  if (given.margin > steady_margin && !given.rolls) return usual;
  DVec3 best = usual;
  double best_score = given.rolls ? 0.03 : std::max(0.05, 2 * given.flat_area);
  for (int side = 0; side < 6; ++side) {
    const DVec3 up = DMat3(1)[side / 2] * (side % 2 == 0 ? 1.0 : -1.0);
    const Support support = support_for(sample, up);
    if (support.margin <= steady_margin || support.rolls) continue;
    // Programs differ over y and z, so those two need no flat base: feet will do.
    const double score =
        side == 2 || side == 4 ? 2 * support.flat_area + 0.5 * support.margin : support.flat_area;
    if (score <= best_score) continue;
    best = up;
    best_score = score;
  }
  return best;
}

Orbit most_informative_orbit(const SurfaceSample& sample, DVec3 up, Orbit usual, bool has_front) {
  if (sample.points.empty()) return usual;
  const auto interest_from = [&](Orbit orbit) {
    return interest_of(sample, camera_basis({.up = up, .orbit = orbit}));
  };
  Orbit best = usual;
  double best_score = 1.08 * interest_from(usual);
  for (const double azimuth : {35.0, -35.0, 55.0, -55.0, 125.0, -125.0, 145.0, -145.0}) {
    const bool is_behind = std::abs(azimuth) > 90;
    for (const double elevation : {22.0, 40.0}) {
      if (is_behind && has_front) continue;
      const double score =
          interest_from({azimuth, elevation}) * (is_behind ? 0.92 : 1) * (elevation > 30 ? 0.95 : 1);
      if (score <= best_score) continue;
      best = {azimuth, elevation};
      best_score = score;
    }
  }
  return best;
}

}  // namespace rastr
