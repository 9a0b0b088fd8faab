#include <algorithm>
#include <array>
#include <cmath>
#include <vector>

#include "mesh/key_set.h"
#include "mesh/normals.h"
#include "platform/parallel.h"

// Normals by principal component analysis of neighbourhoods (Hoppe et al. 1992). The points are sorted into
// the cells of a grid, a few to a cell, and each cell gets the normal of the plane that best fits its own and
// its 26 neighbours' points. Where those are too few, a coarser grid is used.

namespace rastr {
namespace {

constexpr size_t min_surface_points = 200;
constexpr size_t max_cells = 400'000;
constexpr double points_to_a_cell = 2;
constexpr double min_plane_points = 10;
constexpr int max_grids = 8;

using GridCell = glm::ivec3;

// The sums that a plane is fitted from.
struct Moments {
  double count = 0;
  DVec3 sum{0};
  DVec3 squares{0};   // xx, yy, zz
  DVec3 products{0};  // xy, yz, zx

  static Moments of(DVec3 point) {
    return {1, point, point * point, point * DVec3(point.y, point.z, point.x)};
  }
  void add(const Moments& other) {
    count += other.count;
    sum += other.sum;
    squares += other.squares;
    products += other.products;
  }
};

struct PlaneFit {
  Vec3 normal{0};  // zero when the points do not fix a plane
  bool thin = false;
};

// The normal is the eigenvector of the covariance with the least eigenvalue. That is the dominant eigenvector
// of its adjugate, which power iteration finds.
PlaneFit fit_plane(const Moments& moments) {
  constexpr double min_breadth = 0.01;
  constexpr double max_thickness = 0.1;  // a ball has a third of its spread along any axis
  if (moments.count < min_plane_points) return {};
  const DVec3 mean = moments.sum / moments.count;
  const DVec3 s = moments.squares / moments.count - Moments::of(mean).squares;
  const DVec3 p = moments.products / moments.count - Moments::of(mean).products;
  const double spread = s.x + s.y + s.z;
  if (!(spread > 0)) return {};
  const DMat3 covariance = DMat3(s.x, p.x, p.z, p.x, s.y, p.y, p.z, p.y, s.z) / spread;
  DMat3 power(glm::cross(covariance[1], covariance[2]), glm::cross(covariance[2], covariance[0]),
              glm::cross(covariance[0], covariance[1]));
  if (power[0][0] + power[1][1] + power[2][2] < min_breadth) return {};
  for (int i = 0; i < 4; ++i) power = power * power;
  int column = power[1][1] > power[0][0] ? 1 : 0;
  if (power[2][2] > power[column][column]) column = 2;
  const DVec3 normal = unit_or_zero(power[column]);
  return {normal, glm::dot(normal, covariance * normal) < max_thickness};
}

// Maps positions to the units of the finest grid.
struct GridFrame {
  DVec3 center;
  double scale;

