#include <algorithm>

#include "bench/process.h"
#include "bench/rows.h"
#include "bench/table.h"
#include "math/elementary.h"
#include "platform/output_file.h"

namespace rastr::bench {
namespace {

enum class Edit { none, bump, reordered_bump, scaled };

// A rippled torus of 4 * rings^2 triangles, as binary STL.
std::string write_torus(int rings, Edit edit) {
  std::vector<Vec3> points;
  for (int i = 0; i < 2 * rings; ++i) {
    for (int j = 0; j < rings; ++j) {
      const double around = 180.0 * i / rings;
      const double across = 360.0 * j / rings;
      double radius = 0.4 + 0.02 * sin_degrees(9 * around) * sin_degrees(5 * across);
      if (edit == Edit::bump || edit == Edit::reordered_bump)
        radius += 0.05 * std::max(0.0, 1 - glm::distance(DVec2(around, across / 3), DVec2(200, 30)) / 6);
      const double reach = 1 + radius * cos_degrees(across);
      const DVec3 point(reach * cos_degrees(around), reach * sin_degrees(around),
                        radius * sin_degrees(across));
      points.emplace_back(point * (edit == Edit::scaled ? 1.02 : 1));
    }
  }
  const auto at = [&](int i, int j) { return points[i % (2 * rings) * rings + j % rings]; };
  std::vector<std::array<Vec3, 4>> facets;  // each starts with a normal, which may be zero
  for (int i = 0; i < 2 * rings; ++i) {
    for (int j = 0; j < rings; ++j) {
      facets.push_back({Vec3(0), at(i, j), at(i + 1, j), at(i + 1, j + 1)});
      facets.push_back({Vec3(0), at(i, j), at(i + 1, j + 1), at(i, j + 1)});
    }
  }
  if (edit == Edit::reordered_bump) std::ranges::reverse(facets);
  const auto count = static_cast<uint32_t>(facets.size());
  std::string bytes = std::string(80, ' ').append(reinterpret_cast<const char*>(&count), sizeof count);
  for (const auto& facet : facets)
    bytes.append(reinterpret_cast<const char*>(&facet), sizeof facet).append(2, '\0');
  std::string path =
      work_path("torus-" + std::to_string(rings) + "-" + std::to_string(static_cast<int>(edit)) + ".stl");
  write_file(path, bytes);
  return path;
}

Work diff_of(const std::string& before, const std::string& after) {
  return [line = rastr_line({"diff", before, after})] { run(line, 1); };
}

}  // namespace

void diff_row() {
  constexpr int small = 158;  // 99,856 triangles
  constexpr int large = 500;  // 1,000,000
  print_heading(
      "Comparing two models of 1 million triangles, whole process",
      {"change", "thumbnail of one", "diff", "ratio", "a tenth of the triangles", "growth", "goal"});
  const std::array before{write_torus(large, Edit::none), write_torus(small, Edit::none)};
  const std::array<std::pair<const char*, Edit>, 3> edits{
      {{"a bump", Edit::bump},
       {"a bump, triangles in another order", Edit::reordered_bump},
       {"all scaled by 1.02", Edit::scaled}}};
  for (const auto& [name, edit] : edits) {
    const std::array after{write_torus(large, edit), write_torus(small, edit)};
    const std::vector<double> ms =
        race({process_of(rastr_line({"thumb", before[0], "-o", before[0] + ".png"})),
              diff_of(before[0], after[0]), diff_of(before[1], after[1])},
             3000);
    print_row({name, duration(ms[0]), duration(ms[1]), times(ms[1] / ms[0]), duration(ms[2]),
               times(ms[1] / ms[2]),
               goal("under 10x, growth at most 15x", ms[1] < 10 * ms[0] && ms[1] <= 15 * ms[2])});
  }
}

}  // namespace rastr::bench
