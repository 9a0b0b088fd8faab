#include "bench/inputs/textured_models.h"

#include <array>
#include <map>

#include "bench/inputs/cache.h"
#include "bench/inputs/model_library.h"
#include "bench/process.h"
#include "platform/file_bytes.h"
#include "platform/number_text.h"
#include "platform/output_file.h"
#include "platform/parallel.h"
#include "platform/strings.h"
#include "support/gltf_builder.h"
#include "support/loading.h"
#include "support/paths.h"

namespace rastr::bench {
namespace {

const std::string glmark2_data = "/usr/share/glmark2/";

// Box mapping into an atlas of three by two charts. A triangle goes to the chart that its normal faces.
Mesh unwrapped(const Mesh& mesh) {
  const Vec3 least(mesh.bounds.min);
  const Vec3 size(mesh.bounds.size());
  Mesh cut;
  std::map<std::pair<uint32_t, int>, uint32_t> vertex_in_chart;
  for (size_t first = 0; first < mesh.indices.size(); first += 3) {
    const std::span corners(&mesh.indices[first], 3);
    const Vec3 facing = mesh.normals[corners[0]] + mesh.normals[corners[1]] + mesh.normals[corners[2]];
    const Vec3 reach = glm::abs(facing);
    const int axis = reach.x >= std::max(reach.y, reach.z) ? 0 : reach.y >= reach.z ? 1 : 2;
    const int side = facing[axis] < 0 ? 1 : 0;
    const int u = (axis + 1) % 3;
    const int v = (axis + 2) % 3;
    for (const uint32_t corner : corners) {
      const auto [found, is_new] =
          vertex_in_chart.try_emplace({corner, 2 * axis + side}, cut.positions.size());
      cut.indices.push_back(found->second);
      if (!is_new) continue;
      const Vec3 place = (mesh.positions[corner] - least) / size * 0.98F + 0.01F;
      const Vec3 normal = mesh.normals[corner];
      Vec3 tangent = normal * -normal[u];
      tangent[u] += 1.001F;  // never zero, wherever the normal points
      cut.positions.push_back(mesh.positions[corner]);
      cut.normals.push_back(normal);
      cut.tangents.emplace_back(glm::normalize(tangent), side == 0 ? 1 : -1);
      cut.uvs.emplace_back((axis + place[u]) / 3, 1 - (side + place[v]) / 2);  // glTF's v runs down
    }
  }
  cut.bounds = mesh.bounds;
  return cut;
}

std::string json_array(DVec3 vector) {
  return "[" + shortest_text(vector.x) + "," + shortest_text(vector.y) + "," + shortest_text(vector.z) + "]";
}

// Adds the mesh's accessors, and returns its primitive.
std::string add_primitive(testing::GltfBuilder& builder, const Mesh& mesh, bool with_tangents) {
  const auto add = [&]<class T>(const Buffer<T>& values, const std::string& type,
                                const std::string& members) {
    constexpr int unsigned_int = 5125;
    constexpr int floating = 5126;
    return std::to_string(
        builder.accessor({reinterpret_cast<const char*>(values.data()), values.size() * sizeof(T)},
                         type == "SCALAR" ? unsigned_int : floating, type, values.size(), members));
  };
  const std::string bounds =
      R"("min":)" + json_array(mesh.bounds.min) + R"(,"max":)" + json_array(mesh.bounds.max);
  std::string json = R"({"material":0,"indices":)" + add(mesh.indices, "SCALAR", "");
  json += R"(,"attributes":{"POSITION":)" + add(mesh.positions, "VEC3", bounds);
  json += R"(,"NORMAL":)" + add(mesh.normals, "VEC3", "");
  json += R"(,"TEXCOORD_0":)" + add(mesh.uvs, "VEC2", "");
  if (with_tangents) json += R"(,"TANGENT":)" + add(mesh.tangents, "VEC4", "");
  return json + "}}";
}

// Texture n is the map of MapKind n.
std::string material_json(int map_count) {
  std::string json = R"({"pbrMetallicRoughness":{"baseColorTexture":{"index":0},)";
  json += map_count > 2 ? R"("metallicRoughnessTexture":{"index":2}})" : R"("metallicFactor":0})";
  if (map_count > 1) json += R"(,"normalTexture":{"index":1})";
  if (map_count > 3) json += R"(,"emissiveFactor":[1,1,1],"emissiveTexture":{"index":3})";
  if (map_count > 3) json += R"(,"occlusionTexture":{"index":)" + std::to_string(map_count > 4 ? 4 : 2) + "}";
  return json + "}";
}

std::string textured_glb(const TexturedModel& model) {
  std::vector<std::string> files(model.map_count);
  parallel_for(files.size(), [&](size_t index, int /*worker*/) {
    files[index] = make_map_file(model.maps, static_cast<MapKind>(index));
  });
  const std::string plain = work_path("untextured.stl");
  convert_model(model.mesh, plain);
  testing::Loading context;
  const Mesh mesh = unwrapped(*testing::model_at(plain, 180, context)->pieces[0].mesh);

  testing::GltfBuilder builder;
  const std::string primitive = add_primitive(builder, mesh, model.map_count > 1);
  const std::string type = model.maps.format == MapFormat::png ? "image/png" : "image/jpeg";
  std::vector<std::string> images;
  std::vector<std::string> textures;
  for (const std::string& file : files) {
    textures.push_back(R"({"sampler":0,"source":)" + std::to_string(images.size()) + "}");
    images.push_back(R"({"mimeType":")" + type + R"(","bufferView":)" + std::to_string(builder.view(file)) +
                     "}");
  }
  const std::string turn = model.turned ? R"(,"rotation":[0.70710678,0,0,0.70710678])" : "";
  return builder.glb(R"("scene":0,"scenes":[{"nodes":[0]}],"nodes":[{"mesh":0)" + turn + "}]," +
                     R"("samplers":[{"magFilter":9729,"minFilter":9987}],"meshes":[{"primitives":[)" +
                     primitive + R"(]}],"materials":[)" + material_json(model.map_count) + R"(],"images":[)" +
                     join(images, ",") + R"(],"textures":[)" + join(textures, ",") + "]");
}

TexturedModel textured_cat() {
  return {"cat",
          glmark2_data + "models/cat.3ds",
          3,
          {testing::assimp_models + "OBJ/drkwood2.jpg", 1.5, 2048, MapFormat::jpeg},
          true};
}

}  // namespace

std::string TexturedModel::path() const {
  return cached_input(name + "-" + std::to_string(maps.size) + ".glb",
                      [&](const std::string& draft) { write_file(draft, textured_glb(*this)); });
}

std::string TexturedModel::description() const {
  return name + ", " + counted(map_count, maps.format == MapFormat::png ? "PNG" : "JPEG") + " of " +
         std::to_string(maps.size);
}

// The magnifications make the maps about as large as those of Khronos's WaterBottle: 2 to 4 MB as PNG.
std::vector<TexturedModel> usual_textured_models() {
  const std::string& assimp = testing::assimp_models;
  const std::string models = glmark2_data + "models/";
  const std::string stone = assimp + "3DS/CWALL02.jpg";
  return {
      {"bunny", testing::bunny_path, 1, {stone, 1.5, 2048, MapFormat::jpeg}},
      textured_cat(),
      {"asteroid", models + "asteroid-high.3ds", 5, {testing::crate_path, 2, 2048, MapFormat::jpeg}},
      {"figure",
       assimp + "IQM/mrfixit.iqm",
       1,
       {assimp + "Ogre/TheThing/Wrinkles.jpg", 3, 2048, MapFormat::png}},
      {"horse", models + "horse.3ds", 3, {assimp + "OBJ/drkwood2.jpg", 4, 2048, MapFormat::png}},
      {"bison", assimp + "OBJ/WusonOBJ.obj", 4, {stone, 4, 2048, MapFormat::png}},
  };
}

std::vector<TexturedModel> huge_textured_models() {
  const std::string models = glmark2_data + "models/";
  const std::string wood = testing::assimp_models + "OBJ/drkwood2.jpg";
  return {{"asteroid", models + "asteroid-high.3ds", 1, {testing::crate_path, 3, 16384, MapFormat::jpeg}},
          {"cat", models + "cat.3ds", 5, {wood, 2, 8192, MapFormat::jpeg}, true}};
}

std::string pbr_scene() {
  textured_cat().path();
  return cached_input("pbr.json", [](const std::string& draft) {
    write_file(draft, FileBytes::read(testing::source_path("tests/bench/inputs/pbr.json")).view());
  });
}

}  // namespace rastr::bench