  DVec3 operator()(Vec3 position) const {
    constexpr double reach = 1 << 22;
    return glm::clamp((DVec3(position) - center) * scale, -reach, reach);
  }
};

// Starts from the middle four fifths of a sample, so that outliers do not affect it.
GridFrame guess_frame(const Buffer<Vec3>& points, double cells) {
  DVec3 center(0);
  double extent = 0;
  for (int axis = 0; axis < 3; ++axis) {
    std::vector<double> values;
    for (size_t i = 0; i < points.size(); i += points.size() / 1024 + 1) values.push_back(points[i][axis]);
    std::sort(values.begin(), values.end());
    center[axis] = values[values.size() / 2];
    extent = std::max(extent, values[values.size() * 9 / 10] - values[values.size() / 10]);
  }
  return {center, extent > 0 ? std::sqrt(cells) / (2 * extent) : 0};
}

// Sizes the cells so that about the wanted number hold points, and gives each point's cell.
GridFrame fill_cells(const Buffer<Vec3>& points, KeySet<GridCell>& cells, Buffer<uint32_t>& cell_of_point) {
  constexpr int max_tries = 3;
  const double wanted = std::min<double>(max_cells, static_cast<double>(points.size()) / points_to_a_cell);
  GridFrame frame = guess_frame(points, wanted);
  for (int tries = 1;; ++tries) {
    cells.clear(static_cast<size_t>(wanted * 1.25));
    for (size_t i = 0; i < points.size(); ++i) cell_of_point[i] = cells.add(glm::floor(frame(points[i])));
    const double ratio = wanted / static_cast<double>(cells.keys().size());
    if (tries == max_tries || (ratio > 0.75 && ratio < 1.5)) return frame;
    frame.scale *= std::sqrt(ratio);
  }
}

Moments neighbourhood(const KeySet<GridCell>& cells, const std::vector<Moments>& moments, GridCell cell) {
  Moments total;
  for (int i = 0; i < 27; ++i) {
    const uint32_t neighbour = cells.find(cell + GridCell(i % 3, i / 3 % 3, i / 9) - 1);
    if (neighbour != no_index) total.add(moments[neighbour]);
  }
  return total;
}

std::vector<PlaneFit> fit_cells(KeySet<GridCell> cells, std::vector<Moments> moments) {
  std::vector<PlaneFit> fits(moments.size());
  // Each fine cell that has no plane yet, and the cell that it lies in on the present grid.
  std::vector<std::array<uint32_t, 2>> open(moments.size());
  for (uint32_t i = 0; i < open.size(); ++i) open[i] = {i, i};
  for (int grid = 0; grid < max_grids; ++grid) {
    parallel_ranges(open.size(), mesh_grain / 4, [&](size_t begin, size_t end) {
      for (size_t i = begin; i < end; ++i) {
        fits[open[i][0]] = fit_plane(neighbourhood(cells, moments, cells.keys()[open[i][1]]));
      }
    });
    std::erase_if(open, [&](const auto& cell) { return fits[cell[0]].normal != Vec3(0); });
    if (open.empty()) break;

    KeySet<GridCell> coarse(moments.size() / 2);
    std::vector<Moments> coarse_moments;
    for (size_t i = 0; i < moments.size(); ++i) {
      const uint32_t parent = coarse.add(cells.keys()[i] >> 1);
      coarse_moments.resize(coarse.keys().size());
      coarse_moments[parent].add(moments[i]);
    }
    for (auto& cell : open) cell[1] = coarse.find(cells.keys()[cell[1]] >> 1);
    cells = std::move(coarse);
    moments = std::move(coarse_moments);
  }
  return fits;
}

}  // namespace

void estimate_point_normals(Mesh& mesh) {
  const Buffer<Vec3>& points = mesh.positions;
  if (points.size() < min_surface_points || !mesh.w.empty()) return;
  KeySet<GridCell> cells;
  Buffer<uint32_t> cell_of_point(points.size());
  const GridFrame frame = fill_cells(points, cells, cell_of_point);
  std::vector<Moments> moments(cells.keys().size());
  for (size_t i = 0; i < points.size(); ++i) moments[cell_of_point[i]].add(Moments::of(frame(points[i])));
  const std::vector<PlaneFit> fits = fit_cells(std::move(cells), std::move(moments));

  const auto on_a_surface =
      std::ranges::count_if(cell_of_point, [&](uint32_t cell) { return fits[cell].thin; });
  if (static_cast<size_t>(on_a_surface) < points.size() / 4) return;
  mesh.normals.resize(points.size());
  for (size_t i = 0; i < points.size(); ++i) {
    const Vec3 normal = fits[cell_of_point[i]].normal;
    mesh.normals[i] = normal == Vec3(0) ? Vec3(0, 0, 1) : normal;
  }
  mesh.normals_unoriented = true;
}

}  // namespace rastr
