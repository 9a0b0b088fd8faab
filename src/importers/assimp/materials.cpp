#include "importers/assimp/materials.h"

#include <algorithm>
#include <cmath>

#include "math/color.h"
#include "platform/escape.h"

namespace rastr::importer {
namespace {

// The last three arguments come from one of Assimp's AI_MATKEY macros.
template <class Value>
std::optional<Value> property(const aiMaterial& material, const char* key, unsigned type, unsigned index) {
  Value value{};
  return material.Get(key, type, index, value) == AI_SUCCESS ? std::optional(value) : std::nullopt;
}

float unit_range(float value) {
  return value > 0 ? std::min(value, 1.0F) : 0;
}

// These formats' colours are as their programs showed them, like an MTL file's.
std::vector<double> linear_rgb(const aiColor3D& color) {
  return {linear_from_srgb(unit_range(color.r)), linear_from_srgb(unit_range(color.g)),
          linear_from_srgb(unit_range(color.b))};
}

// Exporters disagree on whether 0 is clear or opaque, and nobody means a surface to vanish.
float opacity_of(const aiMaterial& material) {
  const float opacity = property<float>(material, AI_MATKEY_OPACITY).value_or(1);
  return opacity > 0.01F ? unit_range(opacity) : 1;
}

// Walter et al. (2007) match a Phong exponent n with a microfacet alpha of sqrt(2 / (n + 2)).
double roughness_of(const aiMaterial& material) {
  constexpr double matt = 0.9;
  const auto roughness = property<float>(material, AI_MATKEY_ROUGHNESS_FACTOR);
  if (roughness && property<float>(material, AI_MATKEY_METALLIC_FACTOR)) return unit_range(*roughness);
  const float exponent = property<float>(material, AI_MATKEY_SHININESS).value_or(0);
  const bool shines =
      !property<aiColor3D>(material, AI_MATKEY_COLOR_SPECULAR).value_or(aiColor3D()).IsBlack();
  return shines && exponent > 0 ? std::clamp(std::sqrt(std::sqrt(2 / (exponent + 2.0))), 0.25, matt) : matt;
}

// Assimp makes one up for a mesh that has none.
bool is_stand_in(const aiMaterial& material) {
  const aiColor3D color = property<aiColor3D>(material, AI_MATKEY_COLOR_DIFFUSE).value_or(aiColor3D());
  const aiString name = property<aiString>(material, AI_MATKEY_NAME).value_or(aiString());
  const bool is_unnamed =
      name.length == 0 || name == aiString(AI_DEFAULT_MATERIAL_NAME) || name == aiString("%%%DEFAULT");
  return is_unnamed && color.r == color.g && color.g == color.b &&
         material.GetTextureCount(aiTextureType_DIFFUSE) == 0;
}

size_t gltf_wrap(std::optional<int> stated) {
  const int mode = stated.value_or(aiTextureMapMode_Wrap);
  if (mode == aiTextureMapMode_Mirror) return 33648;
  return mode == aiTextureMapMode_Clamp || mode == aiTextureMapMode_Decal ? 33071 : 10497;
}

// An image file for a texture in the model. Bare texels are in the order of an uncompressed TGA file's.
std::string image_bytes(const aiTexture& texture) {
  const auto* const data = reinterpret_cast<const char*>(texture.pcData);
  if (texture.mHeight == 0) return {data, texture.mWidth};
  std::string bytes(12, '\0');
  bytes[2] = 2;  // true colour
  for (const unsigned side : {texture.mWidth, texture.mHeight})
    bytes += {static_cast<char>(side), static_cast<char>(side >> 8)};
  bytes += {32, 0x28};  // bits to a texel; 8 of alpha, and the top row first
  return bytes.append(data, sizeof(aiTexel) * texture.mWidth * texture.mHeight);
}

}  // namespace

MaterialWriter::Image MaterialWriter::write_image(const std::string& name) {
  if (const auto known = images_.find(name); known != images_.end()) return known->second;
  JsonObject image;
  const aiTexture* const embedded = scene_.GetEmbeddedTexture(name.c_str());
  const bool is_embedded = embedded != nullptr && embedded->pcData != nullptr && embedded->mWidth > 0;
  if (is_embedded) {
    image.add_count("bufferView", glb_.add_view(image_bytes(*embedded)));
  } else {
    image.add_text("uri", escape_url_path(name));
  }
  return images_[name] = {glb_.add("images", image), is_embedded || job_.has_texture(name)};
}

// The first texture of the first of these types that the material has.
std::optional<MaterialWriter::Map> MaterialWriter::write_map(const aiMaterial& material,
                                                             std::initializer_list<aiTextureType> types) {
  for (const aiTextureType type : types) {
    aiString name;
    if (material.GetTexture(type, 0, &name) != AI_SUCCESS || name.length == 0) continue;
    // 3ds Max's COLLADA exporter puts a slash before a relative path.
    const std::string_view path = name.C_Str();
    const bool has_stray_slash = path.starts_with("\\..") || path.starts_with("/..");
    const Image image = write_image(std::string(path.substr(has_stray_slash ? 1 : 0)));
    const size_t sampler = glb_.add(
        "samplers",
        JsonObject()
            .add_count("wrapS", gltf_wrap(property<int>(material, AI_MATKEY_MAPPINGMODE_U(type, 0))))
            .add_count("wrapT", gltf_wrap(property<int>(material, AI_MATKEY_MAPPINGMODE_V(type, 0)))));
    const size_t texture =
        glb_.add("textures", JsonObject().add_count("source", image.index).add_count("sampler", sampler));
    const int uv_set = std::max(0, property<int>(material, AI_MATKEY_UVWSRC(type, 0)).value_or(0));
    return Map{JsonObject().add_count("index", texture).add_count("texCoord", uv_set), image.is_found};
  }
  return std::nullopt;
}

std::optional<size_t> MaterialWriter::write_material(const aiMaterial& material, bool has_uvs,
                                                     bool has_colors) {
  if (is_stand_in(material)) return std::nullopt;
  const auto map = [&](std::initializer_list<aiTextureType> types) {
    return has_uvs ? write_map(material, types) : std::nullopt;
  };
  const aiColor3D grey(0.7F);
  aiColor3D color = property<aiColor3D>(material, AI_MATKEY_COLOR_DIFFUSE).value_or(grey);
  color = property<aiColor3D>(material, AI_MATKEY_BASE_COLOR).value_or(color);
  JsonObject finish;
  // A texture or vertex colours take the colour's place, which is then often black or a default grey.
  const std::optional<Map> colors = map({aiTextureType_BASE_COLOR, aiTextureType_DIFFUSE});
  if (colors) finish.add("baseColorTexture", colors->info.json());
  if (has_colors || (colors && colors->is_found)) {
    color = aiColor3D(1);
  } else if (material.GetTextureCount(aiTextureType_DIFFUSE) > 0 &&
             (color.IsBlack() || color == aiColor3D(1))) {
    color = grey;
  }
  std::vector<double> factor = linear_rgb(color);
  factor.push_back(opacity_of(material));
  // With a map that is not read, the factor would make all of the surface metal.
  const bool has_metal_map = material.GetTextureCount(aiTextureType_METALNESS) > 0;
  const float metalness =
      has_metal_map ? 0 : property<float>(material, AI_MATKEY_METALLIC_FACTOR).value_or(0);
  finish.add("baseColorFactor", json_numbers(factor))
      .add("metallicFactor", json_number(unit_range(metalness)))
      .add("roughnessFactor", json_number(roughness_of(material)));

  JsonObject result;
  result.add("name", json_name(property<aiString>(material, AI_MATKEY_NAME).value_or(aiString()).C_Str()))
      .add("pbrMetallicRoughness", finish.json())
      .add_text("alphaMode", factor[3] < 1 ? "BLEND" : "OPAQUE")
      .add("doubleSided", "true");
  if (const auto normals = map({aiTextureType_NORMALS, aiTextureType_NORMAL_CAMERA}))
    result.add("normalTexture", normals->info.json());
  if (auto opacity = map({aiTextureType_OPACITY})) {
    result.add("occlusionTexture", opacity->info.add("strength", "0").json());  // see protocol.h
  } else if (const auto occlusion = map({aiTextureType_AMBIENT_OCCLUSION})) {
    result.add("occlusionTexture", occlusion->info.json());
  }
  aiColor3D emission = property<aiColor3D>(material, AI_MATKEY_COLOR_EMISSIVE).value_or(aiColor3D());
  if (const auto glow = map({aiTextureType_EMISSIVE, aiTextureType_EMISSION_COLOR})) {
    result.add("emissiveTexture", glow->info.json());
    if (emission.IsBlack()) emission = aiColor3D(1);
  } else if (colors && colors->is_found && !emission.IsBlack()) {
    result.add("emissiveTexture", colors->info.json());  // as fixed-function OpenGL multiplies them
  }
  return glb_.add("materials", result.add("emissiveFactor", json_numbers(linear_rgb(emission))));
}

std::optional<size_t> MaterialWriter::material_for(const aiMesh& mesh, bool has_colors) {
  if (mesh.mMaterialIndex >= scene_.mNumMaterials) return std::nullopt;
  const bool has_uvs = mesh.HasTextureCoords(0);
  const auto [found, is_new] = materials_.try_emplace({mesh.mMaterialIndex, has_uvs, has_colors});
  if (is_new) found->second = write_material(*scene_.mMaterials[mesh.mMaterialIndex], has_uvs, has_colors);
  return found->second;
}

}  // namespace rastr::importer
