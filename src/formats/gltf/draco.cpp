#include "formats/gltf/draco.h"

#include <draco/attributes/attribute_octahedron_transform.h>
#include <draco/attributes/attribute_quantization_transform.h>
#include <draco/compression/decode.h>
#include <draco/compression/point_cloud/point_cloud_decoder.h>
#include <draco/core/varint_decoding.h>
#include <draco/metadata/metadata_decoder.h>

#include <algorithm>
#include <cmath>
#include <cstring>

#include "platform/error.h"
#include "platform/unaligned.h"

namespace rastr::gltf {
namespace {

[[noreturn]] void refuse_draco(const std::string& why) {
  throw Error("the Draco data is damaged: " + why);
}

// Draco allocates by the counts at the head of its data, before it knows whether the rest bears them out.
// Returns whether the data is a mesh.
bool check_draco_header(draco::DecoderBuffer buffer, size_t max_elements) {
  draco::DracoHeader header{};
  if (!draco::PointCloudDecoder::DecodeHeader(&buffer, &header).ok()) refuse_draco("it has no header");
  if (header.version_major < 2) throw Error("the Draco data is too old: glTF needs version 2 or later");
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
    if (count > 3 * max_elements) refuse_draco("it claims more elements than its accessors");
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

// `size` bytes for each point, which write(stored, to) makes from the point's stored value.
template <class Write>
std::shared_ptr<std::string> gather(const draco::PointAttribute& attribute, size_t count, size_t size,
                                    const Write& write) {
  const size_t stored_size =
      size_t{attribute.num_components()} * draco::DataTypeLength(attribute.data_type());
  const auto stored_bytes = static_cast<size_t>(attribute.buffer()->data_size());
  if (!attribute.is_mapping_identity() && attribute.indices_map_size() < count)
    refuse_draco("it lacks values");
  auto bytes = std::make_shared<std::string>(count * size, '\0');
  for (uint32_t point = 0; point < count; ++point) {
    const auto from =
        static_cast<size_t>(attribute.GetBytePos(attribute.mapped_index(draco::PointIndex(point))));
    if (from + stored_size > stored_bytes) refuse_draco("it lacks values");
    write(attribute.buffer()->data() + from, &(*bytes)[point * size]);
  }
  return bytes;
}

float level_at(const uint8_t* stored, size_t component) {
  return static_cast<float>(load_unaligned<int32_t>(stored + 4 * component));
}

float top_level(int bits) {
  if (bits < 1 || bits > 30) refuse_draco("its quantization is out of range");
  return static_cast<float>((1 << bits) - 1);
}

// The square from -1 to 1 is an octahedron unfolded: the diamond in its middle is the half with x above 0.
Vec3 octahedron_direction(Vec2 place) {
  const float x = 1 - std::abs(place.x) - std::abs(place.y);
  const Vec2 fold(std::max(-x, 0.0F));
  return glm::normalize(Vec3(x, place + glm::mix(-fold, fold, glm::lessThan(place, Vec2(0)))));
}

Accessor unpack_attribute(const draco::PointCloud& cloud, const DracoAttribute& wanted) {
  const draco::PointAttribute* attribute = cloud.GetAttributeByUniqueId(wanted.id);
  if (attribute == nullptr || attribute->buffer() == nullptr) refuse_draco("it has no " + wanted.name);
  const size_t width = attribute->num_components();
  if (width > 4) refuse_draco(wanted.name + " has too many components");
  const auto unpack = [&](Component component, size_t components, const auto& write) -> Accessor {
    const size_t size = components * size_of(component);
    const std::shared_ptr<std::string> bytes = gather(*attribute, cloud.num_points(), size, write);
    return {bytes->data(), cloud.num_points(), size, component, components, wanted.normalized, bytes};
  };
  if (attribute->data_type() != draco::DT_INT32) {
    const Component component = component_of(attribute->data_type());
    return unpack(component, width, [&](const uint8_t* stored, char* to) {
      std::memcpy(to, stored, width * size_of(component));
    });
  }
  if (draco::AttributeOctahedronTransform normals; width == 2 && normals.InitFromAttribute(*attribute)) {
    const float step = 2 / (top_level(normals.quantization_bits()) - 1);
    return unpack(Component::float32, 3, [&](const uint8_t* stored, char* to) {
      const Vec3 normal = octahedron_direction(Vec2(level_at(stored, 0), level_at(stored, 1)) * step - 1.0F);
      std::memcpy(to, &normal, sizeof normal);
    });
  }
  draco::AttributeQuantizationTransform grid;
  const bool quantized = grid.InitFromAttribute(*attribute);
  if (quantized || wanted.component == Component::float32) {
    const float step = quantized ? grid.range() / top_level(grid.quantization_bits()) : 1;
    return unpack(Component::float32, width, [&](const uint8_t* stored, char* to) {
      for (size_t k = 0; k < width; ++k) {
        const float value = level_at(stored, k) * step + (quantized ? grid.min_values()[k] : 0);
        std::memcpy(to + k * sizeof value, &value, sizeof value);
      }
    });
  }
  const size_t size = size_of(wanted.component);
  return unpack(wanted.component, width, [&](const uint8_t* stored, char* to) {
    for (size_t k = 0; k < width; ++k) std::memcpy(to + k * size, stored + 4 * k, size);
  });
}

}  // namespace

DracoMesh decode_draco(std::string_view bytes, const std::vector<DracoAttribute>& wanted,
                       size_t max_elements) {
  draco::DecoderBuffer buffer;
  buffer.Init(bytes.data(), bytes.size());
  const bool is_mesh = check_draco_header(buffer, max_elements);
  draco::Decoder decoder;
  // Draco's own scaling of integers to floats fuses a multiply and an add on ARM, which changes the last bit.
  for (int type = 0; is_mesh && type < draco::GeometryAttribute::NAMED_ATTRIBUTES_COUNT; ++type)
    decoder.SetSkipAttributeTransform(static_cast<draco::GeometryAttribute::Type>(type));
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
