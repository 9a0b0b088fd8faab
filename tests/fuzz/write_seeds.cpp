// write_seeds FOLDER: writes the fuzzers' first inputs into FOLDER/FORMAT/.

#include <cstdio>
#include <filesystem>
#include <fstream>

#include "support/compared_images.h"
#include "support/draw_with_font.h"
#include "support/image_builders.h"
#include "support/sample_files.h"

int main(int argc, char** argv) try {
  using namespace rastr::testing;
  if (argc != 2) return 2;
  std::vector<SampleFile> seeds = sample_files();
  const std::vector<SampleFile> companions = sample_companions();
  seeds.push_back({"3mf", "root.xml", sample_root_part()});
  seeds.push_back({"3mf", "project.txt", sample_project_text()});
  seeds.push_back({"obj", "with_materials.obj", companions[2].bytes + companions[1].bytes});
  seeds.push_back({"font", "square.ttf", sample_font()});
  for (const SampleFile& image : sample_images()) seeds.push_back(image);
  for (const SampleFile& image : compared_images()) seeds.push_back(image);
  for (const SampleFile& seed : seeds) {
    const std::filesystem::path folder = std::filesystem::path(argv[1]) / seed.format;
    std::filesystem::create_directories(folder);
    if (!(std::ofstream(folder / seed.name, std::ios::binary) << seed.bytes)) return 1;
  }
  return 0;
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 1;
}
