#include "support/sample_files.h"

#include <cstdint>

#include "image/encode.h"
#include "platform/file_bytes.h"
#include "platform/strings.h"
#include "support/draco_builder.h"
#include "support/draw_with_font.h"
#include "support/gltf_builder.h"
#include "support/paths.h"
#include "support/zip_builder.h"

namespace rastr::testing {
namespace {

const std::vector<float> sample_corners = {0, 0, 0, 1, 0, 0, 0, 1, 0.5F};

std::string sample_png() {
  Image image(2, 2, {200, 100, 50, 255});
  image.at(1, 0) = {0, 0, 255, 100};
  return encode_image(image);
}

std::string sample_text(const std::string& name) {
  return std::string(FileBytes::read(source_path("tests/robustness/inputs/" + name)).view());
}

std::string sample_binary_stl() {
  const std::string facet =
      bytes_of<float>({0, 0, 1}) + bytes_of(sample_corners) + bytes_of<uint16_t>({0x801f});
  const std::string other =
      bytes_of<float>({0, 0, 0, 1, 0, 0, 1, 1, 0, 0, 1, 0.5F}) + bytes_of<uint16_t>({0});
  return std::string(80, ' ') + bytes_of<uint32_t>({2}) + facet + other;
}

std::string sample_binary_ply() {
  return "ply\nformat binary_little_endian 1.0\nelement vertex 3\nproperty float x\nproperty float y\n"
         "property float z\nelement face 1\nproperty list uchar int vertex_indices\nproperty uchar red\n"
         "property uchar green\nproperty uchar blue\nend_header\n" +
         bytes_of(sample_corners) + "\3" + bytes_of<int32_t>({0, 1, 2}) + "abc";
}

std::string sample_plain_glb() {
  GltfBuilder file;
  file.floats("VEC3", sample_corners);
  return file.glb(R"("meshes":[{"primitives":[{"attributes":{"POSITION":0}}]}])");
}

// An octahedron, less one face.
std::string sample_draco_glb(bool edgebreaker) {
  std::vector<DracoCorner> corners;
  for (int face = 1; face < 8; ++face) {
    const Vec3 signs(face % 2 * 2 - 1, (face & 2) - 1, (face & 4) / 2 - 1);
    for (int k = 0; k < 3; ++k) {
      const Vec3 position = Mat3(1)[signs.x * signs.y * signs.z > 0 ? k : 2 - k] * signs;
      corners.push_back({position, position, Vec2(position) * signs.z, {255, 0, 100}});
    }
  }
  return draco_glb(compress_with_draco(corners, edgebreaker), corners.size());
}

GltfBuilder sample_gltf_data() {
  GltfBuilder file;
  file.floats("VEC3", sample_corners);
  file.floats("VEC3", {0, 0, 1, 0, 0, 1, 0, 1, 0});
  file.accessor(bytes_of<uint8_t>({0, 1, 2}), 5121, "SCALAR", 3);
  file.accessor(bytes_of<uint16_t>({0, 0, 65535, 0, 0, 65535}), 5123, "VEC2", 3, R"("normalized":true)");
  file.accessor(bytes_of<uint8_t>({0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0}), 5121, "VEC4", 3);
  file.floats("VEC4", {1, 0, 0, 0, 1, 0, 0, 0, 0.5F, 0.5F, 0, 0});
  file.accessor(R"("componentType":5126,"type":"VEC3","count":3,"sparse":{"count":2,
      "indices":{"bufferView":2,"componentType":5121},"values":{"bufferView":1}})");
  file.view(sample_png());
  return file;
}

const std::string sample_gltf_members = R"(
"scene":0,"scenes":[{"nodes":[0]}],"skins":[{"joints":[0,1]}],
"nodes":[{"children":[1,2],"rotation":[0,0,0,1],"scale":[1,-1,2]},{"mesh":0,"skin":0,"translation":[1,0,0]},
  {"mesh":0,"weights":[1],"matrix":[1,0,0,0,0,1,0,0,0,0,1,0,0,0,0,1],
   "extensions":{"EXT_mesh_gpu_instancing":{"attributes":{"TRANSLATION":0,"ROTATION":5}}}}],
"meshes":[{"weights":[0.5],"primitives":[
  {"attributes":{"POSITION":0,"NORMAL":1,"TEXCOORD_0":3,"TEXCOORD_1":3,"JOINTS_0":4,"WEIGHTS_0":5},
   "indices":2,"material":0,"targets":[{"POSITION":6}]},
  {"attributes":{"POSITION":1,"COLOR_0":5},"mode":2},{"attributes":{"POSITION":0},"mode":0},
  {"attributes":{"POSITION":0,"TEXCOORD_0":3},"mode":5,"material":1}]}],
"images":[{"bufferView":6},{"uri":"a.png"}],"samplers":[{"minFilter":9729,"wrapS":33648}],
"textures":[{"source":0,"sampler":0},{"source":1}],
"materials":[{"alphaMode":"MASK","alphaCutoff":0.1,"emissiveFactor":[1,0,0],"normalTexture":{"index":1,"scale":2},
  "occlusionTexture":{"index":0,"texCoord":1},"pbrMetallicRoughness":{"roughnessFactor":0.5,"baseColorTexture":
   {"index":0,"extensions":{"KHR_texture_transform":{"offset":[1,0],"rotation":1,"scale":[2,2]}}}}},
 {"extensions":{"KHR_materials_transmission":{"transmissionFactor":1,"transmissionTexture":{"index":0}},
  "KHR_materials_pbrSpecularGlossiness":{"diffuseFactor":[1,0,1,1],"specularGlossinessTexture":{"index":1}}}}])";

