#include "diff/change_model.h"

#include <cmath>

#include "mesh/vertices.h"
#include "platform/parallel.h"
#include "render/camera/basis.h"
#include "scene/views.h"

namespace rastr {
namespace {

using shape::ComparedModel;
using shape::ModelComparison;

// What became of a whole triangle. A large one that differs only in part is cut into patches.
enum FaceChange : uint8_t { not_changed, recolored_only, wholly_changed, partly_changed, face_change_count };

DVec3 unit_normal_of(const shape::Triangle& triangle) {
  const DVec3 normal = shape::area_normal_of(triangle);
  return normal == DVec3(0) ? normal : glm::normalize(normal);
}

// The patches of some cut triangles, by what became of them.
using CutTriangles = std::array<std::vector<shape::Triangle>, partly_changed>;

class ChangeModelBuilder {
 public:
  ChangeModelBuilder(const ModelComparison& comparison, ChangeModel& change)
      : comparison_(comparison), change_(change), size_(glm::length(change.bounds.size())) {}

  void add_side(size_t side) {
    const ComparedModel& own = *comparison_.sides[side];
    std::vector<uint32_t> to_cut;
    // Of a dense change, only some triangles become samples.
    const uint64_t step = 1 + (own.deviation.differing + std::ranges::count(own.recolored, 1)) / 8192;
    uint64_t seen = 0;
    for (size_t index = 0; index < own.model->pieces.size(); ++index) {
      const uint32_t first = own.surface.first_triangle(index);
      Buffer<uint32_t> kinds(own.surface.first_triangle(index + 1) - first);
      for (uint32_t i = 0; i < kinds.size(); ++i) {
        const FaceChange kind = change_of(side, first + i);
        kinds[i] = kind;
        if (kind == partly_changed) to_cut.push_back(first + i);
        if (is_highlighted(side, kind) && seen++ % step == 0)
          add_sample(own.surface.triangle(first + i), static_cast<double>(step));
      }
      add_whole_triangles(side, own.model->pieces[index], kinds);
    }
    add_patches(side, to_cut);
  }

 private:
  FaceChange color_change_of(size_t side, uint32_t triangle) const {
    const Buffer<uint8_t>& recolored = comparison_.sides[side]->recolored;
    return !recolored.empty() && recolored[triangle] != 0 ? recolored_only : not_changed;
  }

  FaceChange change_of(size_t side, uint32_t index) const {
    const ComparedModel& own = *comparison_.sides[side];
    if (own.deviation.differs[index] == 0) return color_change_of(side, index);
    const shape::Triangle triangle = own.surface.triangle(index);
    const double span =
        std::max(glm::distance(triangle[0], triangle[1]), glm::distance(triangle[0], triangle[2]));
    const bool is_whole =
        span < size_ / 150 || triangle[1] == triangle[2] || comparison_.sides[1 - side]->empty();
    return is_whole ? wholly_changed : partly_changed;
  }

  static bool is_highlighted(size_t side, FaceChange kind) {
    return kind == wholly_changed || (kind == recolored_only && side == 1);
  }

  // What both surfaces share is drawn from the new one.
  Model* model_for(size_t side, size_t kind) {
    if (kind == wholly_changed) return &change_.changed[side];
    if (side == 0 || kind == partly_changed) return nullptr;
    return kind == not_changed ? &change_.unchanged : &change_.recolored;
  }

  void add_sample(const shape::Triangle& triangle, double count) {
    const double area = glm::length(shape::area_normal_of(triangle)) / 2;
    change_.samples.push_back({shape::centroid_of(triangle), unit_normal_of(triangle),
                               count * (triangle[1] == triangle[2] ? 1e-6 * size_ * size_ : area)});
  }

  void add_whole_triangles(size_t side, const Piece& piece, const Buffer<uint32_t>& kinds) {
    const DMat4 placement = translation(-comparison_.sides[side]->surface.origin()) * piece.model_from_mesh;
    if (std::ranges::count(kinds, kinds.at(0)) == std::ssize(kinds)) {
      if (Model* model = model_for(side, kinds[0])) model->pieces.push_back({piece.mesh, nullptr, placement});
      return;
    }
    std::vector<Mesh> meshes = split_mesh(*piece.mesh, kinds, face_change_count);
    for (size_t kind = 0; kind < meshes.size(); ++kind) {
      Model* model = model_for(side, kind);
      if (model != nullptr && !meshes[kind].indices.empty())
        model->pieces.push_back({std::make_shared<const Mesh>(std::move(meshes[kind])), nullptr, placement});
    }
  }

