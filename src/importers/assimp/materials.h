#pragma once

#include <assimp/scene.h>

#include <map>
#include <optional>
#include <string>

#include "importers/common/glb_writer.h"
#include "importers/common/job.h"

namespace rastr::importer {

// Writes Assimp's materials as glTF's, with their textures, as meshes come to need them.
class MaterialWriter {
 public:
  MaterialWriter(const aiScene& scene, const Job& job, GlbWriter& glb)
      : scene_(scene), job_(job), glb_(glb) {}

  // Nothing when the file gives the mesh no material.
  std::optional<size_t> material_for(const aiMesh& mesh, bool has_colors);

 private:
  struct Image {
    size_t index;
    bool is_found;
  };
  struct Map {
    JsonObject info;  // glTF's textureInfo
    bool is_found;
  };

  std::optional<size_t> write_material(const aiMaterial& material, bool has_uvs, bool has_colors);
  std::optional<Map> write_map(const aiMaterial& material, std::initializer_list<aiTextureType> types);
  Image write_image(const std::string& name);

  const aiScene& scene_;
  const Job& job_;
  GlbWriter& glb_;
  std::map<std::tuple<unsigned, bool, bool>, std::optional<size_t>> materials_;
  std::map<std::string, Image> images_;
};

}  // namespace rastr::importer
