#include <algorithm>

#include "bench/process.h"
#include "bench/rows.h"
#include "bench/serial_share.h"
#include "bench/table.h"
#include "math/elementary.h"
#include "platform/output_file.h"

namespace rastr::bench {
namespace {

enum class Edit { none, bump, reordered_bump, scaled, remeshed };

// A rippled torus of 4 * rings^2 triangles, as binary STL.
std::string write_torus(int rings, Edit edit) {
  const double shift = edit == Edit::remeshed ? 0.37 : 0;  // of the grid, along the surface
  std::vector<Vec3> points;
  for (int i = 0; i < 2 * rings; ++i) {
    for (int j = 0; j < rings; ++j) {
      const double around = 180 * (i + shift) / rings;
      const double across = 360 * (j + shift) / rings;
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

struct Change {
  const char* name;
  Edit edit;
  int rings;
  int rings_of_a_tenth;
};

// A remeshed model shares no triangle with the old one, so that every distance has to be searched for.
constexpr std::array<Change, 4> changes{
    {{"a bump", Edit::bump, 500, 158},
     {"a bump, triangles in another order", Edit::reordered_bump, 500, 158},
     {"all scaled by 1.02", Edit::scaled, 500, 158},
     {"wholly remeshed", Edit::remeshed, 250, 79}}};

}  // namespace

void diff_row() {
  print_heading("Comparing two models, whole process",
                {"change", "triangles", "thumbnail of one", "diff", "ratio", "a tenth of the triangles",
                 "growth", "serial share"});
  for (const Change& change : changes) {
    const auto diff_at = [&](int rings) {
      return rastr_line({"diff", write_torus(rings, Edit::none), write_torus(rings, change.edit)});
    };
    const CommandLine large = diff_at(change.rings);
    const CommandLine thumbnail = rastr_line({"thumb", large[2], "-o", work_path("torus.png")});
    const std::vector<double> ms =
        race({process_of(thumbnail), process_of(large, 1), process_of(diff_at(change.rings_of_a_tenth), 1)});
    print_row({change.name, std::to_string(4 * change.rings * change.rings), duration(ms[0]), duration(ms[1]),
               times(ms[1] / ms[0]), duration(ms[2]), times(ms[1] / ms[2]), process_serial_share(large, 1)});
  }
}

}  // namespace rastr::bench
