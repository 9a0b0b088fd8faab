#include <algorithm>
#include <array>
#include <cmath>
#include <stdexcept>

#include "bench/process.h"
#include "bench/rows.h"
#include "bench/table.h"
#include "gl/agreement.h"
#include "gl/load_scene.h"
#include "gl/mesa/renderer.h"
#include "image/encode.h"
#include "platform/output_file.h"

namespace rastr::bench {
namespace {

struct BenchScene {
  const char* name;
  bool textured;
};

constexpr std::array<BenchScene, 7> bench_scenes{{
    {"bunny", false},
    {"bunny-msaa", false},
    {"crowd", false},
    {"floor", true},
    {"glass", true},
    {"overdraw", true},
    {"yard-msaa", true},
}};

struct FrameRace {
  double ratio;
  double avx2_ratio;
  bool pictures_agree;
};

FrameRace race_llvmpipe(const BenchScene& entry) {
  const std::string name = entry.name;
  const Scene scene = mesa::load_scene(scene_path(name));
  const mesa::Renderer peer(scene);
  const bool has_avx2 = best_simd_level() >= SimdLevel::avx2;
  const CommandLine line = rastr_line({"render", scene_path(name), "-o", work_path(name + ".png")});
  const std::vector<double> ms =
      race({[&] { peer.draw(); }, frame_of(scene),
            frame_of(scene, has_avx2 ? SimdLevel::avx2 : SimdLevel::baseline), process_of(line)});

  const Image theirs = peer.picture();
  write_file(work_path(name + ".mesa.png"), encode_image(theirs));
  const mesa::Agreement agreement = mesa::measure_agreement(render(scene).color, theirs);
  const FrameRace result{ms[0] / ms[1], ms[0] / ms[2], mesa::is_close(agreement, entry.textured)};
  print_row({name, duration(ms[0]), duration(ms[1]), times(result.ratio), duration(ms[2]),
             times(result.avx2_ratio), duration(ms[3]), megabytes(usage_of(line).peak_bytes),
             mesa::describe(agreement) + (result.pictures_agree ? "" : ": **they differ**")});
  return result;
}

}  // namespace

void frames_row() {
  const std::string narrower = best_simd_level() >= SimdLevel::avx2 ? "`--simd avx2`" : "`--simd baseline`";
  print_heading("A 1920x1080 frame against llvmpipe",
                {"scene", "llvmpipe", "rastr", "ratio", narrower, "ratio", "rastr, whole process",
                 "peak memory", "the two pictures"});
  double mean = 1;
  double avx2_mean = 1;
  double least = INFINITY;
  bool pictures_agree = true;
  for (const BenchScene& entry : bench_scenes) {
    const FrameRace result = race_llvmpipe(entry);
    mean *= std::pow(result.ratio, 1.0 / bench_scenes.size());
    avx2_mean *= std::pow(result.avx2_ratio, 1.0 / bench_scenes.size());
    least = std::min(least, result.ratio);
    pictures_agree &= result.pictures_agree;
  }
  print_row({"geometric mean", "", "", times(mean), "", times(avx2_mean), "", "",
             goal("4x, none below 1.5x", mean >= 4 && least >= 1.5)});
  if (!pictures_agree)
    throw std::runtime_error("a picture differs from Mesa's; both are in " + work_path(""));
}

}  // namespace rastr::bench
