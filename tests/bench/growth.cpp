// Inputs whose cost could easily grow with the square of their size.

#include <algorithm>
#include <functional>
#include <random>

#include "bench/process.h"
#include "bench/rows.h"
#include "bench/table.h"
#include "image/encode.h"
#include "platform/output_file.h"
#include "platform/strings.h"

namespace rastr::bench {
namespace {

// `count` entries with commas between. In each, # stands for its number and @ for a random point.
std::string repeated(int count, std::string_view entry) {
  std::mt19937 random(entry.size());
  std::vector<std::string> entries;
  for (int i = 0; i < count; ++i) {
    std::vector<std::string> point(3);
    for (std::string& part : point) part = fixed(static_cast<double>(random() % 2001) / 1000 - 1, 3);
    entries.push_back(replace_all(replace_all(entry, "#", std::to_string(i)), "@", join(point, ", ")));
  }
  return join(entries, ",\n");
}

// Writes the input, and gives the command that draws it.
CommandLine drawing_of(const std::string& name, int count, const std::string& text, CommandLine flags) {
  const std::string path = work_path(std::to_string(count) + "-" + name);
  write_file(path, text);
  flags.insert(flags.begin(), {"render", path, "--threads", "1", "-o", "/dev/null"});
  return rastr_line(flags);
}

CommandLine objects_with_tracks(int count, std::string_view track) {
  const std::string objects = repeated(
      count, R"({"name": "box#", "mesh": "box", "transform": [{"scale": 0.05}, {"translate": [@]}]})");
  const std::string tracks = repeated(count, track);
  return drawing_of("objects.json", count,
                    R"({"objects": [)" + objects + R"(], "keyframes": {)" + tracks + "}}",
                    {"--size", "64", "--frames", "10", "--format", "y4m"});
}

CommandLine keyframed_objects(int count) {
  return objects_with_tracks(count, R"("/objects/box#/transform/1/translate": [[0, [0, 0, 0]], [1, [@]]])");
}

CommandLine removed_objects(int count) {
  return objects_with_tracks(count, R"("/objects/box#": [[0, {"mesh": "box"}], [0.1, null]])");
}

CommandLine keyframes(int count) {
  const std::string scene =
      R"({"objects": [{"mesh": "box"}], "keyframes": {"/objects/0/transform/0/translate": [)" +
      repeated(count, "[#, [@]]") + "]}}";
  return drawing_of("keyframes.json", count, scene,
                    {"--size", "16", "--frames", std::to_string(count), "--fps", "1", "--format", "y4m"});
}

CommandLine leader_labels(int count) {
  const std::string labels = repeated(count, R"({"text": "part #", "at": [@], "leader": true})");
  return drawing_of(
      "labels.json", count,
      R"({"image": {"width": 1280, "height": 720}, "objects": [{"mesh": "sphere"}], "labels": [)" + labels +
          "]}",
      {});
}

CommandLine frames_of_moving_labels(int count) {
  const std::string scene = R"({"objects": [{"mesh": "box"}], "labels": [)" +
                            repeated(100, R"({"text": "part #", "at": [@], "leader": true, "size": 8})") +
                            R"(], "keyframes": {"/labels/0/at": [[0, [0, 0, 0]], [10, [1, 1, 1]]]}})";
  return drawing_of("moving-labels.json", count, scene,
                    {"--size", "320x240", "--frames", std::to_string(count), "--format", "y4m"});
}

// The texture has an alpha channel but is opaque, so a search for transparency reads all of it.
CommandLine shapes_with_one_texture(int count) {
  const std::string texture = std::to_string(count) + "-texture.png";
  write_file(work_path(texture), encode_image(Image(2048, count, {200, 120, 40, 255})));
  const std::string text =
      "#VRML V2.0 utf8\nShape { appearance DEF A Appearance { texture ImageTexture { url \"" + texture +
      "\" } } geometry Box { size 0.1 0.1 0.1 } }\n" +
      repeated(count - 1,
               "Transform { translation @ children Shape { appearance USE A geometry Box { size 0.1 0.1 0.1 "
               "} } }");
  return drawing_of("shapes.wrl", count, text, {"--size", "64"});
}

double least_cpu_milliseconds(const CommandLine& line) {
  return std::min({run(line), run(line), run(line)});
}

void print_cpu_growth(int count, const std::string& what, const std::function<CommandLine(int)>& line_for) {
  const double small = least_cpu_milliseconds(line_for(count));
  const double large = least_cpu_milliseconds(line_for(10 * count));
  print_row({std::to_string(count) + " and " + std::to_string(10 * count) + " " + what, duration(small),
             duration(large), times(large / small)});
}

}  // namespace

void growth_row() {
  print_heading("Ten times the input, CPU time of the whole process", {"input", "1x", "10x", "ratio"});
  print_cpu_growth(500, "keyframed objects, 10 frames", keyframed_objects);
  print_cpu_growth(500, "objects that keyframes remove, 10 frames", removed_objects);
  print_cpu_growth(1000, "keyframes, as many frames", keyframes);
  print_cpu_growth(500, "labels with leaders", leader_labels);
  print_cpu_growth(3, "frames of labels, of which one moves", frames_of_moving_labels);
  print_cpu_growth(200, "VRML shapes that share a texture", shapes_with_one_texture);
}

}  // namespace rastr::bench
