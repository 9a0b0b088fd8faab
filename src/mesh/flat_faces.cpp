#include <algorithm>
#include <cmath>
#include <vector>

#include "mesh/adjacency.h"
#include "mesh/buckets.h"
#include "mesh/creases.h"
#include "mesh/disjoint_sets.h"
#include "mesh/faces.h"
#include "platform/parallel.h"

// A flat face is grown from its first triangle, the seed, across edges to triangles in the seed's plane. The
// result depends on the order of the seeds, but only within a patch of nearly coplanar triangles. So patches
// are independent, and threads share them out.

namespace rastr {
namespace {

constexpr size_t max_weighted_triangles = 400'000;

bool in_one_plane(DVec3 unit_normal, DVec3 other) {
  constexpr double cosine = 0.999999;  // 0.08 degrees
  const double along = glm::dot(unit_normal, other);
  return along > 0 && along * along > cosine * cosine * glm::dot(other, other);
}

// Exporters write a face's triangles together, so a sample of successive triangles is enough.
bool has_many_flat_faces(const Mesh& mesh) {
  constexpr size_t sample_count = 256;
  size_t samples = 0;
  size_t flat = 0;
  const size_t step = mesh.primitive_count() / sample_count | 1;
  for (size_t face = 0; face + 1 < mesh.primitive_count(); face += step, ++samples) {
    if (in_one_plane(unit_or_zero(area_normal(mesh, face)), area_normal(mesh, face + 1))) ++flat;
  }
  return flat > samples / 10;
}

// Two triangles of one flat face differ by at most twice the angle of in_one_plane(), and this allows three
// times that angle. The squared length of `a` must pass is_safe_square().
bool may_share_plane(Vec3 a, Vec3 b) {
  constexpr double cosine = 0.99999;
  const double along = glm::dot(a, b);
  const float b_square = glm::dot(b, b);
  if (!is_safe_square(b_square)) return true;
  return along * std::abs(along) >= cosine * cosine * (double{glm::dot(a, a)} * b_square);
}

// The twins, but only across the edges that lie inside a patch.
Buffer<uint32_t> find_patch_twins(const Smoothing& smoothing) {
  Buffer<uint32_t> twins = find_twins(smoothing.mesh, smoothing.weld);
  parallel_ranges(smoothing.mesh.primitive_count(), mesh_grain, [&](size_t begin, size_t end) {
    for (size_t face = begin; face < end; ++face) {
      const Vec3 normal = smoothing.face_normal(face);
      if (!is_safe_square(glm::dot(normal, normal))) continue;
      for (uint32_t& twin : std::span(twins).subspan(3 * face, 3)) {
        if (twin == no_index) continue;
        // The outcome can't be predicted, so it sets every bit or none, with no branch.
        twin |= static_cast<uint32_t>(may_share_plane(normal, smoothing.face_normal(twin / 3))) - 1;
      }
    }
  });
  return twins;
}

// For each triangle, the first one of its patch.
std::vector<uint32_t> find_patches(const Buffer<uint32_t>& twins) {
  const size_t count = twins.size() / 3;
  DisjointSets sets(count);
  // A thread joins the triangles of its own range. The edges between ranges are left for afterwards.
  std::vector<std::vector<uint32_t>> crossings(count / mesh_grain + 1);
  parallel_ranges(count, mesh_grain, [&](size_t begin, size_t end) {
    for (auto corner = static_cast<uint32_t>(3 * begin); corner < 3 * end; ++corner) {
      if (twins[corner] >= corner) continue;
      if (twins[corner] >= 3 * begin) {
        sets.join(corner / 3, twins[corner] / 3);
      } else {
        crossings[begin / mesh_grain].push_back(corner);
      }
    }
  });
  for (const std::vector<uint32_t>& corners : crossings) {
    for (const uint32_t corner : corners) sets.join(corner / 3, twins[corner] / 3);
  }
  return std::move(sets).take_names();
}

class FlatFaceWeigher {
 public:
  explicit FlatFaceWeigher(const Smoothing& smoothing)
      : smoothing_(smoothing),
        mesh_(smoothing.mesh),
        twins_(find_patch_twins(smoothing)),
        seeds_(mesh_.primitive_count(), no_index),
        weights_(mesh_.indices.size()) {}

  Buffer<float> weigh() && {
    // Each bucket has the patches that start in one range, and so the seeds in their order.
    const std::vector<uint32_t> patches = find_patches(twins_);
    const Buckets ranges(patches.size(), patches.size() / mesh_grain + 1,
                         [&](size_t face) { return static_cast<uint32_t>(patches[face] / mesh_grain); });
    parallel_for(ranges.size(), [&](size_t range, int /*worker*/) {
      std::vector<uint32_t> faces;
      for (const uint32_t seed : ranges[range]) {
        if (seeds_[seed] == no_index) weigh_flat_face(seed, faces);
      }
    });
    return std::move(weights_);
  }

 private:
  bool stands_alone(size_t face) const {
    const Vec3 normal = smoothing_.face_normal(face);
    return (twins_[3 * face] & twins_[3 * face + 1] & twins_[3 * face + 2]) == no_index &&
           is_safe_square(glm::dot(normal, normal));
  }

  // Flood-fills the coplanar triangles from the seed, marks them with its number, and returns their area.
  double grow(uint32_t seed, std::vector<uint32_t>& faces) {
    const DVec3 plane = unit_or_zero(area_normal(mesh_, seed));
    faces.assign(1, seed);
    seeds_[seed] = seed;
    double area = 0;
    for (size_t i = 0; i < faces.size(); ++i) {
      area += glm::dot(plane, area_normal(mesh_, faces[i]));
      for (size_t k = 0; k < 3; ++k) {
        const uint32_t twin = twins_[3 * size_t{faces[i]} + k];
        if (twin == no_index || seeds_[twin / 3] != no_index) continue;
        if (!in_one_plane(plane, area_normal(mesh_, twin / 3))) continue;
        seeds_[twin / 3] = seed;
        faces.push_back(twin / 3);
      }
    }
    return area;
  }

  void weigh_flat_face(uint32_t seed, std::vector<uint32_t>& faces) {
    constexpr double max_weight = 1e12;
    constexpr double inner_share = 1e-4;  // not zero, for the vertices inside a face
    if (stands_alone(seed)) {
      std::fill_n(&weights_[3 * size_t{seed}], 3, 1.0F);
      return;
    }
    const double area = grow(seed, faces);
    for (const size_t face : faces) {
      const double weight = std::min(max_weight, area / glm::length(area_normal(mesh_, face)));
      // Just one of a flat face's corners at a vertex starts an edge of its outline.
      for (size_t corner = 3 * face; corner < 3 * face + 3; ++corner) {
        const bool is_inner = twins_[corner] != no_index && seeds_[twins_[corner] / 3] == seed;
        weights_[corner] = static_cast<float>(is_inner ? weight * inner_share : weight);
      }
    }
  }

  const Smoothing& smoothing_;
  const Mesh& mesh_;
  Buffer<uint32_t> twins_;
  Buffer<uint32_t> seeds_;  // of each triangle's flat face
  Buffer<float> weights_;
};

}  // namespace

Buffer<float> flat_face_weights(const Smoothing& smoothing) {
  if (smoothing.mesh.primitive_count() > max_weighted_triangles || !has_many_flat_faces(smoothing.mesh))
    return {};
  return FlatFaceWeigher(smoothing).weigh();
}

}  // namespace rastr
