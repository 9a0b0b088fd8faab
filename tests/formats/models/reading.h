#pragma once

#include <gmock/gmock.h>

#include <cstring>
#include <string>

#include "image/encode.h"
#include "mesh/faces.h"
#include "platform/error.h"
#include "platform/strings.h"
#include "scene/census.h"
#include "support/loading.h"
#include "support/temp_folder.h"

namespace rastr::testing {

using ::testing::Contains;
using ::testing::HasSubstr;
using ::testing::IsEmpty;

// Reads models that are written out in the test, beside files in a fresh folder.
class ModelReading : public ::testing::Test {
 protected:
  Model read(const std::string& name, std::string_view bytes, double crease_degrees = 40) {
    context = {};
    // On the heap at its exact size, so that a sanitizer sees any read past the end.
    const std::vector<char> copy(bytes.begin(), bytes.end());
    return model_from({folder.path(name), {copy.data(), copy.size()}, crease_degrees}, context);
  }

  Mesh mesh_of(const std::string& name, std::string_view bytes) {
    return *read(name, bytes).pieces.at(0).mesh;
  }

  std::string error_of(const std::string& name, std::string_view bytes) {
    try {
      read(name, bytes);
    } catch (const Error& error) {
      return error.what();
    }
    return "no error";
  }

  void write_image(const std::string& name, Rgba8 left, Rgba8 right) {
    Image image(2, 1, left);
    image.at(1, 0) = right;
    folder.write(name, encode_image(image));
  }

  TempFolder folder;
  Loading context;
};

template <class T>
void put(std::string& bytes, T value, bool big_endian = false) {
  std::string raw(sizeof value, 0);
  std::memcpy(raw.data(), &value, sizeof value);
  bytes += big_endian ? std::string(raw.rbegin(), raw.rend()) : raw;
}

inline double area_of(const Mesh& mesh) {
  double area = 0;
  for (size_t face = 0; face < mesh.primitive_count(); ++face)
    area += glm::length(area_normal(mesh, face)) / 2;
  return area;
}

inline bool same_mesh(const Mesh& a, const Mesh& b) {
  return a.indices == b.indices && a.positions == b.positions && a.normals == b.normals && a.uvs == b.uvs &&
         a.colors == b.colors;
}

// A binary STL of whole triangles, three corners at a time.
inline std::string binary_stl(const std::vector<Vec3>& corners, std::string header = "",
                              const std::vector<uint16_t>& attributes = {}) {
  header.resize(80, ' ');
  put<uint32_t>(header, corners.size() / 3);
  for (size_t face = 0; face < corners.size() / 3; ++face) {
    put(header, Vec3(0));
    for (size_t k = 0; k < 3; ++k) put(header, corners[3 * face + k]);
    put<uint16_t>(header, attributes.empty() ? 0 : attributes[face]);
  }
  return header;
}

}  // namespace rastr::testing
