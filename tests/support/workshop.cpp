#include "support/workshop.h"

#include <gmock/gmock.h>

#include "image/decode.h"
#include "image/encode.h"

namespace rastr::testing {
namespace {

constexpr std::string_view square_scene = R"({
  "image": {"width": 32, "height": 24, "background": "#0000ff", "antialias": 1},
  "camera": {"eye": [0, 0, 2], "projection": {"type": "orthographic", "height": 2, "near": 1, "far": 8}},
  "objects": [{
    "name": "square",
    "mesh": {"positions": [[-0.5, -0.5, 0], [0.5, -0.5, 0], [0.5, 0.5, 0], [-0.5, 0.5, 0]], "indices": [0, 1, 2, 0, 2, 3]},
    "material": {"shading": "unlit", "color": "#ff0000"}
  }]
})";

std::string tetrahedron_stl() {
  std::string text = "solid part\n";
  for (const char* corners : {"0 0 0\nvertex 0 2 0\nvertex 1 0 0", "0 0 0\nvertex 1 0 0\nvertex 0 0 3",
                              "0 0 0\nvertex 0 0 3\nvertex 0 2 0", "1 0 0\nvertex 0 2 0\nvertex 0 0 3"}) {
    text += "facet normal 0 0 0\nouter loop\nvertex " + std::string(corners) + "\nendloop\nendfacet\n";
  }
  return text + "endsolid part\n";
}

}  // namespace

Workshop::Workshop() {
  const std::string vertices = "v 0 0 0\nv 1 0 0\nv 0 2 0\nv 0 0 3\n";
  folder.write("scene.json", square_scene);
  folder.write("model.obj", "mtllib model.mtl\nusemtl skin\n" + vertices +
                                "vt 0 0\nf 1/1 3/1 2/1\nf 1/1 2/1 4/1\nf 1/1 4/1 3/1\nf 2/1 3/1 4/1\n");
  folder.write("model.mtl", "newmtl skin\nmap_Kd skin.png\n");
  folder.write("skin.png", encode_image(Image(2, 2, {0, 200, 0, 255})));
  folder.write("part.stl", tetrahedron_stl());
  folder.write("models/a.obj", vertices + "f 1 3 2\nf 1 2 4\nf 1 4 3\nf 2 3 4\n");
  folder.write("models/b.stl", tetrahedron_stl());
  folder.write("models/sub/c.off", "OFF\n3 1 0\n0 0 0\n1 0 0\n0 1 0\n3 0 1 2\n");
}

ProgramRun Workshop::run(const std::string& script) const {
  return run_shell(folder, "set -e -o pipefail\n" + script);
}

std::string Workshop::output_of(const std::string& script) const {
  const ProgramRun result = run(script);
  EXPECT_EQ(result.status, 0) << script << "\n" << result.out;
  EXPECT_EQ(result.err, "") << script;
  return result.out;
}

void Workshop::expect_failure(const std::string& script, int status, const std::string& message) const {
  const ProgramRun result = run(script);
  EXPECT_EQ(result.status, status) << script;
  EXPECT_THAT(result.err, ::testing::HasSubstr(message)) << script;
}

std::string Workshop::files_in(const std::string& relative) const {
  const std::string line =
      output_of("find " + relative + " ! -type d -printf '%P\\n' | LC_ALL=C sort | paste -sd' '");
  return line.substr(0, line.size() - 1);
}

Image Workshop::image(const std::string& relative) const {
  return decode_image(folder.read(relative), Limits().image_pixels);
}

}  // namespace rastr::testing