// Version 0 of meshopt's vertex codec with two of its filters, and both of its index codecs.
std::string sample_meshopt_glb() {
  using std::string_literals::operator""s;
  GltfBuilder file;
  std::vector<std::string> views;
  size_t offset = 0;
  const auto add = [&](const std::string& stream, size_t stride, const std::string& members) {
    file.view(stream);
    views.push_back(R"("buffer":0,"byteLength":)" + std::to_string(3 * stride) +
                    R"(,"extensions":{"EXT_meshopt_compression":{"buffer":0,"count":3,"byteOffset":)" +
                    std::to_string(offset) + R"(,"byteLength":)" + std::to_string(stream.size()) +
                    R"(,"byteStride":)" + std::to_string(stride) + "," + members + "}}");
    offset += (stream.size() + 3) / 4 * 4;
  };
  add("\xa0\1\x24\0\0\0\0\0\0\1\x08\0\0\0"s + std::string(7 + 32, '\0'), 12,
      R"("mode":"ATTRIBUTES","filter":"EXPONENTIAL")");
  add("\xa0\2\x0f\x20\0\0\0\0\0\0\x30\0\0\0"s + std::string(28, '\0') + "\0\0\x7f\0"s, 4,
      R"("mode":"ATTRIBUTES","filter":"OCTAHEDRAL")");
  add("\xe1\xff\xff\0\2\2"s + std::string(16, '\0'), 2, R"("mode":"TRIANGLES")");
  add("\xd1\0\4\4\0\0\0\0"s, 2, R"("mode":"INDICES")");
  for (const std::string& view : views) file.view_of_members(view);
  file.accessor(R"("bufferView":4,"componentType":5126,"type":"VEC3","count":3)");
  file.accessor(R"("bufferView":5,"componentType":5120,"normalized":true,"type":"VEC4","count":3)");
  file.accessor(R"("bufferView":6,"componentType":5123,"type":"SCALAR","count":3)");
  file.accessor(R"("bufferView":7,"componentType":5123,"type":"SCALAR","count":3)");
  return file.glb(R"("meshes":[{"primitives":[{"attributes":{"POSITION":0,"TANGENT":1},"indices":2},
  {"attributes":{"POSITION":0},"indices":3,"mode":3}]}])");
}

