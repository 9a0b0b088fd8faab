#include <algorithm>
#include <cstdio>
#include <cstdlib>
#include <filesystem>
#include <stdexcept>

#include "bench/f3d.h"
#include "bench/inputs/large_stl.h"
#include "bench/inputs/model_library.h"
#include "bench/inputs/slicer_project.h"
#include "bench/inputs/textured_models.h"
#include "bench/rows.h"
#include "bench/serial_share.h"
#include "bench/table.h"
#include "diff/reports.h"
#include "formats/recognize_model.h"
#include "platform/file_bytes.h"
#include "platform/output_file.h"
#include "platform/parallel.h"
#include "platform/path_text.h"
#include "support/loading.h"

namespace rastr::bench {
namespace {

std::string size_of_file(const std::string& path) {
  return megabytes(static_cast<double>(std::filesystem::file_size(path)));
}

std::vector<std::string> copies_in(const std::string& folder, const std::vector<std::string>& sources,
                                   int count) {
  std::vector<std::string> models;
  for (int copy = 0; copy < count; ++copy) {
    for (const std::string& source : sources) {
      models.push_back(folder + "/" + std::to_string(copy) + "-" + file_name_of(source));
      write_file_and_folders(models.back(), FileBytes::read(source).view());
    }
  }
  return models;
}

void race_on_textured(ThumbnailTable& table, const std::vector<TexturedModel>& models) {
  for (const TexturedModel& model : models) {
    const std::string path = model.path();
    table.race_on_model(model.description() + ", " + size_of_file(path), path);
  }
}

std::vector<std::filesystem::path> models_under(const std::filesystem::path& folder) {
  std::vector<std::filesystem::path> models;
  for (const auto& entry : std::filesystem::recursive_directory_iterator(
           folder, std::filesystem::directory_options::skip_permission_denied)) {
    std::error_code unreadable;
    if (entry.is_regular_file(unreadable) && has_model_extension(entry.path().string()))
      models.push_back(entry);
  }
  std::ranges::sort(models);
  return models;
}

}  // namespace

void thumbnail_row() {
  convert_model(testing::bunny_path, work_path("bunny.stl"));
  convert_model(testing::bunny_path, work_path("bunny.glb"));
  ThumbnailTable table("A 256-pixel thumbnail", "whole process");
  for (const std::string& model : {testing::bunny_path, work_path("bunny.stl"), work_path("bunny.glb")})
    table.race_on_model(file_name_of(model), model);
  table.expect_both_drew_all();
}

void textured_row() {
  ThumbnailTable table("A thumbnail of a textured glTF model", "whole process");
  race_on_textured(table, usual_textured_models());
  table.print_mean();
  table.expect_both_drew_all();
}

// F3D needs several gigabytes for these, which a machine may lack.
void huge_textures_row() {
  ThumbnailTable table("A thumbnail with huge textures", "whole process");
  race_on_textured(table, huge_textured_models());
  table.expect_rastr_drew_all();
}

void slicer_row() {
  const std::string project = slicer_project();
  run({"unzip", "-p", project, slicer_model_part});
  const auto xml_bytes = static_cast<double>(last_output().size());
  print_heading("A thumbnail of a slicer's 3MF against `unzip -t`, whole process",
                {"file", "its XML", "`unzip -t`", "rastr", "ratio", "rastr's memory", "serial share"});
  const CommandLine ours = rastr_line({"thumb", project, "-o", work_path("plate.3mf.png")});
  const std::vector<double> ms = race({process_of({"unzip", "-t", project}), process_of(ours)}, 2000);
  expect_thumbnail(ours.back());
  print_row({size_of_file(project), megabytes(xml_bytes), duration(ms[0]), duration(ms[1]),
             times(ms[0] / ms[1]), megabytes(usage_of(ours).peak_bytes), process_serial_share(ours)});
}

std::string own_models_folder() {
  const char* folder = std::getenv("MODELS");
  return folder != nullptr ? folder : "";
}

void own_models_row() {
  if (own_models_folder().empty()) throw std::runtime_error("name a folder: make bench MODELS=FOLDER");
  const std::filesystem::path folder = std::filesystem::absolute(own_models_folder());
  const std::vector<std::filesystem::path> models = models_under(folder);
  if (models.empty()) throw std::runtime_error(own_models_folder() + " holds no model");
  ThumbnailTable table("Thumbnails of your models", "whole process");
  for (const std::filesystem::path& model : models)
    table.race_on_model(
        escape_markdown(model.lexically_relative(folder).string()) + ", " + size_of_file(model), model);
  table.print_mean();
}

void folder_row() {
  const std::string folder = work_path("library");
  const std::vector<std::string> models = make_model_library(folder);
  ThumbnailTable("A folder of models", std::to_string(worker_count()) + " at a time")
      .race_on_folder(std::to_string(models.size()) + " OBJ, STL, PLY and glTF files", folder, models);
}

void importers_row() {
  const std::string cad_data = "/usr/share/opencascade/data/step/";
  const std::string fbx_data = testing::assimp_models + "FBX/";
  const std::vector<std::string> step{cad_data + "screw.step", cad_data + "linkrods.step"};
  const std::vector<std::string> fbx{fbx_data + "spider.fbx", fbx_data + "phong_cube.fbx",
                                     fbx_data + "box.fbx", fbx_data + "cubes_with_names.fbx"};
  ThumbnailTable table("Imported formats", "whole process");
  for (const std::string& model : {step[0], step[1], fbx[0]}) table.race_on_model(file_name_of(model), model);
  table.race_on_folder("20 STEP files", work_path("step"), copies_in(work_path("step"), step, 10));
  table.race_on_folder("20 FBX files", work_path("fbx"), copies_in(work_path("fbx"), fbx, 5));
  print_note(
      "rastr's importers are processes of their own. Its memory leaves them out, and no serial share is "
      "given.");
  table.expect_both_drew_all();
}

void large_stl_row() {
  testing::Loading context;
  const std::string path = work_path("large.stl");
  ThumbnailTable table("A thumbnail of 10 million triangles", "whole process");
  write_subdivided_stl(*testing::model_at(testing::bunny_path, 180, context)->pieces[0].mesh, 12, path);
  table.race_on_model("binary STL, " + size_of_file(path), path);
  std::remove(path.c_str());
  table.expect_both_drew_all();
}

}  // namespace rastr::bench
