#include <gmock/gmock.h>
#include <meshoptimizer.h>

#include <map>
#include <random>

#include "formats/gltf/meshopt.h"
#include "formats/text/uri.h"
#include "platform/error.h"
#include "support/gltf_builder.h"
#include "support/loaded_model.h"

namespace rastr::testing {
namespace {

std::string decoded_attributes(const std::string& stream, size_t count, size_t stride,
                               const char* filter = "NONE") {
  const Buffer<char> bytes = gltf::decode_meshopt({stream, count, stride, "ATTRIBUTES", filter});
  return {bytes.begin(), bytes.end()};
}

// Every element equals the baseline. It has one channel, and a block for each 256 elements.
std::string constant_stream(const std::string& element, size_t blocks = 1) {
  return "\xa1" + std::string(blocks, '\xaa') + std::string(23 - element.size(), '\0') + element + '\0';
}

// The first test's elements, as meshoptimizer 1.3 encodes them. It has every width of delta, and rotated XOR.
const std::string encoded_by_meshoptimizer = decode_data_uri(
    "data:;base64,"
    "oXl1ZqgFKqqqqqoAAAAASt6NBprRPVbqgRKmxTFi9nUesgEAgICAAQACAgu7u7u7u7u7DwALCwsLBQqqqqqqAAAAAPr6"
    "+vr6+vr6+vr6+vr6+vr6+voFEREREREAAAACB1k+MD45V3UPAAkDDgMCBf7aulZ2X+0PDw8ACgsKBQEABm9wAAAAAAAHAAAAAGDqAAAA"
    "AAAAAAAAACIA");

TEST(MeshoptVersion1, DecodesWhatTheLibraryEncodes) {
  std::vector<uint32_t> words;
  for (uint32_t i = 0; i < 20; ++i) {
    words.insert(words.end(),
                 {i | 7 << 8 | (i * i * 37 & 255) << 16 | i / 4 << 24, i * 250 | (60000 - i * 131) << 16,
                  i * i * 7 % 13 << 6 | i * 5 % 11 << 22, i == 9 ? 200U : 0});
  }
  EXPECT_EQ(decoded_attributes(encoded_by_meshoptimizer, 20, 16), bytes_of(words));
}

TEST(MeshoptVersion1, CarriesWithin16BitDeltasOnly) {
  // Literal deltas of +1 and -2 in zigzag form, onto 0x00ff and 0x0001.
  const std::string stream = std::string("\xa1\xff\x02\x00\x03\x00", 6) + std::string(19, '\0') +
                             bytes_of<uint16_t>({0x00ff, 0x0001}) + '\x01';
  EXPECT_EQ(decoded_attributes(stream, 1, 4), bytes_of<uint16_t>({0x0100, 0xffff}));
}

TEST(MeshoptVersion1, ExpandsFurtherThanVersion0Can) {
  EXPECT_EQ(decoded_attributes(constant_stream("aaaa", 40), 40 * 256, 4), std::string(40 * 1024, 'a'));
}

TEST(MeshoptVersion1, RefusesEveryTruncationAndAnUnknownChannelMode) {
  for (size_t size = 1; size < encoded_by_meshoptimizer.size(); ++size)
    EXPECT_THROW(decoded_attributes(encoded_by_meshoptimizer.substr(0, size), 20, 16), Error) << size;
  std::string stream = constant_stream("aaaa");
  stream.back() = 3;
  EXPECT_THROW(decoded_attributes(stream, 1, 4), Error);
}

TEST(MeshoptVersion1, TurnsYCoCgIntoRgba) {
  // In 6 bits, (38, -25, 0) is (13, 38, 63), and 48 is an alpha of 32.
  GltfBuilder file;
  file.floats("VEC3", {0, 0, 0, 1, 0, 0, 0, 1, 0});
  file.view(constant_stream(bytes_of<uint8_t>({38, 231, 0, 48})));
  file.view_of_members(R"("buffer":0,"byteLength":12,"extensions":{"KHR_meshopt_compression":{"buffer":0,
      "byteOffset":36,"byteLength":26,"byteStride":4,"count":3,"mode":"ATTRIBUTES","filter":"COLOR"}})");
  file.accessor(R"("bufferView":2,"componentType":5121,"normalized":true,"type":"VEC4","count":3)");
  const LoadedModel loaded("a.glb", file.glb(R"("extensionsRequired":["KHR_meshopt_compression"],
      "meshes":[{"primitives":[{"attributes":{"POSITION":0,"COLOR_0":1}}]}])"));
  EXPECT_THAT(loaded.mesh().colors.at(2), is_near(Color(13, 38, 63, 32) / 63.0F, 0.004));
}

// The rest holds rastr's decoders to the meshoptimizer library.

std::string decoded_stream(const gltf::MeshoptStream& stream) {
  const Buffer<char> bytes = gltf::decode_meshopt(stream);
  return {bytes.begin(), bytes.end()};
}

// `encode` takes a buffer and its size, and returns how much it used.
template <class Encode>
std::string encoded_with(const Encode& encode) {
  std::vector<unsigned char> buffer(1 << 20);
  buffer.resize(encode(buffer.data(), buffer.size()));
  return bytes_of(buffer);
}

std::string library_decoded(int (*decode)(void*, size_t, size_t, const unsigned char*, size_t),
                            const std::string& stream, size_t count, size_t stride) {
  std::string out(count * stride, '\0');
  const auto* bytes = reinterpret_cast<const unsigned char*>(stream.data());
  EXPECT_EQ(decode(out.data(), count, stride, bytes, stream.size()), 0);
  return out;
}

// Each byte position takes steps of its own size, so that every width of delta occurs.
std::string wandering_elements(size_t count, size_t stride, std::mt19937& random) {
  std::string bytes(count * stride, '\0');
  for (size_t at = stride; at < bytes.size(); ++at) {
    const size_t range = random() % 16 == 0 && at % 4 != 0 ? 256 : 1U << at % stride % 9;
    bytes[at] = static_cast<char>(bytes[at - stride] + random() % range - range / 2);
  }
  return bytes;
}

// Strips, with jumps to new, recent and far vertices, and restarts.
std::vector<uint32_t> wandering_triangles(size_t count, std::mt19937& random) {
  std::vector<uint32_t> indices{0, 1, 2};
  uint32_t next = 3;
  uint32_t far = 40000;
  const auto vertex = [&]() -> uint32_t {
    const auto choice = random() % 8;
    if (choice < 3) return next++;
    if (choice < 6) return indices[indices.size() - 1 - random() % std::min<size_t>(indices.size(), 50)];
    return choice == 6 ? far += random() % 3 - 1 : random() % 65000;
  };
  while (indices.size() < 3 * count) {
    const size_t end = indices.size();
    std::array<uint32_t, 3> corners{indices[end - 1], indices[end - 2], 0};
    if (random() % 3 == 0) corners = {vertex(), vertex(), 0};
    corners[2] = vertex();
    if (random() % 100 == 0) {
      corners = {0, 1, 2};
      next = 3;
    }
    indices.insert(indices.end(), corners.begin(), corners.end());
  }
  return indices;
}

TEST(Meshopt, DecodesTheLibrarysAttributes) {
  std::mt19937 random(1);
  for (const size_t stride : {4, 12, 32, 36, 256}) {
    for (const size_t count : {1, 16, 17, 256, 700}) {
      const std::string elements = wandering_elements(count, stride, random);
      const std::string stream = encoded_with([&](unsigned char* out, size_t size) {
        return meshopt_encodeVertexBuffer(out, size, elements.data(), count, stride);
      });
      EXPECT_TRUE(decoded_attributes(stream, count, stride) == elements) << count << " of " << stride;
    }
  }
}

TEST(Meshopt, DecodesIndicesAsTheLibraryDoes) {
  std::mt19937 random(2);
  const std::vector<uint32_t> indices = wandering_triangles(5000, random);
  const size_t count = indices.size();
  for (const int version : {0, 1}) {
    meshopt_encodeIndexVersion(version);
    const std::string triangles = encoded_with([&](unsigned char* out, size_t size) {
      return meshopt_encodeIndexBuffer(out, size, indices.data(), count);
    });
    const std::string sequence = encoded_with([&](unsigned char* out, size_t size) {
      return meshopt_encodeIndexSequence(out, size, indices.data(), count);
    });
    for (const size_t stride : {2, 4}) {
      // The triangle codec may rotate a triangle's corners.
      EXPECT_TRUE(decoded_stream({triangles, count, stride, "TRIANGLES", ""}) ==
                  library_decoded(meshopt_decodeIndexBuffer, triangles, count, stride));
      EXPECT_TRUE(decoded_stream({sequence, count, stride, "INDICES", ""}) ==
                  library_decoded(meshopt_decodeIndexSequence, sequence, count, stride));
    }
  }
}

TEST(Meshopt, RefusesAStreamThatIsCutShortOrTooLong) {
  std::mt19937 random(3);
  const std::string elements = wandering_elements(60, 4, random);
  const std::vector<uint32_t> indices = wandering_triangles(20, random);
  const std::map<std::string, std::string> streams{
      {"ATTRIBUTES", encoded_with([&](unsigned char* out, size_t size) {
         return meshopt_encodeVertexBuffer(out, size, elements.data(), 60, 4);
       })},
      {"TRIANGLES", encoded_with([&](unsigned char* out, size_t size) {
         return meshopt_encodeIndexBuffer(out, size, indices.data(), 60);
       })},
      {"INDICES", encoded_with([&](unsigned char* out, size_t size) {
         return meshopt_encodeIndexSequence(out, size, indices.data(), 60);
       })}};
  for (const auto& [mode, stream] : streams) {
    EXPECT_NO_THROW(decoded_stream({stream, 60, 4, mode, ""}));
    EXPECT_THROW(decoded_stream({stream + '\0', 60, 4, mode, ""}), Error) << mode;
    for (size_t size = 0; size < stream.size(); ++size)
      EXPECT_THROW(decoded_stream({stream.substr(0, size), 60, 4, mode, ""}), Error) << mode << size;
  }
}

std::vector<float> random_quaternions(size_t count) {
  std::mt19937 random(4);
  std::vector<float> values;
  for (size_t i = 0; i < count; ++i) {
    Vec4 value;
    for (int k = 0; k < 4; ++k) value[k] = static_cast<float>(random() % 2001) - 1000.5F;
    value = normalize(value);
    values.insert(values.end(), {value.x, value.y, value.z, value.w});
  }
  return values;
}

// The specification allows a difference of 1 in a component, and the library's varies with the CPU.
template <class Component>
void expect_as_the_library(std::string_view filter, decltype(meshopt_decodeFilterOct)* decode,
                           decltype(meshopt_encodeFilterOct)* encode, int bits) {
  constexpr size_t count = 2000;
  constexpr size_t stride = 4 * sizeof(Component);
  std::vector<Component> expected(4 * count);
  encode(expected.data(), count, stride, bits, random_quaternions(count).data());
  std::vector<Component> actual = expected;
  decode(expected.data(), count, stride);
  gltf::meshopt_filter(filter, stride)({reinterpret_cast<char*>(actual.data()), count * stride});
  for (size_t i = 0; i < actual.size(); ++i) ASSERT_NEAR(actual[i], expected[i], 1) << bits << " " << i;
}

TEST(Meshopt, FiltersAsTheLibraryDoes) {
  for (const int bits : {4, 8}) {
    expect_as_the_library<int8_t>("OCTAHEDRAL", meshopt_decodeFilterOct, meshopt_encodeFilterOct, bits);
  }
  for (const int bits : {10, 16}) {
    expect_as_the_library<int16_t>("OCTAHEDRAL", meshopt_decodeFilterOct, meshopt_encodeFilterOct, bits);
    expect_as_the_library<int16_t>("QUATERNION", meshopt_decodeFilterQuat, meshopt_encodeFilterQuat, bits);
  }
}

TEST(Meshopt, ScalesAMantissaByItsExponent) {
  std::string bytes = bytes_of<uint32_t>({0x00000003, 0xff000003, 0x02fffffd, 0x9c7fffff, 0x64800000});
  gltf::meshopt_filter("EXPONENTIAL", 4)(bytes);
  EXPECT_EQ(bytes, bytes_of<float>({3, 1.5, -12, 0x7fffffp-100F, -0x1p123F}));
}

}  // namespace
}  // namespace rastr::testing