// Its vertex colours are in version 1 of the meshopt codec, with the colour filter.
std::string sample_animated_glb() {
  GltfBuilder file;
  file.view(std::string("\xa1\x2b\x00\x02\x04\x00", 6) + std::string(19, '\0') +
            bytes_of<uint8_t>({38, 231, 0, 48, 0}));
  file.view_of_members(R"("buffer":0,"byteLength":12,"extensions":{"KHR_meshopt_compression":{"buffer":0,
      "byteLength":30,"byteStride":4,"count":3,"mode":"ATTRIBUTES","filter":"COLOR"}})");
  file.floats("VEC3", sample_corners);
  file.accessor(R"("bufferView":1,"componentType":5121,"normalized":true,"type":"VEC4","count":3)");
  file.floats("SCALAR", {0, 1, 2});
  file.floats("SCALAR", {0});
  file.accessor(bytes_of<uint8_t>({0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0}), 5121, "VEC4", 3);
  return file.glb(R"("skins":[{"joints":[1,2]}],"materials":[{"normalTexture":{},"doubleSided":true}],
"meshes":[{"primitives":[{"material":0,"targets":[{"POSITION":0,"COLOR_0":1}],
  "attributes":{"POSITION":0,"NORMAL":0,"TANGENT":1,"COLOR_0":1,"JOINTS_0":4,"WEIGHTS_0":1},
  "extensions":{"KHR_materials_variants":{"mappings":[{"material":0,"variants":[0]}]}}}]}],
"nodes":[{"mesh":0,"skin":0},{"children":[2]},{},
  {"camera":0,"translation":[0,0,3],"extensions":{"KHR_lights_punctual":{"light":0}}}],
"cameras":[{"type":"perspective","perspective":{"yfov":1,"znear":0.1,"zfar":9}}],
"extensions":{"KHR_lights_punctual":{"lights":[{"type":"spot","spot":{"outerConeAngle":1}}]},
  "KHR_materials_variants":{"variants":[{"name":"a"}]}},
"animations":[{"samplers":[{"input":2,"output":1},{"input":2,"output":2,"interpolation":"STEP"},
    {"input":3,"output":0,"interpolation":"CUBICSPLINE"}],
  "channels":[{"sampler":0,"target":{"node":1,"path":"rotation"}},{"sampler":1,"target":{"node":0,"path":"weights"}},
    {"sampler":2,"target":{"path":"pointer","extensions":{"KHR_animation_pointer":{"pointer":"/nodes/2/translation"}}}}]}])");
}

const std::string sample_vertices =
    R"(<vertices><vertex x="0" y="0" z="0"/><vertex x="1" y="0" z="0"/><vertex x="0" y="1" z="1"/></vertices>)";

std::string sample_plain_part() {
  return model_part_xml(R"(<object id="1"><mesh>)" + sample_vertices +
                            R"(<triangles><triangle v1="0" v2="1" v3="2"/></triangles></mesh></object>)",
                        R"(<item objectid="1"/>)", "inch");
}

const std::string sample_triangle_obj = "v 0 0 0\nv 1 0 0\nv 0 1 1\nvt 0 0\nf 1/1 2/1 3/1\n";

std::string sample_download() {
  const std::string inner = zip_of(
      {{"a.obj", "mtllib a.mtl\n" + sample_triangle_obj}, {"a.mtl", "newmtl m\nmap_Kd C:\\a.png\n"}}, false);
  return zip64_of({{"source/inner.zip", inner},
                   {"textures/a.png", sample_png()},
                   {"b.stl.gz", gzip_of(sample_binary_stl())}});
}

// The files of a slicer's project, in the order in which sample_project_text() joins them.
const ZipFiles sample_project_files = {
    {"3D/3dmodel.model",
     model_part_xml(R"(<object id="1"><mesh>)" + sample_vertices +
                        R"(<triangles><triangle v1="0" v2="1" v3="2" paint_color="0C84A481403"/>
<triangle v1="1" v2="0" v3="2" mmu_segmentation="8"/></triangles></mesh></object>
<object id="2"><components><component objectid="1"/></components></object>)",
                    R"(<item objectid="2"/><item objectid="1" transform="1 0 0 0 1 0 0 0 1 15 0 0"/>)")},
    {"Metadata/model_settings.config",
     R"(<config><object id="2"><metadata key="extruder" value="2"/><part id="1"/></object>
<object id="1"><volume firstid="0" lastid="0"><metadata key="extruder" value="3"/></volume></object>
<plate><model_instance><metadata key="object_id" value="2"/></model_instance></plate></config>)"},
    {"Metadata/project_settings.config", R"({"filament_colour":["#FF0000","#00FF00","#0000FF"]})"},
    {"Metadata/Slic3r_PE.config",
     "; generated by PrusaSlicer 2.9.0\n; bed_shape = 0x0,9x9\n; filament_colour = #FF8000\n"}};

}  // namespace

std::string sample_project_text() {
  std::string text;
  for (const auto& [name, content] : sample_project_files) text += content + '\f';
  return text;
}

std::string sample_project(std::string_view text, bool deflated) {
  ZipFiles files;
  for (const std::string& content : split(text, '\f')) {
    if (files.size() < sample_project_files.size())
      files.emplace_back(sample_project_files[files.size()].first, content);
  }
  return zip_of(files, deflated);
}

