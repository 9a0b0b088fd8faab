#include <array>
#include <stdexcept>

#include "bench/inputs/building.h"
#include "bench/process.h"
#include "bench/rows.h"
#include "bench/table.h"
#include "image/encode.h"
#include "platform/output_file.h"
#include "scene/census.h"

namespace rastr::bench {
namespace {

struct Culling {
  const char* name;
  bool occlusion;
  bool portals;
};

constexpr std::array<Culling, 4> cullings{{
    {"frustum and back faces only", false, false},
    {"`occlusion_culling`", true, false},
    {"`portal_culling`", false, true},
    {"both", true, true},
}};

}  // namespace

void interior_row() {
  std::vector<Scene> scenes(cullings.size(), make_building());
  std::vector<Work> frames;
  for (size_t i = 0; i < scenes.size(); ++i) {
    scenes[i].passes[0].occlusion_culling = cullings.at(i).occlusion;
    scenes[i].passes[0].portal_culling = cullings.at(i).portals;
    frames.push_back(frame_of(scenes[i]));
  }
  const Image plain = render(scenes[0]).color;
  write_file(work_path("interior.png"), encode_image(plain));

  print_heading("A building of " + std::to_string(scenes[0].cells.size()) + " rooms and " +
                    std::to_string(take_census(scenes[0]).triangles) + " triangles, 1920x1080",
                {"culling", "frame", "ratio", "removed by portals", "removed by occlusion"});
  const std::vector<double> ms = race(frames);
  for (size_t i = 0; i < scenes.size(); ++i) {
    const Culling& culling = cullings.at(i);
    if (render(scenes[i]).color != plain)
      throw std::runtime_error(std::string(culling.name) + " changes pixels");
    const RenderStats stats = render_rows(scenes[i], {}, [](const Frame&) {});
    print_row({culling.name, duration(ms[i]), times(ms[0] / ms[i]), std::to_string(stats.portal_culled),
               std::to_string(stats.occlusion_culled)});
  }
}

}  // namespace rastr::bench
