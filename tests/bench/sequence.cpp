#include <array>

#include "bench/process.h"
#include "bench/rows.h"
#include "bench/serial_share.h"
#include "bench/table.h"
#include "gl/load_scene.h"
#include "image/encode.h"

namespace rastr::bench {
namespace {

struct SequenceCase {
  const char* scene;
  const char* format;
};

constexpr std::array<SequenceCase, 5> sequence_cases{
    {{"bunny", "png"}, {"bunny", "y4m"}, {"bunny", "gif"}, {"crowd", "png"}, {"yard-msaa", "png"}}};

// The first object shakes a little, so that every frame is new and all cost about the same.
constexpr const char* shaking =
    R"(/keyframes={"/objects/0/transform/-/translate": {"keys": [[0, [0, 0, 0]], [0.33, [0.01, 0, 0]]], "loop": true}})";

}  // namespace

// A frame of a run is the difference between a long run and a short one, which leaves out starting and
// loading.
void sequence_row() {
  constexpr int few = 4;
  constexpr int more = 48;
  print_heading("A 1920x1080 frame of a keyframed sequence",
                {"scene", "format", "a warm frame", "its encoding", "a frame of the sequence", "ratio",
                 "serial share"});
  for (const SequenceCase& entry : sequence_cases) {
    const Scene scene = mesa::load_scene(scene_path(entry.scene));
    const Image picture = render(scene).color;
    const EncodeOptions options{*image_format_of(std::string(".") + entry.format)};
    const auto run_of = [&](int frames) {
      return rastr_line({"render", scene_path(entry.scene), "--set", shaking, "--frames",
                         std::to_string(frames), "--format", entry.format, "-o", "/dev/null"});
    };
    const std::vector<double> ms = race({frame_of(scene), [&] { encode_image(picture, options); },
                                         process_of(run_of(few)), process_of(run_of(few + more))});
    const double in_run = (ms[3] - ms[2]) / more;
    const double ratio = in_run / (ms[0] + ms[1]);
    print_row({entry.scene, entry.format, duration(ms[0]), duration(ms[1]), duration(in_run), times(ratio),
               process_serial_share(run_of(few + more))});
  }
}

}  // namespace rastr::bench
