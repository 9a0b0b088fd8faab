#pragma once

#include <span>
#include <string_view>

// The keys of a glTF file that have a bearing on its picture, and their types.
namespace rastr::gltf::schema {

enum class Kind { index, size, number, text, flag, object, index_map };

inline constexpr int single = -1;
inline constexpr int list = 0;

struct Field {
  std::string_view key;
  Kind kind;
  int length = single;  // or `list`, or the exact length of an array
  std::span<const Field> members{};
};

constexpr Kind index = Kind::index, size = Kind::size, number = Kind::number, text = Kind::text,
               flag = Kind::flag, index_map = Kind::index_map;

constexpr Field object_of(std::string_view key, std::span<const Field> members, int length = single) {
  return {key, Kind::object, length, members};
}

inline constexpr Field texture_transform[] = {
    {"offset", number, 2}, {"rotation", number}, {"scale", number, 2}, {"texCoord", index}};
inline constexpr Field texture_use_extensions[] = {object_of("KHR_texture_transform", texture_transform)};
inline constexpr Field texture_use[] = {{"index", index},
                                        {"texCoord", index},
                                        {"scale", number},
                                        {"strength", number},
                                        object_of("extensions", texture_use_extensions)};

inline constexpr Field specular_glossiness[] = {{"diffuseFactor", number, 4},
                                                {"specularFactor", number, 3},
                                                {"glossinessFactor", number},
                                                object_of("diffuseTexture", texture_use),
                                                object_of("specularGlossinessTexture", texture_use)};
inline constexpr Field emissive_strength[] = {{"emissiveStrength", number}};
inline constexpr Field transmission[] = {{"transmissionFactor", number},
                                         object_of("transmissionTexture", texture_use)};
inline constexpr Field draco[] = {{"bufferView", index}, {"attributes", index_map}};
inline constexpr Field meshopt[] = {{"buffer", index},    {"byteOffset", size}, {"byteLength", size},
                                    {"byteStride", size}, {"count", size},      {"mode", text},
                                    {"filter", text}};
inline constexpr Field instancing[] = {{"attributes", index_map}};
inline constexpr Field visibility[] = {{"visible", flag}};
inline constexpr Field image_source[] = {{"source", index}};

// These are the extensions that are understood.
inline constexpr Field extensions[] = {
    object_of("EXT_mesh_gpu_instancing", instancing),
    object_of("EXT_meshopt_compression", meshopt),
    object_of("EXT_texture_webp", image_source),
    object_of("KHR_draco_mesh_compression", draco),
    object_of("KHR_materials_emissive_strength", emissive_strength),
    object_of("KHR_materials_pbrSpecularGlossiness", specular_glossiness),
    object_of("KHR_materials_transmission", transmission),
    object_of("KHR_materials_unlit", {}),
    object_of("KHR_mesh_quantization", {}),
    object_of("KHR_node_visibility", visibility),
    texture_use_extensions[0],
};
inline constexpr Field extended = object_of("extensions", extensions);
inline constexpr Field named = {"name", text};

inline constexpr Field metallic_roughness[] = {{"baseColorFactor", number, 4},
                                               {"metallicFactor", number},
                                               {"roughnessFactor", number},
                                               object_of("baseColorTexture", texture_use),
                                               object_of("metallicRoughnessTexture", texture_use)};
inline constexpr Field material[] = {object_of("pbrMetallicRoughness", metallic_roughness),
                                     object_of("normalTexture", texture_use),
                                     object_of("occlusionTexture", texture_use),
                                     object_of("emissiveTexture", texture_use),
                                     {"emissiveFactor", number, 3},
                                     {"alphaMode", text},
                                     {"alphaCutoff", number},
                                     extended};
inline constexpr Field texture[] = {{"sampler", index}, {"source", index}, extended};
inline constexpr Field sampler[] = {
    {"magFilter", index}, {"minFilter", index}, {"wrapS", index}, {"wrapT", index}};

inline constexpr Field resource[] = {{"uri", text}, {"bufferView", index}, {"byteLength", size}};
inline constexpr Field buffer_view[] = {
    {"buffer", index}, {"byteOffset", size}, {"byteLength", size}, {"byteStride", size}, extended};
inline constexpr Field sparse_array[] = {
    {"bufferView", index}, {"byteOffset", index}, {"componentType", index}};
inline constexpr Field sparse[] = {
    {"count", index}, object_of("indices", sparse_array), object_of("values", sparse_array)};
inline constexpr Field accessor[] = {
    {"bufferView", index}, {"byteOffset", size}, {"componentType", index},   {"normalized", flag},
    {"count", size},       {"type", text},       object_of("sparse", sparse)};

inline constexpr Field primitive[] = {{"attributes", index_map},    {"indices", index},
                                      {"material", index},          {"mode", index},
                                      {"targets", index_map, list}, extended};
inline constexpr Field mesh[] = {object_of("primitives", primitive, list), {"weights", number, list}, named};
inline constexpr Field skin[] = {{"inverseBindMatrices", index}, {"joints", index, list}};
inline constexpr Field node[] = {{"children", index, list},
                                 {"matrix", number, 16},
                                 {"translation", number, 3},
                                 {"rotation", number, 4},
                                 {"scale", number, 3},
                                 {"mesh", index},
                                 {"skin", index},
                                 {"weights", number, list},
                                 named,
                                 extended};
inline constexpr Field scene[] = {{"nodes", index, list}, named};

inline constexpr Field root[] = {
    {"extensionsRequired", text, list},
    {"scene", index},
    object_of("accessors", accessor, list),
    object_of("buffers", resource, list),
    object_of("bufferViews", buffer_view, list),
    object_of("images", resource, list),
    object_of("materials", material, list),
    object_of("meshes", mesh, list),
    object_of("nodes", node, list),
    object_of("samplers", sampler, list),
    object_of("scenes", scene, list),
    object_of("skins", skin, list),
    object_of("textures", texture, list),
};

constexpr const Field* find_field(std::span<const Field> fields, std::string_view key) {
  for (const Field& field : fields) {
    if (field.key == key) return &field;
  }
  return nullptr;
}

}  // namespace rastr::gltf::schema
