#include <algorithm>
#include <cstdio>
#include <cstdlib>
#include <stdexcept>

#include "bench/large_stl.h"
#include "bench/model_library.h"
#include "bench/process.h"
#include "bench/rows.h"
#include "bench/table.h"
#include "formats/load_model.h"
#include "image/decode.h"
#include "platform/file_bytes.h"
#include "platform/output_file.h"

namespace rastr::bench {
namespace {

// F3D's defaults are its quickest: no ambient occlusion, anti-aliasing or tone mapping.
CommandLine f3d_line(const std::string& model, const std::string& picture) {
  if (std::getenv("DISPLAY") == nullptr)
    throw std::runtime_error("F3D needs a display: run this under xvfb-run");
  return {"f3d", "--dry-run", "--no-background", "--resolution=256,256", "--output=" + picture, model};
}

// The two have their own cameras and lights, so all that they can agree on is that a model shows.
void expect_thumbnail(const std::string& path) {
  const Image image = decode_image(FileBytes::read(path).view(), Limits{}.image_pixels);
  const auto drawn =
      std::count_if(image.pixels.begin(), image.pixels.end(), [](Rgba8 pixel) { return pixel.a > 0; });
  if (image.width != 256 || image.height != 256 || drawn < 256 || drawn == std::ssize(image.pixels)) {
    throw std::runtime_error(path + " shows no model");
  }
}

// Both programs' commands for one model.
struct Contest {
  explicit Contest(const std::string& model)
      : theirs(f3d_line(model, model + ".f3d.png")),
        ours(rastr_line({"thumb", model, "-o", model + ".png"})),
        model_(model) {}

  void expect_pictures() const {
    expect_thumbnail(model_ + ".f3d.png");
    expect_thumbnail(model_ + ".png");
  }

  CommandLine theirs;
  CommandLine ours;

 private:
  std::string model_;
};

const Cells contest_columns{"model", "F3D", "rastr", "ratio", "F3D's memory", "rastr's memory", "goal"};

void print_contest(const std::string& model, Usage theirs, Usage ours, const std::string& verdict) {
  print_row({model, duration(theirs.milliseconds), duration(ours.milliseconds),
             times(theirs.milliseconds / ours.milliseconds), megabytes(theirs.peak_bytes),
             megabytes(ours.peak_bytes), verdict});
}

}  // namespace

void thumbnail_row() {
  write_file(work_path("bunny.obj"), FileBytes::read(testing::bunny_path).view());
  convert_model(testing::bunny_path, work_path("bunny.stl"));
  convert_model(testing::bunny_path, work_path("bunny.glb"));
  print_heading("A 256-pixel thumbnail against F3D, whole process", contest_columns);
  for (const char* name : {"bunny.obj", "bunny.stl", "bunny.glb"}) {
    const Contest contest(work_path(name));
    const std::vector<double> ms = race({process_of(contest.theirs), process_of(contest.ours)});
    contest.expect_pictures();
    const Usage ours{ms[1], usage_of(contest.ours).peak_bytes};
    print_contest(name, {ms[0], usage_of(contest.theirs).peak_bytes}, ours,
                  goal("25x, under 30 MB", ms[0] >= 25 * ms[1] && ours.peak_bytes < 30e6));
  }
}

void large_stl_row() {
  LoadContext context;
  const std::string path = work_path("large.stl");
  const Contest contest(path);
  const ModelPtr bunny = load_model(testing::bunny_path, 180, context);
  const auto size = static_cast<double>(write_subdivided_stl(*bunny->parts[0].mesh, 12, path));
  print_heading("A thumbnail of 10 million triangles against F3D, whole process", contest_columns);
  const std::vector<double> ms = race({process_of(contest.theirs), process_of(contest.ours)}, 6000);
  const Usage theirs{ms[0], usage_of(contest.theirs).peak_bytes};
  const Usage ours{ms[1], usage_of(contest.ours).peak_bytes};
  std::remove(path.c_str());
  contest.expect_pictures();
  print_contest("binary STL, " + megabytes(size), theirs, ours,
                goal("10x, under twice the file",
                     theirs.milliseconds >= 10 * ours.milliseconds && ours.peak_bytes < 2 * size));
}

void folder_row() {
  const std::string folder = work_path("library");
  const std::vector<std::string> models = make_model_library(folder);
  std::string list;
  for (const std::string& model : models) list += model + "\n";
  write_file(work_path("library.txt"), list);

  print_heading("A folder of models against F3D, two at a time", contest_columns);
  const CommandLine our_line = rastr_line({"thumb", folder, "-o", work_path("library-thumbnails")});
  const Usage ours{race({process_of(our_line)})[0], usage_of(our_line).peak_bytes};
  CommandLine their_line = f3d_line("{}", "{}.f3d.png");
  their_line.insert(their_line.begin(),
                    {"xargs", "--max-procs=2", "-I{}", "--arg-file=" + work_path("library.txt")});
  const Usage theirs = usage_of(their_line);
  for (const std::string& model : models) {
    expect_thumbnail(model + ".f3d.png");
    expect_thumbnail(work_path("library-thumbnails") + model.substr(folder.size()) + ".png");
  }
  print_contest(std::to_string(models.size()) + " OBJ, STL, PLY and glTF files", theirs, ours,
                goal("50x", theirs.milliseconds >= 50 * ours.milliseconds));
}

}  // namespace rastr::bench
