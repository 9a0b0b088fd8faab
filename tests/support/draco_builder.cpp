#include "support/draco_builder.h"

#include <draco/compression/encode.h>
#include <draco/mesh/triangle_soup_mesh_builder.h>

#include <stdexcept>

#include "support/gltf_builder.h"

namespace rastr::testing {

std::string compress_with_draco(const std::vector<DracoCorner>& corners, bool edgebreaker) {
  using Attribute = draco::GeometryAttribute;
  const auto faces = static_cast<uint32_t>(corners.size() / 3);
  draco::TriangleSoupMeshBuilder builder;
  builder.Start(static_cast<int>(faces));
  draco::Encoder encoder;
  encoder.SetEncodingMethod(edgebreaker ? draco::MESH_EDGEBREAKER_ENCODING : draco::MESH_SEQUENTIAL_ENCODING);
  const auto add = [&](Attribute::Type type, int8_t width, draco::DataType data_type, auto member) {
    const int id = builder.AddAttribute(type, width, data_type);
    for (uint32_t face = 0; face < faces; ++face) {
      const DracoCorner* first = &corners[size_t{3} * face];
      builder.SetAttributeValuesForFace(id, draco::FaceIndex(face), &(first[0].*member), &(first[1].*member),
                                        &(first[2].*member));
    }
    if (data_type == draco::DT_FLOAT32) encoder.SetAttributeQuantization(type, 14);
  };
  add(Attribute::POSITION, 3, draco::DT_FLOAT32, &DracoCorner::position);
  add(Attribute::NORMAL, 3, draco::DT_FLOAT32, &DracoCorner::normal);
  add(Attribute::TEX_COORD, 2, draco::DT_FLOAT32, &DracoCorner::uv);
  add(Attribute::COLOR, 3, draco::DT_UINT8, &DracoCorner::color);
  draco::EncoderBuffer buffer;
  if (!encoder.EncodeMeshToBuffer(*builder.Finalize(), &buffer).ok())
    throw std::runtime_error("Draco failed");
  return {buffer.data(), buffer.size()};
}

std::string draco_glb(const std::string& compressed, size_t corner_count, int position_id) {
  GltfBuilder file;
  file.view(compressed);
  for (const char* type : {R"(5126,"type":"VEC3")", R"(5126,"type":"VEC3")", R"(5126,"type":"VEC2")",
                           R"(5121,"type":"VEC3","normalized":true)", R"(5123,"type":"SCALAR")"}) {
    file.accessor(R"("count":)" + std::to_string(corner_count) + R"(,"componentType":)" + type);
  }
  const auto attributes = [](int position) {
    return R"("attributes":{"NORMAL":1,"TEXCOORD_0":2,"COLOR_0":3,"POSITION":)" + std::to_string(position) +
           "}";
  };
  return file.glb(
      R"("extensionsRequired":["KHR_draco_mesh_compression"],"meshes":[{"primitives":[{"indices":4,)" +
      attributes(0) + R"(,"extensions":{"KHR_draco_mesh_compression":{"bufferView":0,)" +
      attributes(position_id) + "}}}]}]");
}

}  // namespace rastr::testing
