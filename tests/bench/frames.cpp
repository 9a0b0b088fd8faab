#include <array>
#include <stdexcept>

#include "bench/inputs/textured_models.h"
#include "bench/process.h"
#include "bench/rows.h"
#include "bench/serial_share.h"
#include "bench/table.h"
#include "gl/agreement.h"
#include "gl/load_scene.h"
#include "gl/mesa/renderer.h"
#include "image/encode.h"
#include "picture/prepare_scenes.h"
#include "platform/output_file.h"
#include "platform/strings.h"

namespace rastr::bench {
namespace {

struct BenchScene {
  const char* name;
  bool textured;
  bool tries_prepass = false;  // llvmpipe gets the better of its plain draw and one with a depth pre-pass
};

constexpr std::array<BenchScene, 7> bench_scenes{{
    {"bunny", false},
    {"bunny-msaa", false},
    {"crowd", false},
    {"floor", true},
    {"glass", true},
    {"overdraw", true, true},
    {"yard-msaa", true},
}};

class FrameTable {
 public:
  FrameTable() {
    print_heading("A 1920x1080 frame against llvmpipe",
                  columns({"scene", "llvmpipe", "rastr", "ratio"}, {"`--simd avx2`", "ratio"},
                          {"serial share", "rastr, whole process", "peak memory", "the two pictures"}));
  }

  void race_llvmpipe(const BenchScene& entry, const std::string& path) {
    const std::string name = entry.name;
    const Scene scene = mesa::load_scene(path);
    page_textures({&scene, 1}, best_simd_level());  // as `rastr render` does
    const mesa::Renderer peer(scene);
    const CommandLine line = rastr_line({"render", path, "-o", work_path(name + ".png")});
    std::vector<Work> works{[&] { peer.draw(); }, frame_of(scene), process_of(line)};
    if (entry.tries_prepass) works.emplace_back([&] { peer.draw(mesa::DepthPrepass::on); });
    if (wider_than_avx2_) works.push_back(frame_of(scene, SimdLevel::avx2));
    const std::vector<double> ms = race(works);
    const bool prepass_wins = entry.tries_prepass && ms[3] < ms[0];
    const double theirs = ms[prepass_wins ? 3 : 0];
    if (entry.tries_prepass)
      both_ways_.push_back(duration(ms[0]) + " and " + duration(ms[3]) + " on `" + name + "`");
    ratios_.push_back(theirs / ms[1]);
    const double avx2_ms = wider_than_avx2_ ? ms.back() : ms[1];
    avx2_ratios_.push_back(theirs / avx2_ms);

    peer.draw(prepass_wins ? mesa::DepthPrepass::on : mesa::DepthPrepass::off);
    print_row(columns({name, duration(theirs), duration(ms[1]), times(ratios_.back())},
                      {duration(avx2_ms), times(avx2_ratios_.back())},
                      {frame_serial_share(path), duration(ms[2]), megabytes(usage_of(line).peak_bytes),
                       compare(entry, render(scene).color, peer.picture())}));
  }

  void print_mean() const {
    print_row(columns({"geometric mean of the above", "", "", times(geometric_mean(ratios_))},
                      {"", times(geometric_mean(avx2_ratios_))}, {"", "", "", ""}));
  }

  void finish() const {
    print_note(
        "`overdraw` is drawn back to front, the worst order for a depth test. llvmpipe's time is the better "
        "of\n"
        "its plain draw and one with a depth pre-pass: " +
        join(both_ways_, ", and ") + ".");
    if (!pictures_agree_)
      throw std::runtime_error("a picture differs from Mesa's; both are in " + work_path(""));
  }

 private:
  // Where rastr has nothing wider, the AVX2 columns would time the same code again.
  Cells columns(Cells first, const Cells& avx2, const Cells& last) const {
    if (wider_than_avx2_) first.insert(first.end(), avx2.begin(), avx2.end());
    first.insert(first.end(), last.begin(), last.end());
    return first;
  }

  std::string compare(const BenchScene& entry, const Image& ours, const Image& theirs) {
    write_file(work_path(std::string(entry.name) + ".mesa.png"), encode_image(theirs));
    const mesa::Agreement agreement = mesa::measure_agreement(ours, theirs);
    const bool agree = mesa::is_close(agreement, entry.textured);
    pictures_agree_ &= agree;
    return mesa::describe(agreement) + (agree ? "" : ": **they differ**");
  }

  bool wider_than_avx2_ = best_simd_level() > SimdLevel::avx2;
  std::vector<double> ratios_;
  std::vector<double> avx2_ratios_;
  std::vector<std::string> both_ways_;
  bool pictures_agree_ = true;
};

}  // namespace

void frames_row() {
  const std::string pbr = pbr_scene();
  FrameTable table;
  for (const BenchScene& entry : bench_scenes) table.race_llvmpipe(entry, scene_path(entry.name));
  table.print_mean();
  table.race_llvmpipe({"pbr", true, true}, pbr);
  table.finish();
}

}  // namespace rastr::bench
