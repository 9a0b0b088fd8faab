#include "mesh/normals.h"

#include <algorithm>
#include <array>
#include <atomic>
#include <bit>
#include <cmath>
#include <vector>

#include "mesh/adjacency.h"
#include "mesh/creases.h"
#include "mesh/faces.h"
#include "mesh/vertices.h"
#include "platform/parallel.h"

// Most vertices have no crease, and need only the area-weighted sum of their faces' normals. Only the rest,
// the crease candidates, have their faces gathered and compared.

namespace rastr {
namespace {

struct NormalPlan {
  Buffer<Vec3> normals;
  std::vector<Splits> splits;
};

// Each vertex adds its faces in their order, which fixes the rounding. So threads share out the vertices, and
// all read every face: that is cheap beside the normals, but gains little beyond a few threads.
void sum_face_normals(const Smoothing& smoothing, Buffer<Vec3>& sums) {
  const Mesh& mesh = smoothing.mesh;
  const size_t share = std::max(sums.size() / std::min(likely_worker_count(), 8) + 1, 16 * mesh_grain);
  parallel_ranges(sums.size(), share, [&](size_t begin, size_t end) {
    std::fill(sums.data() + begin, sums.data() + end, Vec3(0));
    const auto is_own = [=](size_t vertex) { return vertex - begin < end - begin; };
    for (size_t face = 0, count = mesh.primitive_count(); face < count; ++face) {
      const std::array<uint32_t, 3> vertices = welded_corners(mesh, smoothing.weld, face);
      if (!is_own(vertices[0]) && !is_own(vertices[1]) && !is_own(vertices[2])) continue;
      const Vec3 normal = smoothing.face_normal(face);
#pragma GCC unroll 3
      for (size_t k = 0; k < 3; ++k) {
        if (is_own(vertices[k]))
          sums[vertices[k]] += normal * static_cast<float>(smoothing.weight(3 * face + k));
      }
    }
  });
}

// A sum that cancelled, or left the range where floats are exact enough, makes its vertex a candidate.
void normalize_sums(Buffer<Vec3>& sums, Buffer<uint8_t>& candidates) {
  constexpr double min_square = 1e-66;
  parallel_ranges(sums.size(), mesh_grain, [&](size_t begin, size_t end) {
    for (size_t vertex = begin; vertex < end; ++vertex) {
      const DVec3 sum(sums[vertex]);
      candidates[vertex] = is_positive_finite(glm::dot(sum, sum) - min_square) ? 0 : 1;
      sums[vertex] = unit_or_zero(sum);
    }
  });
}

// Bit k is set when the face is further than the angle from the mean normal at its corner k.
unsigned corners_beyond(const Mesh& mesh, size_t face, const std::array<Vec3, 3>& means, double cosine) {
  const DVec3 normal = area_normal(mesh, face);
  const double min_square = cosine * cosine * glm::dot(normal, normal);
  unsigned corners = 0;
  for (size_t k = 0; k < 3; ++k) {
    const double along = glm::dot(normal, DVec3(means[k]));
    if (!(along * std::abs(along) >= min_square)) corners |= 1U << k;
  }
  return corners;
}

// When each face is within half the crease angle of the mean, no two are further apart than the crease angle.
// Floats decide, unless the angle is within ten times their rounding. A scan's rough faces can't be
// predicted, so nothing branches on them.
void mark_crease_candidates(const Smoothing& smoothing, const Buffer<Vec3>& means,
                            Buffer<uint8_t>& candidates) {
  const Mesh& mesh = smoothing.mesh;
  const double cosine = std::max(0.0, crease_cosine(smoothing.crease_degrees / 2));
  const auto cosine_square = static_cast<float>(cosine * cosine);
  parallel_ranges(mesh.primitive_count(), mesh_grain, [&](size_t begin, size_t end) {
    std::array<uint32_t, 3 * mesh_grain> found;
    size_t count = 0;
    for (size_t face = begin; face < end; ++face) {
      const std::array<uint32_t, 3> vertices = welded_corners(mesh, smoothing.weld, face);
      const Vec3 normal = smoothing.face_normal(face);
      const float square = glm::dot(normal, normal);
      unsigned beyond = 0;
      float min_gap = square;
#pragma GCC unroll 3
      for (size_t k = 0; k < 3; ++k) {
        const float along = glm::dot(normal, means[vertices[k]]);
        const float gap = along * std::abs(along) - cosine_square * square;
        beyond |= std::bit_cast<uint32_t>(gap) >> 31 << k;
        min_gap = std::min(min_gap, std::abs(gap));
      }
      if (!is_safe_square(square) || min_gap < 1e-5F * square) [[unlikely]]
        beyond =
            corners_beyond(mesh, face, {means[vertices[0]], means[vertices[1]], means[vertices[2]]}, cosine);
#pragma GCC unroll 3
      for (size_t k = 0; k < 3; ++k) {
        found[count] = vertices[k];
        count += beyond >> k & 1;
      }
    }
    for (const uint32_t vertex : std::span(found).first(count))
      std::atomic_ref(candidates[vertex]).store(1, std::memory_order_relaxed);
  });
}

NormalPlan plan_normals(const Mesh& mesh, const NormalInputs& inputs, const FinishOptions& options) {
  const bool has_creases = options.crease_degrees < 180;
  const Weld& weld = *inputs.weld;
  Smoothing smoothing{mesh, weld, options.crease_degrees, inputs.face_normals};
  const Buffer<float> weights =
      options.repair && has_creases ? flat_face_weights(smoothing) : Buffer<float>();
  smoothing.weights = weights;

  NormalPlan plan;
  const size_t count = mesh.positions.size();
  plan.normals.reserve(has_creases ? count + count / 4 : count);  // room for the copies
  plan.normals.resize(count);
  Buffer<uint8_t> candidates(count);
  sum_face_normals(smoothing, plan.normals);
  normalize_sums(plan.normals, candidates);
  if (has_creases || options.repair) mark_crease_candidates(smoothing, plan.normals, candidates);
  for (size_t vertex = 0; vertex < weld.first.size(); ++vertex) {
    plan.normals[vertex] = plan.normals[weld.first[vertex]];
    if (weld.first[vertex] != vertex) candidates[vertex] = 0;
  }
  if (std::ranges::find(candidates, 1) != candidates.end()) {
    plan.splits = split_crease_candidates(smoothing, candidates, plan.normals);
  }
  return plan;
}

void apply_plan(NormalPlan plan, Mesh& mesh) {
  size_t copies = 0;
  for (const Splits& splits : plan.splits) copies += splits.sources.size();
  Buffer<uint32_t> sources;
  sources.reserve(copies);
  plan.normals.reserve(plan.normals.size() + copies);
  for (Splits& splits : plan.splits) {
    const auto first = static_cast<uint32_t>(plan.normals.size());
    for (const auto [corner, copy] : splits.moves) mesh.indices[corner] = first + copy;
    plan.normals.insert(plan.normals.end(), splits.normals.begin(), splits.normals.end());
    sources.insert(sources.end(), splits.sources.begin(), splits.sources.end());
    splits = {};
  }
  copy_vertices(mesh, sources, mesh);
  for (size_t vertex = 0; vertex < mesh.normals.size(); ++vertex) {
    if (mesh.normals[vertex] != Vec3(0)) plan.normals[vertex] = mesh.normals[vertex];
  }
  mesh.normals = std::move(plan.normals);
}

}  // namespace

void make_normals(Mesh& mesh, const FinishOptions& options, NormalInputs inputs) {
  if (!inputs.weld)
    inputs.weld = options.repair && !options.welded ? weld_positions(mesh, options.smoothing_groups) : Weld();
  NormalPlan plan = plan_normals(mesh, inputs, options);
  inputs.face_normals = Buffer<Vec3>();  // they would be wrong for flipped faces
  if (options.repair && std::ranges::any_of(plan.splits, &Splits::mixed_winding) &&
      unify_winding(mesh, *inputs.weld)) {
    plan = {};
    plan = plan_normals(mesh, inputs, options);
  }
  apply_plan(std::move(plan), mesh);
}

}  // namespace rastr
