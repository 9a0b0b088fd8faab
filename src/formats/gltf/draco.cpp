#include "formats/gltf/draco.h"

#include <draco/compression/decode.h>
#include <draco/compression/point_cloud/point_cloud_decoder.h>
#include <draco/core/varint_decoding.h>
#include <draco/metadata/metadata_decoder.h>

#include <cstring>

#include "platform/error.h"

namespace rastr::gltf {
namespace {

[[noreturn]] void refuse_draco(const std::string& why) {
  throw Error("the Draco data is damaged: " + why);
}

// Draco allocates by the counts at the head of its data, before it knows whether the rest bears them out.
// Returns whether the data is a mesh.
bool check_draco_header(draco::DecoderBuffer buffer, size_t most_elements) {
  draco::DracoHeader header{};
  if (!draco::PointCloudDecoder::DecodeHeader(&buffer, &header).ok()) refuse_draco("it has no header");
  if (header.version_major < 2) throw Error("the Draco data is of a version from before glTF's");
  const int version = DRACO_BITSTREAM_VERSION(header.version_major, header.version_minor);
  buffer.set_bitstream_version(version);
  draco::GeometryMetadata metadata;
  if ((header.flags & METADATA_FLAG_MASK) != 0 &&
      !draco::MetadataDecoder().DecodeGeometryMetadata(&buffer, &metadata)) {
    refuse_draco("its metadata is unreadable");
  }
  const bool is_mesh = header.encoder_type == draco::TRIANGULAR_MESH;
  const bool edgebreaker = is_mesh && header.encoder_method == draco::MESH_EDGEBREAKER_ENCODING;
  const bool before_2_2 = version < DRACO_BITSTREAM_VERSION(2, 2);
  if (edgebreaker) buffer.Advance(1);  // the kind of traversal
  const int counts = !is_mesh ? 1 : edgebreaker && before_2_2 ? 3 : 2;
  for (int i = 0; i < counts; ++i) {
    uint32_t count = 0;
    const bool fixed_size = !is_mesh || (!edgebreaker && before_2_2);
    if (!(fixed_size ? buffer.Decode(&count) : draco::DecodeVarint(&count, &buffer)))
      refuse_draco("it is cut off");
    if (count > 3 * most_elements) refuse_draco("it claims more elements than its accessors");
  }
  return is_mesh;
}

Component component_of(draco::DataType type) {
  switch (type) {
    case draco::DT_INT8:
      return Component::int8;
    case draco::DT_UINT8:
      return Component::uint8;
    case draco::DT_INT16:
      return Component::int16;
    case draco::DT_UINT16:
      return Component::uint16;
    case draco::DT_UINT32:
      return Component::uint32;
    case draco::DT_FLOAT32:
      return Component::float32;
    default:
      refuse_draco("an attribute has a type that glTF lacks");
  }
}

Accessor unpack_attribute(const draco::PointCloud& cloud, const DracoAttribute& wanted) {
  const draco::PointAttribute* attribute = cloud.GetAttributeByUniqueId(wanted.id);
  if (attribute == nullptr || attribute->buffer() == nullptr) refuse_draco("it has no " + wanted.name);
  const Component component = component_of(attribute->data_type());
  const size_t width = attribute->num_components();
  if (width > 4) refuse_draco(wanted.name + " has too many components");
  const size_t size = width * size_of(component);
  const size_t count = cloud.num_points();
  const auto stored_bytes = static_cast<size_t>(attribute->buffer()->data_size());
  if (!attribute->is_mapping_identity() && attribute->indices_map_size() < count)
    refuse_draco("it lacks values");

  auto bytes = std::make_shared<std::string>(count * size, '\0');
  for (uint32_t point = 0; point < count; ++point) {
    const auto from =
        static_cast<size_t>(attribute->GetBytePos(attribute->mapped_index(draco::PointIndex(point))));
    if (from + size > stored_bytes) refuse_draco("it lacks values");
    std::memcpy(&(*bytes)[point * size], attribute->buffer()->data() + from, size);
  }
  return {bytes->data(), count, size, component, width, wanted.normalized, bytes};
}

}  // namespace

DracoMesh decode_draco(std::string_view bytes, const std::vector<DracoAttribute>& wanted,
                       size_t most_elements) {
  draco::DecoderBuffer buffer;
  buffer.Init(bytes.data(), bytes.size());
  const bool is_mesh = check_draco_header(buffer, most_elements);
  draco::Decoder decoder;
  draco::Mesh mesh;
  draco::PointCloud& cloud = mesh;
  const draco::Status status = is_mesh ? decoder.DecodeBufferToGeometry(&buffer, &mesh)
                                       : decoder.DecodeBufferToGeometry(&buffer, &cloud);
  if (!status.ok()) refuse_draco(status.error_msg_string());

  DracoMesh decoded;
  decoded.indices.reserve(size_t{mesh.num_faces()} * 3);
  for (uint32_t face = 0; face < mesh.num_faces(); ++face) {
    for (const draco::PointIndex& corner : mesh.face(draco::FaceIndex(face)))
      decoded.indices.push_back(corner.value());
  }
  for (const DracoAttribute& attribute : wanted)
    decoded.attributes[attribute.name] = unpack_attribute(cloud, attribute);
  return decoded;
}

}  // namespace rastr::gltf
