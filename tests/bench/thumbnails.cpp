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
#include "platform/path_text.h"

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

const std::string cad_data = "/usr/share/opencascade/data/step/";

std::string work_copy(const std::string& source, const std::string& name) {
  write_file_and_folders(work_path(name), FileBytes::read(source).view());
  return work_path(name);
}

void race_on_folder(const std::string& name, const std::vector<std::string>& models, const std::string& kinds,
                    int factor) {
  const std::string folder = work_path(name);
  std::string list;
  for (const std::string& model : models) list += model + "\n";
  write_file(folder + ".txt", list);

  const CommandLine our_line = rastr_line({"thumb", folder, "-o", folder + "-thumbnails"});
  const Usage ours{race({process_of(our_line)})[0], usage_of(our_line).peak_bytes};
  CommandLine their_line = f3d_line("{}", "{}.f3d.png");
  their_line.insert(their_line.begin(), {"xargs", "--max-procs=2", "-I{}", "--arg-file=" + folder + ".txt"});
  const Usage theirs = usage_of(their_line);
  for (const std::string& model : models) {
    expect_thumbnail(model + ".f3d.png");
    expect_thumbnail(folder + "-thumbnails" + model.substr(folder.size()) + ".png");
  }
  print_contest(std::to_string(models.size()) + " " + kinds + " files", theirs, ours,
                goal(std::to_string(factor) + "x", theirs.milliseconds >= factor * ours.milliseconds));
}

std::vector<std::string> copies_in(const std::string& folder, const std::vector<std::string>& sources,
                                   int count) {
  std::vector<std::string> models;
  for (int copy = 0; copy < count; ++copy) {
    for (const std::string& source : sources)
      models.push_back(work_copy(source, folder + "/" + std::to_string(copy) + "-" + file_name_of(source)));
  }
  return models;
}

}  // namespace

void importers_row() {
  const std::string fbx_data = testing::assimp_models + "FBX/";
  const std::vector<std::string> step{cad_data + "screw.step", cad_data + "linkrods.step"};
  const std::vector<std::string> fbx{fbx_data + "spider.fbx", fbx_data + "phong_cube.fbx",
                                     fbx_data + "box.fbx", fbx_data + "cubes_with_names.fbx"};
  print_heading("Imported formats against F3D, whole process; rastr's memory leaves out its importers'",
                contest_columns);
  for (const std::string& source : {step[0], step[1], fbx[0]}) {
    const Contest contest(work_copy(source, file_name_of(source)));
    const std::vector<double> ms = race({process_of(contest.theirs), process_of(contest.ours)});
    contest.expect_pictures();
    print_contest(file_name_of(source), {ms[0], usage_of(contest.theirs).peak_bytes},
                  {ms[1], usage_of(contest.ours).peak_bytes}, goal("faster", ms[0] > ms[1]));
  }
  race_on_folder("step", copies_in("step", step, 10), "STEP", 5);
  race_on_folder("fbx", copies_in("fbx", fbx, 5), "FBX", 5);
}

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
  const std::vector<std::string> models = make_model_library(work_path("library"));
  print_heading("A folder of models against F3D, two at a time", contest_columns);
  race_on_folder("library", models, "OBJ, STL, PLY and glTF", 50);
}

}  // namespace rastr::bench
