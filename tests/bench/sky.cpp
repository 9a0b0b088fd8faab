#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <filesystem>
#include <sstream>

#include "bench/process.h"
#include "bench/rows.h"
#include "bench/serial_share.h"
#include "bench/table.h"
#include "platform/escape.h"
#include "platform/file_bytes.h"
#include "platform/output_file.h"
#include "scene/sky.h"

namespace rastr::bench {
namespace {

const std::string three_version = "0.187.0";

// The built-in sky as a Radiance file, so that both programs can read it.
std::string studio_sky_file() {
  const Raster<Vec3>& image = studio_sky()->image();
  std::string file = "#?RADIANCE\nFORMAT=32-bit_rle_rgbe\n\n-Y " + std::to_string(image.height) + " +X " +
                     std::to_string(image.width) + "\n";
  for (const Vec3& texel : image.pixels) {
    int exponent = 0;
    std::frexp(std::max({texel.r, texel.g, texel.b}), &exponent);
    for (int c = 0; c < 3; ++c)
      file += static_cast<char>(static_cast<int>(std::ldexp(texel[c], 8 - exponent)));
    file += static_cast<char>(exponent + 128);
  }
  return file;
}

// Those of the folder SKY_SCENES, or else one from Debian's models.
std::vector<std::string> sky_scenes() {
  std::vector<std::string> paths;
  if (const char* folder = std::getenv("SKY_SCENES")) {
    for (const auto& entry : std::filesystem::directory_iterator(std::filesystem::absolute(folder))) {
      if (entry.path().extension() == ".json") paths.push_back(entry.path());
    }
    std::ranges::sort(paths);
    return paths;
  }
  write_file(work_path("studio.hdr"), studio_sky_file());
  write_file(work_path("ClearCoatTest.json"), R"({
    "image": {"width": 192, "height": 192, "antialias": {"samples": 8, "shading": "sample"}, "tone_map": "neutral"},
    "camera": {"eye": [8, 7, 24], "target": [-2, 0, 0], "projection": {"fov": 30}},
    "lights": [{"type": "environment", "file": "studio.hdr", "background": true, "shadow": true}],
    "objects": [{"mesh": {"file": "/usr/share/assimp/models/glTF2/ClearCoat-glTF/ClearCoatTest.gltf"}}]})");
  return {work_path("ClearCoatTest.json")};
}

// A copy from an earlier run needs no network.
void install_three(const std::string& folder) {
  const std::optional<std::string> package = read_to_end(folder + "/node_modules/three/package.json");
  if (package && package->find(quote_json(three_version)) != std::string::npos) return;
  run({"npm", "install", "--no-audit", "--no-fund", "--prefix", folder, "three@" + three_version});
}

}  // namespace

void sky_row() {
  const std::vector<std::string> scenes = sky_scenes();
  const std::string folder = work_path("three");
  install_three(folder);
  CommandLine line{"node", testing::source_path("tests/bench/three.mjs"), folder};
  line.insert(line.end(), scenes.begin(), scenes.end());
  run(line);
  std::istringstream theirs{last_output()};

  print_heading("A glTF model under a sky against three.js " + three_version,
                {"scene", "three.js", "rastr, whole process", "ratio", "rastr's memory", "serial share"});
  std::vector<double> ratios;
  for (const std::string& scene : scenes) {
    const std::string name = std::filesystem::path(scene).stem();
    const CommandLine ours = rastr_line({"render", scene, "-o", work_path("three/" + name + ".png")});
    double their_ms = 0;
    theirs >> their_ms;
    const double our_ms = race({process_of(ours)})[0];
    ratios.push_back(their_ms / our_ms);
    print_row({name, duration(their_ms), duration(our_ms), times(their_ms / our_ms),
               megabytes(usage_of(ours).peak_bytes), process_serial_share(ours)});
  }
  print_row({"geometric mean", "", "", times(geometric_mean(ratios)), "", ""});
}

void photo_row() {
  const auto thumbnail = [](const std::string& look) {
    return rastr_line(
        {"thumb", testing::bunny_path, "--look", look, "-o", work_path("bunny-" + look + ".png")});
  };
  const std::vector<double> ms = race({process_of(thumbnail("studio")), process_of(thumbnail("photo"))});
  print_heading("The bunny's thumbnail in two looks, whole process",
                {"`studio`", "`photo`", "ratio", "serial share of `photo`"});
  print_row(
      {duration(ms[0]), duration(ms[1]), times(ms[1] / ms[0]), process_serial_share(thumbnail("photo"))});
}

}  // namespace rastr::bench
