#include "bench/inputs/model_library.h"

#include <array>
#include <filesystem>
#include <map>

#include "bench/process.h"
#include "formats/recognize_model.h"
#include "support/paths.h"

namespace rastr::bench {
namespace {

namespace fs = std::filesystem;

constexpr std::array assimp_files{
    "OBJ/WusonOBJ.obj",
    "OBJ/regr01.obj",
    "glTF2/textureTransform/TextureTransformTest.gltf",
    "PLY/Wuson.ply",
    "STL/3DSMaxExport.STL",
    "STL/Spider_ascii.stl",
    "STL/Spider_binary.stl",
    "STL/Wuson.stl",
    "STL/sphereWithHole.stl",
    "glTF2/2CylinderEngine-glTF-Binary/2CylinderEngine.glb",
    "glTF2/BoxTextured-glTF-Binary/BoxTextured.glb",
    "glTF2/BoxTextured-glTF/BoxTextured.gltf",
    "glTF2/ClearCoat-glTF/ClearCoatTest.gltf",
};
constexpr std::array glmark2_files{"bunny.obj", "horse.3ds", "cat.3ds"};
constexpr std::array extensions{".obj", ".stl", ".ply", ".glb"};
constexpr int copies = 8;
static_assert((assimp_files.size() + glmark2_files.size() * extensions.size()) * copies == 200);

// With the materials, buffers and textures that lie beside it.
void copy_model(const fs::path& model, const fs::path& folder) {
  fs::create_directories(folder);
  for (const fs::path& file : fs::directory_iterator(model.parent_path())) {
    if (file == model || !has_model_extension(file.string())) {
      fs::copy(file, folder, fs::copy_options::skip_existing);
    }
  }
}

void make_first_copy(const fs::path& folder) {
  for (const fs::path file : assimp_files)
    copy_model(testing::assimp_models / file, folder / file.parent_path());
  for (const fs::path file : glmark2_files) {
    for (const char* extension : extensions) {
      convert_model(fs::path(testing::bunny_path).parent_path() / file,
                    (folder / file).replace_extension(extension));
    }
  }
}

}  // namespace

void convert_model(const std::string& source, const std::string& target) {
  const std::map<fs::path, std::string> formats{
      {".obj", "obj"}, {".stl", "stlb"}, {".ply", "plyb"}, {".glb", "glb2"}};
  run({"assimp", "export", source, target, "-f" + formats.at(fs::path(target).extension()), "-jiv"});
}

std::vector<std::string> make_model_library(const std::string& folder) {
  fs::remove_all(folder);
  make_first_copy(folder + "/0");
  for (int i = 1; i < copies; ++i) {
    fs::copy(folder + "/0", folder + "/" + std::to_string(i), fs::copy_options::recursive);
  }
  std::vector<std::string> models;
  for (const fs::path& file : fs::recursive_directory_iterator(folder)) {
    if (has_model_extension(file.string())) models.push_back(file);
  }
  return models;
}

}  // namespace rastr::bench