  void add_patches(size_t side, const std::vector<uint32_t>& triangles) {
    constexpr size_t grain = 64;
    std::vector<CutTriangles> cuts((triangles.size() + grain - 1) / grain);
    const double tolerance = std::max(comparison_.tolerance, comparison_.rounding);
    // A small change may get a close-up, and a widespread one has too much boundary for that detail.
    const double finest = size_ / (triangles.size() < 300 ? 1500 : 500);
    parallel_ranges(triangles.size(), grain, [&](size_t begin, size_t end) {
      for (const uint32_t index : std::span(triangles).subspan(begin, end - begin)) {
        const auto take = [&](const shape::Patch& patch, bool changed) {
          auto& list = cuts[begin / grain][changed ? wholly_changed : color_change_of(side, index)];
          const std::span<const DVec3> corners = patch.corners();
          for (size_t i = 2; i < corners.size(); ++i)
            list.push_back({corners[0], corners[i - 1], corners[i]});
        };
        shape::split_by_change(comparison_.sides[side]->surface.triangle(index),
                               *comparison_.sides[1 - side]->bvh, tolerance, finest, take);
      }
    });
    for (const FaceChange kind : {not_changed, recolored_only, wholly_changed}) {
      Model* model = model_for(side, kind);
      Mesh mesh;
      for (size_t i = 0; model != nullptr && i < cuts.size(); ++i) {
        for (const shape::Triangle& triangle : cuts[i][kind]) {
          append_flat_triangle(triangle, mesh);
          if (is_highlighted(side, kind)) add_sample(triangle, 1);
        }
      }
      if (!mesh.indices.empty()) model->pieces.push_back({std::make_shared<const Mesh>(std::move(mesh))});
    }
  }

  static void append_flat_triangle(const shape::Triangle& triangle, Mesh& mesh) {
    const DVec3 normal = unit_normal_of(triangle);
    if (normal == DVec3(0)) return;
    for (const DVec3& corner : triangle) {
      mesh.indices.push_back(mesh.positions.size());
      mesh.positions.emplace_back(corner);
      mesh.normals.emplace_back(normal);
      mesh.bounds.add(DVec3(mesh.positions.back()));
    }
  }

  const ModelComparison& comparison_;
  ChangeModel& change_;
  double size_;
};

// Systematic resampling, to points of equal weight. The largest distance always gets one, however small its
// area.
std::vector<ChangeSample> resampled(const std::vector<ChangeSample>& samples,
                                    const ModelComparison& comparison) {
  constexpr int count = 160;
  double total = 0;
  for (const ChangeSample& sample : samples) total += sample.weight;
  const double peak_weight = !comparison.has_peak() ? 0 : total > 0 ? 0.15 : 1;
  std::vector<ChangeSample> kept;
  double passed = 0;
  for (size_t i = 0; i < samples.size() && total > 0; ++i) {
    const double before = std::round(passed / total * count);
    passed += samples[i].weight;
    const double picks = std::round(passed / total * count) - before;
    if (picks == 0) continue;
    kept.push_back(samples[i]);
    kept.back().weight = (1 - peak_weight) * picks / count;
  }
  if (comparison.has_peak()) {
    const shape::FarthestPoint& peak = *comparison.farthest;
    const shape::Triangle triangle = comparison.sides[peak.side]->surface.triangle(peak.triangle);
    kept.push_back({peak.point, unit_normal_of(triangle), peak_weight});
  }
  return kept;
}

// Whether a ray from a sample meets the surface where that has not changed.
bool is_hidden(const ModelComparison& comparison, const ChangeSample& sample, DVec3 to_viewer) {
  const double tolerance = std::max(comparison.tolerance, comparison.rounding);
  const ComparedModel& before = *comparison.sides[0];
  const ComparedModel& after = *comparison.sides[1];
  const auto is_unchanged = [&](uint32_t triangle, DVec3 hit) {
    return after.deviation.differs[triangle] == 0 ||
           before.bvh->nearest(hit, {.within = tolerance, .near_enough = tolerance}).found();
  };
  return after.bvh->any_hit(sample.point + to_viewer * (2 * comparison.rounding), to_viewer, is_unchanged);
}

double view_score(const ModelComparison& comparison, const ChangeModel& change, DVec3 to_viewer) {
  double score = 0;
  for (const ChangeSample& sample : change.samples) {
    const double facing = 0.4 + 0.6 * std::abs(glm::dot(sample.normal, to_viewer));
    score += sample.weight * facing * (is_hidden(comparison, sample, to_viewer) ? 0.15 : 1);
  }
  return score;
}

}  // namespace

ChangeModel build_change_model(const ModelComparison& comparison) {
  ChangeModel change;
  for (const auto& side : comparison.sides) change.bounds.add(side->measures.whole.bounds);
  ChangeModelBuilder builder(comparison, change);
  for (size_t side = 0; side < 2; ++side) builder.add_side(side);
  change.samples = resampled(change.samples, comparison);
  return change;
}

Orbit best_orbit(const ModelComparison& comparison, const ChangeModel& change, DVec3 up) {
  std::vector<Orbit> orbits;
  for (const double elevation : {three_quarter_orbit.elevation_degrees, 55.0, -25.0, -55.0}) {
    for (const double azimuth :
         {three_quarter_orbit.azimuth_degrees, -35.0, 65.0, -65.0, 115.0, -115.0, 145.0, -145.0})
      orbits.push_back({azimuth, elevation});
  }
  std::vector<double> scores(orbits.size());
  parallel_for(orbits.size(), [&](size_t i, int /*worker*/) {
    // The more usual views come first, and win unless another is clearly better.
    const double preference = i == 0 ? 1.12 : 1 - 0.004 * static_cast<double>(i);
    scores[i] =
        preference * view_score(comparison, change, camera_basis({.up = up, .orbit = orbits[i]}).back);
  });
  return orbits[std::ranges::max_element(scores) - scores.begin()];
}

double hidden_share(const ModelComparison& comparison, const ChangeModel& change, DVec3 to_viewer) {
  double share = 0;
  for (const ChangeSample& sample : change.samples)
    share += is_hidden(comparison, sample, to_viewer) ? sample.weight : 0;
  return share;
}

}  // namespace rastr
