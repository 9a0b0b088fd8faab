#include "formats/gltf/meshopt.h"

#include <gmock/gmock.h>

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

}  // namespace
}  // namespace rastr::testing