std::string sample_root_part() {
  return model_part_xml(
      R"(<basematerials id="5"><base displaycolor="#FF0000"/><base displaycolor="#00FF0080"/></basematerials>
<m:colorgroup id="6"><m:color color="#FFFFFF"/><m:color color="#0000FF"/></m:colorgroup>
<m:texture2d id="7" path="/a.png" tilestyleu="none"/>
<m:texture2dgroup id="8" texid="7"><m:tex2coord u="0" v="0"/><m:tex2coord u="1" v="1"/></m:texture2dgroup>
<m:compositematerials id="9" matid="5" matindices="0 1"><m:composite values="1 2"/></m:compositematerials>
<m:multiproperties id="4" pids="9 8 6" blendmethods="mix multiply"><m:multi pindices="0 1 1"/></m:multiproperties>
<object id="1" pid="5" pindex="1"><mesh>)" +
          sample_vertices + R"(<triangles><triangle v1="0" v2="1" v3="2"/>
<triangle v1="1" v2="0" v3="2" pid="6" p1="0" p2="1"/><triangle v1="2" v2="0" v3="1" pid="4" p1="0"/></triangles>
<beamlattice><beams><beam v1="0" v2="1"/></beams></beamlattice></mesh></object>
<object id="2"><components><component objectid="1" transform="1 0 0 0 -1 0 0 0 2 3 0 0"/>
<component objectid="1" p:path="/b.model"/></components></object>)",
      R"(<item objectid="2"/>)");
}

std::string sample_package(const std::string& root_part, bool deflated) {
  const std::string settings =
      R"(<config><object id="2"><part id="3" subtype="modifier_part"/></object></config>)";
  return package_of(root_part,
                    {{"a.png", sample_png()},
                     {"b.model", sample_plain_part()},
                     {"Metadata/model_settings.config", settings}},
                    deflated);
}

std::vector<SampleFile> sample_files() {
  std::vector<SampleFile> files;
  for (const std::string name :
       {"plain.json", "cameras.json", "materials.json", "states.json", "effects.json", "sky.json",
        "keyframes.json", "labels.json", "layers.json", "staged.json", "faces.obj", "solid.stl",
        "textured.ply", "cloud.ply", "colored.off", "placed.amf", "shapes.wrl", "shapes.x3d"}) {
    const std::string extension = name.substr(name.find('.') + 1);
    files.push_back({extension == "json" ? "scene" : extension, name, sample_text(name)});
  }
  files.push_back({"stl", "binary.stl", sample_binary_stl()});
  files.push_back({"ply", "binary.ply", sample_binary_ply()});
  files.push_back({"gltf", "plain.glb", sample_plain_glb()});
  files.push_back({"gltf", "rich.glb", sample_gltf_data().glb(sample_gltf_members)});
  files.push_back({"gltf", "rich.gltf", sample_gltf_data().gltf(sample_gltf_members)});
  files.push_back({"gltf", "animated.glb", sample_animated_glb()});
  files.push_back({"gltf", "meshopt.glb", sample_meshopt_glb()});
  files.push_back({"gltf", "edgebreaker.glb", sample_draco_glb(true)});
  files.push_back({"gltf", "sequential.glb", sample_draco_glb(false)});
  files.push_back({"3mf", "plain.3mf", package_of(sample_plain_part())});
  files.push_back({"3mf", "rich.3mf", sample_package(sample_root_part(), true)});
  files.push_back({"3mf", "project.3mf", sample_project(sample_project_text(), true)});
  files.push_back({"zip", "plain.zip", zip_of({{"a.obj", sample_triangle_obj}}, false)});
  files.push_back({"zip", "download.zip", sample_download()});
  files.push_back({"gz", "plain.obj.gz", gzip_of(sample_triangle_obj)});
  return files;
}

std::vector<SampleFile> sample_companions() {
  return {{"png", "a.png", sample_png()},
          {"mtl", "a.mtl", sample_text("a.mtl")},
          {"obj", "a.obj", sample_text("faces.obj")},
          {"gltf", "a.glb", sample_animated_glb()},
          {"font", "a.ttf", sample_font()},
          {"zip", "a.zip", zip_of({{"a.obj", sample_triangle_obj}, {"b.obj", sample_triangle_obj}})}};
}

}  // namespace rastr::testing
